// How far chroma lies from luma, by all of a frame's patches.

import { misfit, type Pair, type Patch } from './siting-patches.js';

/** It holds at 0, and in doubt, a direction that no patch speaks for, as along a lone straight edge. */
const PRIOR = 0.3;
const ROUNDS = 5;

/** One round of least squares, in which the patches that fit `before` badly count for little. */
function refit(patches: readonly Patch[], before: Pair) {
  const weights = patches.map((patch) => 1 / (Math.max(misfit(patch, before), 0) + patch.floor));
  const total = (of: (patch: Patch) => number) => patches.reduce((sum, patch, i) => sum + weights[i]! * of(patch), 0);
  const xx = total(({ xx }) => xx) + PRIOR;
  const xy = total(({ xy }) => xy);
  const yy = total(({ yy }) => yy) + PRIOR;
  const determinant = xx * yy - xy * xy;
  const solve = (x: number, y: number): Pair => [(yy * x - xy * y) / determinant, (xx * y - xy * x) / determinant];
  return {
    weights,
    solve,
    shift: solve(
      total(({ pull }) => pull[0]),
      total(({ pull }) => pull[1]),
    ),
  };
}

/** The shift that fits best, and its standard error, which comes from how far the patches disagree. */
export function fitShift(patches: readonly Patch[]): { shift: Pair; error: Pair } {
  let fit = refit(patches, [0, 0]);
  for (let round = 1; round < ROUNDS; round++) fit = refit(patches, fit.shift);
  const { weights, solve, shift } = fit;
  const [x, y] = shift;
  const sways = patches.map(({ pull, xx, xy, yy }, i) =>
    solve(weights[i]! * (pull[0] - xx * x - xy * y), weights[i]! * (pull[1] - xy * x - yy * y)),
  );
  const doubts = [solve(Math.sqrt(PRIOR), 0), solve(0, Math.sqrt(PRIOR))];
  function error(axis: 0 | 1): number {
    // Patches in a line may all be of one edge, and then they err together.
    const lines = new Map<number, number>();
    patches.forEach((patch, i) => {
      const line = axis ? patch.y : patch.x;
      lines.set(line, (lines.get(line) ?? 0) + sways[i]![axis]);
    });
    const alone = Math.sqrt(sways.reduce((sum, sway) => sum + sway[axis] ** 2, 0));
    return Math.hypot(Math.max(alone, Math.hypot(...lines.values())), ...doubts.map((doubt) => doubt[axis]));
  }
  return { shift, error: [error(0), error(1)] };
}
