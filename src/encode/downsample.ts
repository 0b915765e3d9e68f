// Chroma downsampling for the encoder, with a Catmull-Rom filter that respects the chroma siting.

import { fieldSite } from '../renderer/plan/chroma.js';

type Pair = readonly [x: number, y: number];

const catmullRom = (d: number) => (d < 1 ? (1.5 * d - 2.5) * d * d + 1 : ((2.5 - 0.5 * d) * d - 4) * d + 2);

/**
 * Returns the filter taps for chroma sample `k`, with offsets in pixels from `k·divisor`. The filter is centred on the
 * sample's position, which is `site` pixels from there.
 */
function taps(divisor: number, site: number) {
  const offsets = Array.from({ length: 5 * divisor }, (_, i) => i - 2 * divisor);
  return offsets
    .map((offset) => ({ offset, distance: Math.abs(offset - site) / divisor }))
    .filter(({ distance }) => distance < 2 && distance !== 1)
    .map(({ offset, distance }) => ({ offset, weight: catmullRom(distance) / divisor }));
}

const clamp = (index: number, length: number) => Math.min(Math.max(index, 0), length - 1);

/**
 * Returns a function that downsamples a full-resolution plane to the size of a chroma plane. Edge pixels are repeated.
 * A `rowStep` of 2 means that interleaved fields have separate chroma, and each output row is then filtered from its
 * own field only. The function reuses its output array on every call.
 */
export function createDownsampler(
  width: number,
  height: number,
  [divisorX, divisorY]: Pair,
  sites: Pair,
  rowStep: 1 | 2,
) {
  const columns = Math.ceil(width / divisorX);
  const rows = Math.ceil(height / divisorY);
  const verticalTaps = [0, 1].map((parity) =>
    taps(divisorY, rowStep === 1 ? sites[1] : fieldSite(sites[1], divisorY, parity)),
  );
  const horizontalTaps = taps(divisorX, sites[0]).map(({ offset, weight }) => ({
    weight,
    sources: new Int32Array(columns).map((_, k) => clamp(k * divisorX + offset, width)),
  }));
  const line = new Float32Array(width);
  const output = new Float32Array(columns * rows);

  return (plane: Float32Array): Float32Array => {
    output.fill(0);
    for (let row = 0; row < rows; row++) {
      line.fill(0);
      const parity = row % rowStep;
      for (const { offset, weight } of verticalTaps[parity] ?? []) {
        const fieldRow = clamp(Math.floor(row / rowStep) * divisorY + offset, Math.ceil((height - parity) / rowStep));
        const start = (parity + rowStep * fieldRow) * width;
        for (let x = 0; x < width; x++) line[x] = (line[x] ?? 0) + weight * (plane[start + x] ?? 0);
      }
      for (const { sources, weight } of horizontalTaps) {
        for (let k = 0, index = row * columns; k < columns; k++, index++) {
          output[index] = (output[index] ?? 0) + weight * (line[sources[k] ?? 0] ?? 0);
        }
      }
    }
    return output;
  };
}
