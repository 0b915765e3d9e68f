// The programs that only a scaled draw runs.

import { cellSites } from '../formats/format.js';
import { Int } from '../formats/int.js';
import { codeUnit, type Pass } from '../plan/passes.js';
import type { Plan } from '../plan/plan.js';
import { managed, recipe, unscaledRecipe } from './conversion.js';
import { float } from './dialect.js';
import { filtering } from './filtering.js';
import { shade } from './finish.js';
import type { Recipe } from './program.js';
import { readMany } from './reads.js';

const twice = (variable: string, plus: number) => Int.variable(variable).times(2).plus(plus);

/** Gives the codes of a pair of pixels and of a chroma sample, as bytes. It rounds them itself, since GPUs differ on a tie. */
const repacking = (plan: Plan) =>
  recipe(plan, '; repacked', (dialect) => [
    readMany(
      dialect,
      plan,
      'readPair',
      [0, 1].map((x) => [plan.format.components[0], twice('x', x)]),
    ),
    shade(dialect, [
      dialect.local('vec4', 'codes', dialect.make('vec4', 'readPair(p)', 'chromaFromCorner(p)')),
      `return floor(codes / ${float(codeUnit(plan))} + 0.5) / 255.0;`,
    ]),
  ]);

/** Gives the finished values of a Bayer cell's photosites: red, green, blue and the other green. */
const binning = (plan: Plan) =>
  recipe(plan, '; binned', (dialect) => {
    const colour = (sites: string) => managed(plan, `applyMatrix(cell.${sites})`);
    const finished = dialect.saturate(dialect.make('vec4', colour('rgb'), `${colour('rab')}.g`));
    const { components, red } = plan.format;
    const readCell = readMany(
      dialect,
      plan,
      'readCell',
      cellSites(red).map(([x, y]) => [components[0], twice('x', x), twice('y', y)]),
    );
    return [readCell, shade(dialect, [dialect.local('vec4', 'cell', 'cellPhotosites(p)'), `return ${finished};`])];
  });

/** The recipe for a pass of any draw. */
export function anyRecipe(pass: Pass): Recipe {
  if (pass.task === 'filter') return filtering(pass);
  if (pass.task === 'repack') return repacking(pass.plan);
  return pass.task === 'bin' ? binning(pass.plan) : unscaledRecipe(pass);
}
