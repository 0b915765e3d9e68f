import type { Pass } from '../../plan/passes.js';
import type { Pixels } from '../../types.js';

/** Multiplies colour by alpha, or divides it again. */
export function scaleByAlpha({ data }: Pixels, direction: 'multiply' | 'divide'): void {
  for (let i = 0; i < data.length; i += 4) {
    const alpha = data[i + 3]!;
    if (alpha === 255 || (alpha === 0 && direction === 'divide')) continue;
    const gain = direction === 'multiply' ? alpha / 255 : 255 / alpha;
    for (let c = i; c < i + 3; c++) data[c]! *= gain;
  }
}

/** One axis of a scaling, as in `shaders/resample.glsl`. The result is the pass's viewport. */
export function resample(source: Pixels, { viewport, origin, resample: scaling }: Pass): Pixels {
  const { axis, from, to } = scaling!;
  const { width, height } = viewport;
  const [input, data] = [source.data, new Uint8ClampedArray(4 * width * height)];
  const start = origin[axis] + (axis ? viewport.y : viewport.x);
  const radius = Math.max(from / to, 1);
  const filters = Array.from({ length: axis ? height : width }, (_, i) => {
    const centre = ((start + i + 0.5) * from) / to - 0.5;
    const first = Math.ceil(Math.max(centre - radius, 0));
    const count = Math.floor(Math.min(centre + radius, from - 1)) - first + 1;
    const weights = new Float64Array(count).map((_, tap) => radius - Math.abs(first + tap - centre));
    const total = weights.reduce((sum, weight) => sum + weight);
    return { first, weights: weights.map((weight) => weight / total) };
  });

  const step = axis ? 4 * source.width : 4;
  for (let y = 0, out = 0; y < height; y++) {
    for (let x = 0; x < width; x++, out += 4) {
      const { first, weights } = filters[axis ? y : x]!;
      let [r, g, b, a] = [0, 0, 0, 0];
      for (
        let tap = 0, at = first * step + 4 * (axis ? x : y * source.width);
        tap < weights.length;
        tap++, at += step
      ) {
        const weight = weights[tap]!;
        r += weight * input[at]!;
        g += weight * input[at + 1]!;
        b += weight * input[at + 2]!;
        a += weight * input[at + 3]!;
      }
      data[out] = r;
      data[out + 1] = g;
      data[out + 2] = b;
      data[out + 3] = a;
    }
  }
  return { width, height, data };
}
