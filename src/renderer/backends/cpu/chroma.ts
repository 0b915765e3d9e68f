// Chroma upsampling with the separable filters (nearest, bilinear, bicubic and Lanczos) on the CPU.

import type { RowSource } from '../../../formats/codes.js';
import type { ChromaAxis, ChromaKernel } from '../../plan/chroma.js';
import { allocateTaps, type SamplePosition } from './kernels.js';
import { cachedRows, floatReader, type RowContext } from './rows.js';

/** Returns the indices and the weights of the chroma samples that contribute to a pixel along one axis. */
export function tapsAt(pixel: number, { scale, offset, first, last }: ChromaAxis, kernel: ChromaKernel) {
  const position = pixel * scale + offset;
  const start = Math.floor(position) - ((kernel.taps - 1) >> 1);
  const weights = kernel.weights[Math.floor((position - Math.floor(position)) * kernel.weights.length)]!;
  return { weights, samples: weights.map((_, tap) => Math.min(Math.max(start + tap, first), last)) };
}

/**
 * Returns a pixel's position among the chroma samples, for the nearest and bilinear filters. The index refers to a row
 * with one sample of padding at each end, so the first sample of the crop has index 1.
 */
export function samplePositionAt(
  pixel: number,
  { scale, offset, first }: ChromaAxis,
  { taps }: ChromaKernel,
): SamplePosition {
  const position = pixel * scale + offset;
  return { index: Math.floor(position) - first + 1, fraction: taps > 1 ? position - Math.floor(position) : 0 };
}

/**
 * Returns a reader of one chroma channel, limited to the crop's columns. If interleaved fields have separate chroma,
 * `y` counts only the rows of `field`.
 */
export function chromaReader(context: RowContext, channel: number, field: number): RowSource {
  const { samplingBounds, fieldLayout } = context.plan;
  const [{ first, last }] = samplingBounds[field]!.chroma;
  const read = floatReader(context, channel, { left: first, count: last - first + 1 });
  return fieldLayout.rowStep === 1 ? read : (y, out) => read(2 * y + fieldLayout.regions[field]!.start, out);
}

/**
 * Returns readers of Cb and Cr at full resolution. Each chroma row is upsampled horizontally once and cached, and the
 * cached rows are then blended vertically.
 */
export function chromaUpsampler(context: RowContext, field: number): RowSource[] {
  const { kernels, plan } = context;
  const { chroma, kernels: filters } = plan.samplingBounds[field]!;
  const { x: left, width } = plan.picture;
  const [xAxis, yAxis] = chroma;
  const taps = allocateTaps(kernels, width, filters[0].taps);
  for (let x = 0; x < width; x++) {
    const { samples, weights } = tapsAt(left + x, xAxis, filters[0]);
    taps.starts[x] = samples[0]! - xAxis.first;
    for (const [tap, sample] of samples.entries())
      taps.weights[x * taps.weightStride + sample - samples[0]!]! += weights[tap]!;
  }
  // The row is padded because the last pixels' taps extend beyond it. Those taps have a weight of 0.
  const paddedCodes = kernels.allocateRow(Float32Array, xAxis.last - xAxis.first + 1 + taps.count);
  const codes = paddedCodes.subarray(0, -taps.count);

  return [1, 2].map((channel) => {
    const read = chromaReader(context, channel, field);
    const upsampledRow = cachedRows(
      () => kernels.allocateRow(Float32Array, width),
      (y, out) => {
        read(y, codes);
        kernels.resample(out.fill(0), paddedCodes, taps);
      },
    );
    return (y, out) => {
      const { samples, weights } = tapsAt(y, yAxis, filters[1]);
      kernels.weightedSum(
        out,
        upsampledRow(samples[0]!),
        weights[0]!,
        upsampledRow(samples[1] ?? samples[0]!),
        weights[1] ?? 0,
      );
      for (let tap = 2; tap < weights.length; tap++)
        kernels.weightedSum(out, out, 1, upsampledRow(samples[tap]!), weights[tap]!);
    };
  });
}
