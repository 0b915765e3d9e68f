import { codeReader, type RowSource } from '../../formats/codes.js';
import type { ChromaAxis, ChromaKernel } from '../../plan/chroma.js';
import type { Job } from '../../plan/job.js';
import { cachedRows } from './rows.js';

/** The samples that a pixel takes along one axis, and their weights. */
export function tapsAt(pixel: number, { scale, offset, first, last }: ChromaAxis, kernel: ChromaKernel) {
  const at = pixel * scale + offset;
  const start = Math.floor(at) - ((kernel.taps - 1) >> 1);
  const weights = kernel.weights[Math.floor((at - Math.floor(at)) * kernel.weights.length)]!;
  return { weights, samples: weights.map((_, tap) => Math.min(Math.max(start + tap, first), last)) };
}

/** Reads a channel's chroma within the crop's columns. A woven field counts only its own rows. */
export function chromaReader(job: Job, channel: number, field: number): RowSource {
  const { windows, scan } = job.plan;
  const [{ first, last }] = windows[field]!.chroma;
  const read = codeReader(job, channel, first, last - first + 1);
  return scan.pitch === 1 ? read : (y, out) => read(2 * y + scan.regions[field]!.start, out);
}

/** A chroma channel at full resolution, across the picture: each row is widened once, then rows are blended. */
export function upsampler(job: Job, channel: number, field: number): RowSource {
  const { picture, windows } = job.plan;
  const { chroma, kernels } = windows[field]!;
  const [across, down] = chroma;
  const { width } = picture;
  const { taps } = kernels[0];
  const samples = new Int32Array(width * taps);
  const weights = new Float64Array(width * taps);
  for (let x = 0; x < width; x++) {
    const column = tapsAt(picture.x + x, across, kernels[0]);
    samples.set(
      column.samples.map((sample) => sample - across.first),
      x * taps,
    );
    weights.set(column.weights, x * taps);
  }

  const codes = new Float64Array(across.last - across.first + 1);
  const read = chromaReader(job, channel, field);
  const widened = cachedRows(width, (y, out) => {
    read(y, codes);
    for (let x = 0, i = 0; x < width; x++) {
      let sum = 0;
      for (let tap = 0; tap < taps; tap++, i++) sum += weights[i]! * codes[samples[i]!]!;
      out[x] = sum;
    }
  });

  return (y, out) => {
    const rows = tapsAt(y, down, kernels[1]);
    out.fill(0);
    rows.weights.forEach((weight, tap) => {
      const row = widened(rows.samples[tap]!);
      for (let x = 0; x < width; x++) out[x]! += weight * row[x]!;
    });
  };
}
