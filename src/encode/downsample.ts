import { fieldSite } from '../renderer/plan/chroma.js';

type Pair = readonly [across: number, down: number];

const catmullRom = (d: number) => (d < 1 ? (1.5 * d - 2.5) * d * d + 1 : ((2.5 - 0.5 * d) * d - 4) * d + 2);

/** The pixels, counted from `k·divisor`, that make chroma sample `k`: a kernel centred on the sample's own site. */
function taps(divisor: number, site: number) {
  const offsets = Array.from({ length: 5 * divisor }, (_, i) => i - 2 * divisor);
  return offsets
    .map((offset) => ({ offset, distance: Math.abs(offset - site) / divisor }))
    .filter(({ distance }) => distance < 2 && distance !== 1)
    .map(({ offset, distance }) => ({ offset, weight: catmullRom(distance) / divisor }));
}

const clamp = (index: number, length: number) => Math.min(Math.max(index, 0), length - 1);

/**
 * Shrinks a plane to chroma's size, each sample at its own site. Edge pixels repeat. Where woven fields have their own chroma,
 * each row is made from its field alone. The array that it returns is reused by the next call.
 */
export function downsampler(width: number, height: number, [across, down]: Pair, sites: Pair, pitch: 1 | 2) {
  const columns = Math.ceil(width / across);
  const rows = Math.ceil(height / down);
  const verticals = [0, 1].map((parity) => taps(down, pitch === 1 ? sites[1] : fieldSite(sites[1], down, parity)));
  const horizontal = taps(across, sites[0]).map(({ offset, weight }) => ({
    weight,
    sources: new Int32Array(columns).map((_, k) => clamp(k * across + offset, width)),
  }));
  const line = new Float32Array(width);
  const small = new Float32Array(columns * rows);

  return (plane: Float32Array): Float32Array => {
    small.fill(0);
    for (let row = 0; row < rows; row++) {
      line.fill(0);
      const parity = row % pitch;
      for (const { offset, weight } of verticals[parity] ?? []) {
        const inField = clamp(Math.floor(row / pitch) * down + offset, Math.ceil((height - parity) / pitch));
        const start = (parity + pitch * inField) * width;
        for (let x = 0; x < width; x++) line[x] = (line[x] ?? 0) + weight * (plane[start + x] ?? 0);
      }
      for (const { sources, weight } of horizontal) {
        for (let k = 0, at = row * columns; k < columns; k++, at++) {
          small[at] = (small[at] ?? 0) + weight * (line[sources[k] ?? 0] ?? 0);
        }
      }
    }
    return small;
  };
}
