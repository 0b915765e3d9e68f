// The CPU code of every operation. `plan/operations.ts` says what each operation does.

import { map3 } from '../../../color/matrix.js';
import { linearToSrgb, TO_LINEAR } from '../../../color/transfer.js';
import type { Operation, OperationKind } from '../../plan/operations.js';
import { upsampler } from './chroma.js';
import {
  applyCurves,
  applyExactCurve,
  colorMapper,
  constantLuminanceToRgb,
  hsvToRgb,
  toneMapper,
  unpremultiply,
} from './color.js';
import { deinterlacer } from './deinterlace.js';
import { demosaicer } from './demosaic.js';
import { guidedUpsampler } from './guided.js';
import type { PixelRow } from './kernels.js';
import type { Columns, RowContext, Stage } from './rows.js';

/** Returns the stage that gives the rows of `input` with the operation applied. */
type CpuOperation<Kind extends OperationKind> = (operation: Operation<Kind>, work: RowContext, input: Stage) => Stage;

/** Changes row `y` in place. Before demosaicing, the photosites are in the row's first channel. */
type RowStep = (row: PixelRow, y: number) => void;

/** Makes an operation out of a step that changes a row in place. `makeStep` runs once for a picture, not for each row. */
export const inPlace =
  <Parameters>(makeStep: (operation: Parameters, work: RowContext, columns: Columns, field: number) => RowStep) =>
  (operation: Parameters, work: RowContext, input: Stage): Stage =>
  (columns, field) => {
    const read = input(columns, field);
    const step = makeStep(operation, work, columns, field);
    return (y, row) => {
      read(y, row);
      step(row, y);
    };
  };

export const CPU_OPERATIONS: { [Kind in OperationKind]: CpuOperation<Kind> } = {
  blackLevelAndGains: inPlace(({ black, gains }, { kernels, plan }, { left, every = 1 }) => {
    const [redX, redY] = plan.format.red;
    const gainAt = (x: number, y: number) => gains[((x ^ redX) & 1) + ((y ^ redY) & 1)]!;
    return (row, y) => kernels.levels(row[0], black, gainAt(left, y), gainAt(left + every, y));
  }),
  demosaic:
    ({ method }, work, input) =>
    (_, field) =>
      demosaicer(work, method, input, field),
  upsampleChroma: inPlace(({ filter }, work, _, field) => {
    const [cb, cr] = (filter === 'guided' ? guidedUpsampler : upsampler)(work, field);
    return (row, y) => {
      cb!(y, row[1]);
      cr!(y, row[2]);
    };
  }),
  codeMatrix: inPlace(({ matrix }, { kernels }) => kernels.transform(matrix)),
  hsvToRgb: inPlace(() => hsvToRgb),
  constantLuminanceToRgb: inPlace(() => constantLuminanceToRgb),
  colorMap: inPlace(({ name }, { kernels }) => colorMapper(kernels, name)),
  maskInvalidDepth: inPlace((_, work, { count }) => {
    work.codes ??= work.kernels.row(Float32Array, count);
    const { codes } = work;
    return ([r, g, b]) => {
      for (let x = 0; x < codes.length; x++) if (codes[x] === 0) r[x] = g[x] = b[x] = 0;
    };
  }),
  deinterlace:
    ({ method }, work, input) =>
    (columns) =>
      deinterlacer(work, method, input, columns),
  unpremultiply: inPlace(() => unpremultiply),
  // Where primaries nearly cancel, a table's error grows to a few tenths of a code. Bytes cannot show that, but floats can.
  toLinear: inPlace(({ transfer }, { kernels, givesFloats }) =>
    givesFloats ? applyExactCurve(TO_LINEAR[transfer]) : applyCurves(kernels, TO_LINEAR[transfer]),
  ),
  convertGamut: inPlace(({ matrix }, { kernels }) => kernels.transform(matrix)),
  toneMap: inPlace((_, { kernels }, { count }) => toneMapper(kernels, count)),
  toSrgb: inPlace((_, { kernels }) => applyCurves(kernels, linearToSrgb)),
};

const applyOne = <Kind extends OperationKind>(operation: Operation<Kind>, work: RowContext, input: Stage) =>
  CPU_OPERATIONS[operation.kind](operation, work, input);

/** Returns the stage that gives the rows of `source` with all these operations applied, in order. */
export const applyOperations = (work: RowContext, operations: readonly Operation[], source: Stage): Stage =>
  operations.reduce((input, operation) => applyOne(operation, work, input), source);

/** Returns the step that applies these operations to a row that the caller has filled. */
export function rowStep(work: RowContext, operations: readonly Operation[], count: number): (row: PixelRow) => void {
  const apply = applyOperations(work, operations, () => () => {})({ left: 0, count }, 0);
  return (row) => apply(0, row);
}

/**
 * A Bayer frame's code matrix only scales, and demosaicing commutes with a scale. Moved into the gains, the scale applies to
 * one value for each pixel, not three. Any list that does not start with exactly these operations is returned unchanged.
 */
export function foldScaleIntoGains(operations: readonly Operation[]): readonly Operation[] {
  const [levels, demosaic, codes, ...rest] = operations;
  if (levels?.kind !== 'blackLevelAndGains' || demosaic?.kind !== 'demosaic' || codes?.kind !== 'codeMatrix') {
    return operations;
  }
  const scale = codes.matrix[0][0];
  const onlyScales = codes.matrix.every((row, i) => row.every((value, j) => value === (i === j ? scale : 0)));
  return onlyScales
    ? [{ ...levels, gains: map3(levels.gains, (gain) => gain * scale) }, demosaic, ...rest]
    : operations;
}
