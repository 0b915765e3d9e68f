// The CPU implementation of every per-pixel operation. `plan/operations.ts` describes what each operation does.

import { map3 } from '../../../color/matrix.js';
import { linearToSrgb, TO_LINEAR } from '../../../color/transfer.js';
import type { Operation, OperationKind } from '../../plan/operations.js';
import { chromaUpsampler } from './chroma.js';
import {
  applyCurves,
  applyExactCurve,
  constantLuminanceToRgb,
  createColorMapStep,
  createToneMapStep,
  hsvToRgb,
  unpremultiply,
} from './color.js';
import { deinterlacer } from './deinterlace.js';
import { demosaicer } from './demosaic.js';
import { guidedUpsampler } from './guided.js';
import type { PixelRow } from './kernels.js';
import type { Columns, RowContext, Stage } from './rows.js';

/** Returns the stage that gives the rows of `input` with the operation applied. */
type CpuOperation<Kind extends OperationKind> = (
  operation: Operation<Kind>,
  context: RowContext,
  input: Stage,
) => Stage;

/** Changes row `y` in place. Before demosaicing, the photosites are in the row's first channel. */
type RowStep = (row: PixelRow, y: number) => void;

/** Makes an operation from a step that changes a row in place. `makeStep` runs during set-up, not for each row. */
export const inPlace =
  <Parameters>(makeStep: (operation: Parameters, context: RowContext, columns: Columns, field: number) => RowStep) =>
  (operation: Parameters, context: RowContext, input: Stage): Stage =>
  (columns, field) => {
    const read = input(columns, field);
    const step = makeStep(operation, context, columns, field);
    return (y, row) => {
      read(y, row);
      step(row, y);
    };
  };

export const CPU_OPERATIONS: { [Kind in OperationKind]: CpuOperation<Kind> } = {
  blackLevelAndGains: inPlace(({ black, gains }, { kernels, plan }, { left, step = 1 }) => {
    const [redX, redY] = plan.format.red;
    const gainAt = (x: number, y: number) => gains[((x ^ redX) & 1) + ((y ^ redY) & 1)]!;
    return (row, y) => kernels.applyBlackLevelAndGains(row[0], black, gainAt(left, y), gainAt(left + step, y));
  }),
  demosaic:
    ({ method }, context, input) =>
    (_, field) =>
      demosaicer(context, method, input, field),
  upsampleChroma: inPlace(({ filter }, context, _, field) => {
    const [cb, cr] = (filter === 'guided' ? guidedUpsampler : chromaUpsampler)(context, field);
    return (row, y) => {
      cb!(y, row[1]);
      cr!(y, row[2]);
    };
  }),
  codeMatrix: inPlace(({ matrix }, { kernels }) => kernels.createMatrixStep(matrix)),
  hsvToRgb: inPlace(() => hsvToRgb),
  constantLuminanceToRgb: inPlace(() => constantLuminanceToRgb),
  colorMap: inPlace(({ name }, { kernels }) => createColorMapStep(kernels, name)),
  maskInvalidDepth: inPlace((_, context, { count }) => {
    context.codes ??= context.kernels.allocateRow(Float32Array, count);
    const { codes } = context;
    return ([r, g, b]) => {
      for (let x = 0; x < codes.length; x++) if (codes[x] === 0) r[x] = g[x] = b[x] = 0;
    };
  }),
  deinterlace:
    ({ method }, context, input) =>
    (columns) =>
      deinterlacer(context, method, input, columns),
  unpremultiply: inPlace(() => unpremultiply),
  // Where the terms of the gamut matrix nearly cancel, a lookup table's error grows to a few tenths of an 8-bit code
  // value. Only float output can show that, so only float output uses the exact curve.
  toLinear: inPlace(({ transfer }, { kernels, hasFloatOutput }) =>
    hasFloatOutput ? applyExactCurve(TO_LINEAR[transfer]) : applyCurves(kernels, TO_LINEAR[transfer]),
  ),
  convertGamut: inPlace(({ matrix }, { kernels }) => kernels.createMatrixStep(matrix)),
  toneMap: inPlace((_, { kernels }, { count }) => createToneMapStep(kernels, count)),
  toSrgb: inPlace((_, { kernels }) => applyCurves(kernels, linearToSrgb)),
};

const applyOne = <Kind extends OperationKind>(operation: Operation<Kind>, context: RowContext, input: Stage) =>
  CPU_OPERATIONS[operation.kind](operation, context, input);

/** Returns the stage that gives the rows of `source` with all these operations applied, in order. */
export const applyOperations = (context: RowContext, operations: readonly Operation[], source: Stage): Stage =>
  operations.reduce((input, operation) => applyOne(operation, context, input), source);

/** Returns the step that applies these operations to a row that the caller has filled. */
export function combineIntoStep(
  context: RowContext,
  operations: readonly Operation[],
  count: number,
): (row: PixelRow) => void {
  const apply = applyOperations(context, operations, () => () => {})({ left: 0, count }, 0);
  return (row) => apply(0, row);
}

/**
 * Merges a Bayer frame's code matrix into its white-balance gains, so that the scale is applied to one value per pixel
 * instead of three. This is valid because the matrix only scales, and demosaicing commutes with scaling. A list that
 * does not start with exactly these three operations is returned unchanged.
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
