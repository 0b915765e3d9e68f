import type { RowSource } from '../../../formats/codes.js';
import type { ChromaAxis, ChromaKernel } from '../../plan/chroma.js';
import { newTaps, type Phase } from './kernels.js';
import { cachedRows, floatReader, type RowContext } from './rows.js';

/** The samples that a pixel takes along one axis, and their weights. */
export function tapsAt(pixel: number, { scale, offset, first, last }: ChromaAxis, kernel: ChromaKernel) {
  const at = pixel * scale + offset;
  const start = Math.floor(at) - ((kernel.taps - 1) >> 1);
  const weights = kernel.weights[Math.floor((at - Math.floor(at)) * kernel.weights.length)]!;
  return { weights, samples: weights.map((_, tap) => Math.min(Math.max(start + tap, first), last)) };
}

/** For a nearest or bilinear filter: a pixel is a `share` of the way from sample `first` to the next. Sample 1 is the crop's first. */
export function phaseAt(pixel: number, { scale, offset, first }: ChromaAxis, { taps }: ChromaKernel): Phase {
  const at = pixel * scale + offset;
  return { first: Math.floor(at) - first + 1, share: taps > 1 ? at - Math.floor(at) : 0 };
}

/** Reads a channel's chroma within the crop's columns. A woven field counts only its own rows. */
export function chromaReader(work: RowContext, channel: number, field: number): RowSource {
  const { samplingBounds, fieldLayout } = work.plan;
  const [{ first, last }] = samplingBounds[field]!.chroma;
  const read = floatReader(work, channel, { left: first, count: last - first + 1 });
  return fieldLayout.rowStep === 1 ? read : (y, out) => read(2 * y + fieldLayout.regions[field]!.start, out);
}

/** Cb and Cr at full resolution, across the picture: each row is widened once, then rows are blended. */
export function upsampler(work: RowContext, field: number): RowSource[] {
  const { kernels, plan } = work;
  const { chroma, kernels: filters } = plan.samplingBounds[field]!;
  const { x: left, width } = plan.picture;
  const [across, down] = chroma;
  const taps = newTaps(kernels, width, filters[0].taps);
  for (let x = 0; x < width; x++) {
    const { samples, weights } = tapsAt(left + x, across, filters[0]);
    taps.starts[x] = samples[0]! - across.first;
    for (const [tap, sample] of samples.entries())
      taps.weights[x * taps.pitch + sample - samples[0]!]! += weights[tap]!;
  }
  // Taps at the edge run past it, with no weight.
  const codes = kernels.row(Float32Array, across.last - across.first + 1 + taps.count);
  const own = codes.subarray(0, -taps.count);

  return [1, 2].map((channel) => {
    const read = chromaReader(work, channel, field);
    const widened = cachedRows(
      () => kernels.row(Float32Array, width),
      (y, out) => {
        read(y, own);
        kernels.resample(out.fill(0), codes, taps);
      },
    );
    return (y, out) => {
      const { samples, weights } = tapsAt(y, down, filters[1]);
      kernels.blend(out, widened(samples[0]!), weights[0]!, widened(samples[1] ?? samples[0]!), weights[1] ?? 0);
      for (let tap = 2; tap < weights.length; tap++) kernels.blend(out, out, 1, widened(samples[tap]!), weights[tap]!);
    };
  });
}
