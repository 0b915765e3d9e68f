// What cameras give, with default options, in 16-bit whole numbers: twice as many to a vector as floats, and in fewer steps.

import type { Plan } from '../../plan/plan.js';
import { tapsAt } from './chroma.js';
import { type Phase, WHOLE_BITS } from './kernels.js';
import { cachedRows, type Work, wholeReader } from './rows.js';
import type { RowSink } from './target.js';

/** Sums count in these parts of a code, and so have room for 1024 codes each side of zero. */
const PARTS = 32;
const ONE = 2 ** WHOLE_BITS;

/** The channels that stand for `y`, `u` and `v`. */
const channelsOf = ({ format }: Plan) =>
  format.model === 'rgb' ? [1, 2, 0] : format.model === 'yuv' ? [0, 1, 2] : [0];

/**
 * The plan's matrix as `[ky, shared, rv, gu, gv, bu, r0, g0, b0]`; `undefined` if it has to be carried out in floats.
 *
 *     red   = (ky·y & shared)        + rv·v + r0
 *     green =  ky·y           + gu·u + gv·v + g0
 *     blue  = (ky·y & shared) + bu·u        + b0
 */
export function wholeTerms(plan: Plan): number[] | undefined {
  const { format, steps, matrix } = plan;
  const isPlain =
    format.divisors[0] <= 2 &&
    !format.components[0].plane.packing.float &&
    [undefined, 'nearest', 'bilinear'].includes(steps.chromaFilter) &&
    !(steps.demosaic || steps.colorMap || steps.transfer || steps.holes) &&
    steps.signal === 'rgb' &&
    steps.scan === 'frame' &&
    steps.alpha === 'opaque';
  if (!isPlain) return undefined;
  const rows = matrix.map((row) => {
    const [y = 0, u = 0, v = 0] = channelsOf(plan).map((c) => 255 * PARTS * row[c]! * 2 ** format.components[c]!.bits);
    // Against the rounded terms, so that neutral chroma gives exactly grey.
    const neutral =
      format.model === 'yuv' ? u / 2 - Math.round(Math.round(u) / 2) + v / 2 - Math.round(Math.round(v) / 2) : 0;
    return { y, u, v, offset: 255 * PARTS * row[3] + PARTS / 2 + neutral };
  });
  const fits = rows.every(({ y, u, v, offset }) => {
    const reach = (pick: typeof Math.max) => pick(y, 0) + pick(u, 0) + pick(v, 0) + offset;
    return [y, u, v, reach(Math.min), reach(Math.max)].every((value) => Math.abs(value) < ONE - PARTS);
  });
  const [red, green, blue] = [rows[0]!, rows[1]!, rows[2]!];
  const terms = [green.y, red.y ? -1 : 0, red.v, green.u, green.v, blue.u, red.offset, green.offset, blue.offset];
  return fits ? terms.map(Math.round) : undefined;
}

function fullRows(work: Work, channel: number): (y: number) => Uint16Array {
  const { x: left, width: count } = work.plan.picture;
  return cachedRows(
    () => work.kernels.row(Uint16Array, count),
    wholeReader(work, channel, { left, count }, WHOLE_BITS),
    1,
  );
}

/** Chroma at half the width. At every siting, the bilinear weights are quarters. */
function doubledRows(work: Work, channel: number): (y: number) => Uint16Array {
  const { kernels, plan } = work;
  const [{ chroma, kernels: filters }, { x, width }] = [plan.windows[0], plan.picture];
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
  const phaseAt = (pixel: number): Phase => {
    const at = pixel * across.scale + across.offset;
    return { first: Math.floor(at) - across.first + 1, quarters: filters[0].taps > 1 ? 4 * (at - Math.floor(at)) : 0 };
  };
  const [even, odd, mixed, out] = [phaseAt(x), phaseAt(x + 1), newRow().all, kernels.row(Uint16Array, width)];
  return (y) => {
    const { samples, weights } = tapsAt(y, down, filters[1]);
    const { all } = rows(samples[0]!);
    if (weights[1]) kernels.mix(mixed, all, rows(samples[1]!).all, 4 * weights[1]);
    kernels.double(out, weights[1] ? mixed : all, even, odd);
    return out;
  };
}

/** The general path's result, to within a tenth of a code before rounding. */
export function convertWhole(work: Work, given: number[], sink: RowSink): void {
  const { kernels, plan } = work;
  const { picture, steps } = plan;
  const [y, u = y, v = y] = channelsOf(plan).map((channel) =>
    (steps.chromaFilter && channel > 0 ? doubledRows : fullRows)(work, channel),
  );
  const [terms, words] = [kernels.row(Int16Array, given.length), kernels.row(Int32Array, picture.width)];
  terms.set(given);
  for (let row = picture.y; row < picture.y + picture.height; row++) {
    kernels.paint(words, y!(row), u!(row), v!(row), terms);
    sink(row - picture.y, words);
  }
}
