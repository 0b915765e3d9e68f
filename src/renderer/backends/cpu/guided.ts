// The guided chroma filter on the CPU, which predicts each pixel's chroma from its luma. It measures, fits and predicts
// one row at a time. `shaders/guided.glsl` has the same steps, and docs/picture.md defines them.

import type { RowSource } from '../../../formats/codes.js';
import { codeUnit } from '../../plan/plan.js';
import { chromaReader, tapsAt } from './chroma.js';
import { COEFFICIENTS_PER_SITE, createRowFitter, MEASUREMENTS_PER_SITE } from './guided-fit.js';
import { cachedRows, floatReader, type RowContext } from './rows.js';

const clamp = (value: number, min: number, max: number) => Math.min(Math.max(value, min), max);

const float64Allocator = (length: number) => () => new Float64Array(length);

/** The padding on each side of a luma row, in pixels. No site reads a pixel further than this outside the crop. */
const MARGIN = 8;

/** Returns readers of Cb and Cr at full resolution. The filter works in 8-bit code values, relative to 128. */
export function guidedUpsampler(context: RowContext, field: number): RowSource[] {
  const { picture, samplingBounds, format, fieldLayout } = context.plan;
  const { chroma, kernels, guide, pixels } = samplingBounds[field]!;
  const [xAxis, yAxis] = chroma;
  const [top, bottom] = pixels[1];
  const { width } = picture;
  const { rowStep } = fieldLayout;
  const codeScale = codeUnit(context.plan);
  const sites = xAxis.last - xAxis.first + 1;
  const codes = context.kernels.allocateRow(Float32Array, width);
  const siteCodes = context.kernels.allocateRow(Float32Array, sites);

  const readLuma = floatReader(context, 0, { left: picture.x, count: width });
  const lumaRows = cachedRows(float64Allocator(width + 2 * MARGIN), (row, out) => {
    readLuma(top + rowStep * row, codes);
    for (let x = 0; x < width; x++) out[MARGIN + x] = codes[x]! / codeScale - 128;
    out.fill(out[MARGIN]!, 0, MARGIN).fill(out[MARGIN + width - 1]!, MARGIN + width);
  });
  const lumaAt = (y: number) => lumaRows((clamp(y, top, bottom) - top) / rowStep);

  const length = sites + 2;
  const readChroma = [1, 2].map((channel) => chromaReader(context, channel, field));
  const allocateSums = float64Allocator(width + 2 * MARGIN);
  const averages = allocateSums();
  const gradients = allocateSums();
  const curvatures = allocateSums();
  const squares = allocateSums();
  const weightsX = Float64Array.from(guide[0].weights.flat());
  const measurements = cachedRows(float64Allocator(MEASUREMENTS_PER_SITE * length), (row, out) => {
    for (const sums of [averages, gradients, curvatures, squares]) sums.fill(0);
    guide[1].weights.forEach(([mean, gradient, curvature], j) => {
      if (!mean && !gradient && !curvature) return;
      const luma = lumaAt(guide[1].corner + rowStep * (row * format.divisors[1] + j));
      for (let x = 0; x < luma.length; x++) {
        const value = luma[x]!;
        averages[x]! += mean * value;
        gradients[x]! += gradient * value;
        curvatures[x]! += curvature * value;
        squares[x]! += mean * value * value;
      }
    });
    const [divisor] = format.divisors;
    for (let site = 0, first = MARGIN - picture.x + guide[0].corner + xAxis.first * divisor; site < sites; site++) {
      let mean = 0;
      let gradientX = 0;
      let gradientY = 0;
      let curvature = 0;
      let square = 0;
      for (let i = 0, x = first + site * divisor; i < weightsX.length; i += 3, x++) {
        mean += weightsX[i]! * averages[x]!;
        gradientX += weightsX[i + 1]! * averages[x]!;
        gradientY += weightsX[i]! * gradients[x]!;
        curvature += weightsX[i + 2]! * averages[x]! + weightsX[i]! * curvatures[x]!;
        square += weightsX[i]! * squares[x]!;
      }
      out[site + 1] = mean;
      out[length + site + 1] = gradientX;
      out[2 * length + site + 1] = gradientY;
      out[3 * length + site + 1] = curvature;
      out[6 * length + site + 1] = square - mean * mean;
    }
    readChroma.forEach((read, i) => {
      read(row, siteCodes);
      for (let site = 0; site < sites; site++) out[(4 + i) * length + site + 1] = siteCodes[site]! / codeScale - 128;
    });
    // Each measurement's edge sites are repeated at both ends of its row.
    for (let index = 0; index < out.length; index += length) {
      out[index] = out[index + 1]!;
      out[index + sites + 1] = out[index + sites]!;
    }
  });

  const fitRow = createRowFitter(sites, guide[0].blur, guide[1].blur);
  const fits = cachedRows(float64Allocator(COEFFICIENTS_PER_SITE * sites), (row, out) => {
    const measurementsAt = (step: number) => measurements(clamp(row + step, yAxis.first, yAxis.last));
    fitRow([measurementsAt(-1), measurementsAt(0), measurementsAt(1)], out);
  });

  const columns = Array.from({ length: width }, (_, x) => tapsAt(picture.x + x, xAxis, kernels[0]));
  const [leftFits, rightFits] = [0, 1].map((tap) =>
    Int32Array.from(columns, ({ samples }) => 4 * (samples[tap]! - xAxis.first)),
  );
  const fractions = Float64Array.from(columns, ({ weights }) => weights[1]!);
  const blended = new Float64Array(4 * sites);
  return [0, 1].map((channel) => (y, out) => {
    const { samples, weights } = tapsAt(y, yAxis, kernels[1]);
    const upper = fits(samples[0]!);
    const lower = fits(samples.at(-1)!);
    const fraction = weights[1] ?? 0;
    for (let i = 0, index = channel * blended.length; i < blended.length; i++, index++)
      blended[i] = upper[index]! + fraction * (lower[index]! - upper[index]!);
    const above = lumaAt(y - rowStep);
    const luma = lumaAt(y);
    const below = lumaAt(y + rowStep);
    for (let x = 0, i = MARGIN; x < width; x++, i++) {
      const center = luma[i]!;
      const gradientX = (luma[i + 1]! - luma[i - 1]!) / 2;
      const gradientY = (below[i]! - above[i]!) / 2;
      const a = leftFits![x]!;
      const b = rightFits![x]!;
      const left = blended[a]! * center + blended[a + 1]! * gradientX + blended[a + 2]! * gradientY + blended[a + 3]!;
      const right = blended[b]! * center + blended[b + 1]! * gradientX + blended[b + 2]! * gradientY + blended[b + 3]!;
      out[x] = (left + fractions[x]! * (right - left) + 128) * codeScale;
    }
  });
}
