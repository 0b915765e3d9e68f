// The fast path for common camera formats with default options. It works in 16-bit fixed point, which fits twice as
// many samples into a SIMD vector as floats do, and needs fewer steps.

import { type Affine, map3 } from '../../../color/matrix.js';
import { findOperation, type Operation, type OperationKind, usesOnly } from '../../plan/operations.js';
import type { Plan } from '../../plan/plan.js';
import { samplePositionAt } from './chroma.js';
import type { SimdKernels } from './kernels.js';
import { cachedRows, integerReader, type RowContext } from './rows.js';
import type { RgbaRowSource } from './target.js';

/** Samples are scaled to this many bits, whatever the format's depth. */
const SAMPLE_BITS = 15;
/** The number of fractional bits in the 32-bit sums. */
const FRACTION_BITS = 20;
/** A constant input that is paired with luma, so that the dot product adds the matrix's offset as one more term. */
const UNIT = 2 ** 13;

const FIXED_POINT_OPERATIONS: OperationKind[] = ['upsampleChroma', 'codeMatrix'];

/**
 * Returns the code matrix if a fixed-point path (this one or `fixed-point-scalar.ts`) can carry out all the operations,
 * and `undefined` otherwise. Those paths support only opaque pictures, nearest or bilinear chroma upsampling, and the
 * code matrix.
 */
export function fixedPointMatrix({ hasAlpha }: Plan, operations: readonly Operation[]): Affine | undefined {
  const filter = findOperation(operations, 'upsampleChroma')?.filter ?? 'nearest';
  const isSupportedFilter = filter === 'nearest' || filter === 'bilinear';
  if (hasAlpha || !isSupportedFilter || !usesOnly(operations, FIXED_POINT_OPERATIONS)) return undefined;
  return findOperation(operations, 'codeMatrix')?.matrix;
}

/** Returns the channels for the kernel's `y`, `u` and `v` inputs. RGB uses the same kernel, as G, B and R. */
const channelsOf = ({ format }: Plan) =>
  format.model === 'rgb' ? [1, 2, 0] : format.model === 'yuv' ? [0, 1, 2] : [0];

/**
 * Converts the matrix to the 16-bit coefficients of the `yuvToRgba` kernel. Returns `undefined` if the plan needs the
 * floating-point path.
 *
 * The result holds `UNIT`, the neutral chroma value, and five pairs of weights. Each colour is the sum of two dot
 * products. The first multiplies `(y, UNIT)` by green's luma pair, or by the pair that red and blue share. The second
 * multiplies `(u − neutral, v − neutral)` by the chroma pair of red, green or blue.
 */
export function fixedPointCoefficients(plan: Plan, matrix: Affine): number[] | undefined {
  const { format } = plan;
  if (format.divisors[0] > 2) return undefined;
  const neutral = format.model === 'yuv' ? 2 ** (SAMPLE_BITS - 1) : 0;
  const [red, green, blue] = map3(matrix, (row) => {
    const [y = 0, u = 0, v = 0] = channelsOf(plan).map(
      (channel) => 255 * row[channel]! * 2 ** (FRACTION_BITS - SAMPLE_BITS + format.components[channel]!.bits),
    );
    const offset = (255 * row[3] + 0.5) * 2 ** FRACTION_BITS + neutral * (u + v);
    return { luma: [y, offset / UNIT], chroma: [u, v] };
  });
  const coefficients = [UNIT, neutral, green.luma, red.luma, red.chroma, green.chroma, blue.chroma]
    .flat()
    .map(Math.round);
  // The `levels` option can make a weight too large for a signed 16-bit integer.
  return coefficients.every((coefficient) => Math.abs(coefficient) < 2 ** 15) ? coefficients : undefined;
}

function fullResolutionRows(context: RowContext, channel: number): (y: number) => Uint16Array {
  const { x: left, width: count } = context.plan.picture;
  return cachedRows(
    () => context.kernels.allocateRow(Uint16Array, count),
    integerReader(context, channel, { left, count }, SAMPLE_BITS),
    1,
  );
}

/** Upsamples chroma that has half the picture's width. At every siting, the bilinear weights are multiples of 1/4. */
function upsampledChromaRows(context: RowContext<SimdKernels>, channel: number): (y: number) => Uint16Array {
  const { kernels, plan } = context;
  const { chroma, kernels: filters } = plan.samplingBounds[0];
  const { x, width } = plan.picture;
  const [xAxis, yAxis] = chroma;
  const count = xAxis.last - xAxis.first + 1;
  const read = integerReader(context, channel, { left: xAxis.first, count }, SAMPLE_BITS);
  // The edge samples are repeated at both ends of a row, so that interpolation needs no clamping.
  const allocatePaddedRow = () => {
    const padded = kernels.allocateRow(Uint16Array, count + 2);
    return { padded, samples: padded.subarray(1, -1) };
  };
  const rows = cachedRows(
    allocatePaddedRow,
    (y, { padded, samples }) => {
      read(y, samples);
      padded[0] = samples[0]!;
      padded[count + 1] = padded[count]!;
    },
    2,
  );
  const even = samplePositionAt(x, xAxis, filters[0]);
  const odd = samplePositionAt(x + 1, xAxis, filters[0]);
  const blended = allocatePaddedRow().padded;
  const out = kernels.allocateRow(Uint16Array, width);
  return (y) => {
    const position = Math.min(Math.max(y * yAxis.scale + yAxis.offset, yAxis.first), yAxis.last);
    const fraction = filters[1].taps > 1 ? position - Math.floor(position) : 0;
    const upper = rows(Math.floor(position)).padded;
    if (fraction) kernels.blendRows(blended, upper, rows(Math.ceil(position)).padded, fraction);
    kernels.upsample2x(out, fraction ? blended : upper, even, odd);
    return out;
  };
}

/**
 * Returns the picture's rows, given the `values` from `fixedPointCoefficients`. Before rounding, they are within 1/20
 * of an 8-bit code value of the floating-point path's result.
 */
export function fixedPointSimdRows(context: RowContext<SimdKernels>, values: number[]): RgbaRowSource {
  const { kernels, plan } = context;
  const [y, u = y, v = y] = channelsOf(plan).map((channel) =>
    (plan.format.divisors[0] > 1 && channel > 0 ? upsampledChromaRows : fullResolutionRows)(context, channel),
  );
  const coefficients = kernels.allocateRow(Int16Array, values.length);
  coefficients.set(values);
  return (outputRow, out) => {
    const row = plan.picture.y + outputRow;
    kernels.yuvToRgba(out, y!(row), u!(row), v!(row), coefficients);
  };
}
