// Estimates how far chroma is shifted from luma, from all of a frame's patches. The method is iteratively reweighted
// least squares, so that patches that fit badly have little influence.

import { type Patch, squaredError, type Vector2 } from './siting-patches.js';

/**
 * The weight of a prior that the shift is 0. In a direction that no patch constrains, such as along a single straight
 * edge, it keeps the shift at 0 and makes the standard error large.
 */
const REGULARIZATION = 0.3;
const ITERATIONS = 5;

/** Runs one iteration of weighted least squares. Patches that fit `previousShift` badly get little weight. */
function refit(patches: readonly Patch[], previousShift: Vector2) {
  const weights = patches.map((patch) => 1 / (Math.max(squaredError(patch, previousShift), 0) + patch.errorFloor));
  const total = (term: (patch: Patch) => number) =>
    patches.reduce((sum, patch, i) => sum + weights[i]! * term(patch), 0);
  const xx = total(({ xx }) => xx) + REGULARIZATION;
  const xy = total(({ xy }) => xy);
  const yy = total(({ yy }) => yy) + REGULARIZATION;
  const determinant = xx * yy - xy * xy;
  const solve = (x: number, y: number): Vector2 => [(yy * x - xy * y) / determinant, (xx * y - xy * x) / determinant];
  return {
    weights,
    solve,
    shift: solve(
      total(({ correlation }) => correlation[0]),
      total(({ correlation }) => correlation[1]),
    ),
  };
}

/** Returns the shift that fits best, and its standard error, which is estimated from how much the patches disagree. */
export function fitShift(patches: readonly Patch[]): { shift: Vector2; error: Vector2 } {
  let fit = refit(patches, [0, 0]);
  for (let iteration = 1; iteration < ITERATIONS; iteration++) fit = refit(patches, fit.shift);
  const { weights, solve, shift } = fit;
  const [x, y] = shift;
  const influences = patches.map(({ correlation, xx, xy, yy }, i) =>
    solve(weights[i]! * (correlation[0] - xx * x - xy * y), weights[i]! * (correlation[1] - xy * x - yy * y)),
  );
  const priorErrors = [solve(Math.sqrt(REGULARIZATION), 0), solve(0, Math.sqrt(REGULARIZATION))];
  function error(axis: 0 | 1): number {
    // The patches in one row or column may all lie on the same edge, in which case their errors are correlated.
    const lines = new Map<number, number>();
    patches.forEach((patch, i) => {
      const line = axis ? patch.y : patch.x;
      lines.set(line, (lines.get(line) ?? 0) + influences[i]![axis]);
    });
    const independentError = Math.sqrt(influences.reduce((sum, influence) => sum + influence[axis] ** 2, 0));
    return Math.hypot(
      Math.max(independentError, Math.hypot(...lines.values())),
      ...priorErrors.map((priorError) => priorError[axis]),
    );
  }
  return { shift, error: [error(0), error(1)] };
}
