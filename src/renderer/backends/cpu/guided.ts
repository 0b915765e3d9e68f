// The guided filter, a row at a time. `shaders/guided.glsl` has the same steps.

import type { RowSource } from '../../../formats/codes.js';
import { codeUnit } from '../../plan/plan.js';
import { chromaReader, tapsAt } from './chroma.js';
import { FIT, MEASURED, rowFitter } from './guided-fit.js';
import { cachedRows, floatReader, type RowContext } from './rows.js';

const clamp = (value: number, least: number, most: number) => Math.min(Math.max(value, least), most);

const doubles = (length: number) => () => new Float64Array(length);

/** Further than any site's pixels lie outside the crop. */
const MARGIN = 8;

/** Cb and Cr at full resolution, across the picture. */
export function guidedUpsampler(work: RowContext, field: number): RowSource[] {
  const { picture, samplingBounds, format, fieldLayout } = work.plan;
  const { chroma, kernels, guide, pixels } = samplingBounds[field]!;
  const [across, down] = chroma;
  const [top, bottom] = pixels[1];
  const { width } = picture;
  const { rowStep: pitch } = fieldLayout;
  const unit = codeUnit(work.plan);
  const sites = across.last - across.first + 1;
  const codes = work.kernels.row(Float32Array, width);
  const siteCodes = work.kernels.row(Float32Array, sites);

  const readLuma = floatReader(work, 0, { left: picture.x, count: width });
  const lumaRows = cachedRows(doubles(width + 2 * MARGIN), (row, out) => {
    readLuma(top + pitch * row, codes);
    for (let x = 0; x < width; x++) out[MARGIN + x] = codes[x]! / unit - 128;
    out.fill(out[MARGIN]!, 0, MARGIN).fill(out[MARGIN + width - 1]!, MARGIN + width);
  });
  const lumaAt = (y: number) => lumaRows((clamp(y, top, bottom) - top) / pitch);

  const length = sites + 2;
  const readChroma = [1, 2].map((channel) => chromaReader(work, channel, field));
  const sums = doubles(width + 2 * MARGIN);
  const means = sums();
  const gradients = sums();
  const bends = sums();
  const squares = sums();
  const weightsX = Float64Array.from(guide[0].weights.flat());
  const measured = cachedRows(doubles(MEASURED * length), (row, out) => {
    for (const each of [means, gradients, bends, squares]) each.fill(0);
    guide[1].weights.forEach(([mean, gradient, bend], j) => {
      if (!mean && !gradient && !bend) return;
      const luma = lumaAt(guide[1].corner + pitch * (row * format.divisors[1] + j));
      for (let x = 0; x < luma.length; x++) {
        const value = luma[x]!;
        means[x]! += mean * value;
        gradients[x]! += gradient * value;
        bends[x]! += bend * value;
        squares[x]! += mean * value * value;
      }
    });
    const [divisor] = format.divisors;
    for (let site = 0, first = MARGIN - picture.x + guide[0].corner + across.first * divisor; site < sites; site++) {
      let mean = 0;
      let gradientX = 0;
      let gradientY = 0;
      let bend = 0;
      let square = 0;
      for (let i = 0, x = first + site * divisor; i < weightsX.length; i += 3, x++) {
        mean += weightsX[i]! * means[x]!;
        gradientX += weightsX[i + 1]! * means[x]!;
        gradientY += weightsX[i]! * gradients[x]!;
        bend += weightsX[i + 2]! * means[x]! + weightsX[i]! * bends[x]!;
        square += weightsX[i]! * squares[x]!;
      }
      out[site + 1] = mean;
      out[length + site + 1] = gradientX;
      out[2 * length + site + 1] = gradientY;
      out[3 * length + site + 1] = bend;
      out[6 * length + site + 1] = square - mean * mean;
    }
    readChroma.forEach((read, i) => {
      read(row, siteCodes);
      for (let site = 0; site < sites; site++) out[(4 + i) * length + site + 1] = siteCodes[site]! / unit - 128;
    });
    for (let at = 0; at < out.length; at += length) [out[at], out[at + sites + 1]] = [out[at + 1]!, out[at + sites]!];
  });

  const fitRow = rowFitter(sites, guide[0].blur, guide[1].blur);
  const fits = cachedRows(doubles(FIT * sites), (row, out) => {
    const around = (step: number) => measured(clamp(row + step, down.first, down.last));
    fitRow([around(-1), around(0), around(1)], out);
  });

  const columns = Array.from({ length: width }, (_, x) => tapsAt(picture.x + x, across, kernels[0]));
  const [lefts, rights] = [0, 1].map((tap) =>
    Int32Array.from(columns, ({ samples }) => 4 * (samples[tap]! - across.first)),
  );
  const shares = Float64Array.from(columns, ({ weights }) => weights[1]!);
  const blended = new Float64Array(4 * sites);
  return [0, 1].map((channel) => (y, out) => {
    const { samples, weights } = tapsAt(y, down, kernels[1]);
    const upper = fits(samples[0]!);
    const lower = fits(samples.at(-1)!);
    const share = weights[1] ?? 0;
    for (let i = 0, at = channel * blended.length; i < blended.length; i++, at++)
      blended[i] = upper[at]! + share * (lower[at]! - upper[at]!);
    const above = lumaAt(y - pitch);
    const luma = lumaAt(y);
    const below = lumaAt(y + pitch);
    for (let x = 0, i = MARGIN; x < width; x++, i++) {
      const own = luma[i]!;
      const gradientX = (luma[i + 1]! - luma[i - 1]!) / 2;
      const gradientY = (below[i]! - above[i]!) / 2;
      const a = lefts![x]!;
      const b = rights![x]!;
      const left = blended[a]! * own + blended[a + 1]! * gradientX + blended[a + 2]! * gradientY + blended[a + 3]!;
      const right = blended[b]! * own + blended[b + 1]! * gradientX + blended[b + 2]! * gradientY + blended[b + 3]!;
      out[x] = (left + shares[x]! * (right - left) + 128) * unit;
    }
  });
}
