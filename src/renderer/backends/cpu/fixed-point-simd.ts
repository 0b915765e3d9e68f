// What cameras give, with default options, in 16-bit whole numbers: twice as many to a vector as floats, and in fewer steps.

import { type Affine, map3 } from '../../../color/matrix.js';
import { findOperation, type Operation, type OperationKind, usesOnly } from '../../plan/operations.js';
import type { Plan } from '../../plan/plan.js';
import { phaseAt } from './chroma.js';
import type { SimdKernels } from './kernels.js';
import { cachedRows, type RowContext, wholeReader } from './rows.js';
import type { WordRows } from './target.js';

/** Samples have this many bits, whatever the format's depth, and sums this many after the point. */
const WHOLE_BITS = 15;
const POINT = 20;
/** What stands for 1 where an offset is a weight. */
const UNIT = 2 ** 13;

const FIXED_POINT_OPERATIONS: OperationKind[] = ['upsampleChroma', 'codeMatrix'];

/**
 * The two fixed-point paths, here and in `bytes.ts`, can do a nearest or bilinear chroma filter and the code matrix, for an
 * opaque picture. Returns the matrix if that is all there is to do.
 */
export function fixedPointMatrix({ hasAlpha }: Plan, operations: readonly Operation[]): Affine | undefined {
  const filter = findOperation(operations, 'upsampleChroma')?.filter ?? 'nearest';
  const isShort = filter === 'nearest' || filter === 'bilinear';
  if (hasAlpha || !isShort || !usesOnly(operations, FIXED_POINT_OPERATIONS)) return undefined;
  return findOperation(operations, 'codeMatrix')?.matrix;
}

/** The channels that stand for `y`, `u` and `v`. */
const channelsOf = ({ format }: Plan) =>
  format.model === 'rgb' ? [1, 2, 0] : format.model === 'yuv' ? [0, 1, 2] : [0];

/**
 * The matrix as `UNIT`, `neutral` and five pairs of weights; `undefined` if the plan needs floats. Each colour is the sum of two dot
 * products: of `(y, UNIT)` with green's pair or the others', and of `(u − neutral, v − neutral)` with red's, green's or blue's.
 */
export function wholeTerms(plan: Plan, matrix: Affine): number[] | undefined {
  const { format } = plan;
  if (format.divisors[0] > 2) return undefined;
  const neutral = format.model === 'yuv' ? 2 ** (WHOLE_BITS - 1) : 0;
  const [red, green, blue] = map3(matrix, (row) => {
    const [y = 0, u = 0, v = 0] = channelsOf(plan).map(
      (channel) => 255 * row[channel]! * 2 ** (POINT - WHOLE_BITS + format.components[channel]!.bits),
    );
    const offset = (255 * row[3] + 0.5) * 2 ** POINT + neutral * (u + v);
    return { luma: [y, offset / UNIT], chroma: [u, v] };
  });
  const terms = [UNIT, neutral, green.luma, red.luma, red.chroma, green.chroma, blue.chroma].flat().map(Math.round);
  // Levels can ask for more than a weight holds.
  return terms.every((term) => Math.abs(term) < 2 ** 15) ? terms : undefined;
}

function fullRows(work: RowContext, channel: number): (y: number) => Uint16Array {
  const { x: left, width: count } = work.plan.picture;
  return cachedRows(
    () => work.kernels.row(Uint16Array, count),
    wholeReader(work, channel, { left, count }, WHOLE_BITS),
    1,
  );
}

/** Chroma at half the width. At every siting, the bilinear weights are quarters. */
function doubledRows(work: RowContext<SimdKernels>, channel: number): (y: number) => Uint16Array {
  const { kernels, plan } = work;
  const { chroma, kernels: filters } = plan.samplingBounds[0];
  const { x, width } = plan.picture;
  const [across, down] = chroma;
  const count = across.last - across.first + 1;
  const read = wholeReader(work, channel, { left: across.first, count }, WHOLE_BITS);
  // A row has its edge sample again at each end, in place of clamping.
  const newRow = () => {
    const all = kernels.row(Uint16Array, count + 2);
    return { all, own: all.subarray(1, -1) };
  };
  const rows = cachedRows(
    newRow,
    (y, { all, own }) => {
      read(y, own);
      all[0] = own[0]!;
      all[count + 1] = all[count]!;
    },
    2,
  );
  const even = phaseAt(x, across, filters[0]);
  const odd = phaseAt(x + 1, across, filters[0]);
  const mixed = newRow().all;
  const out = kernels.row(Uint16Array, width);
  return (y) => {
    const at = Math.min(Math.max(y * down.scale + down.offset, down.first), down.last);
    const share = filters[1].taps > 1 ? at - Math.floor(at) : 0;
    const upper = rows(Math.floor(at)).all;
    if (share) kernels.mix(mixed, upper, rows(Math.ceil(at)).all, share);
    kernels.double(out, share ? mixed : upper, even, odd);
    return out;
  };
}

/** The general path's result, to within a twentieth of a code before rounding. */
export function wholeRows(work: RowContext<SimdKernels>, given: number[]): WordRows {
  const { kernels, plan } = work;
  const [y, u = y, v = y] = channelsOf(plan).map((channel) =>
    (plan.format.divisors[0] > 1 && channel > 0 ? doubledRows : fullRows)(work, channel),
  );
  const terms = kernels.row(Int16Array, given.length);
  terms.set(given);
  return (nth, out) => {
    const row = plan.picture.y + nth;
    kernels.paint(out, y!(row), u!(row), v!(row), terms);
  };
}
