// What the hand-written guided filter needs from its pass: constants, and where the steps before have left their results.

import { GUIDED } from '../plan/guide.js';
import { codeUnit } from '../plan/passes.js';
import type { Plan } from '../plan/plan.js';
import { type Dialect, float } from './dialect.js';
import { shade } from './finish.js';
import { fetchTexel } from './reads.js';

export const guideConstants = (dialect: Dialect, plan: Plan) => [
  ...Object.entries(GUIDED).map(([name, value]) =>
    typeof value === 'number'
      ? dialect.constant('float', name, float(value))
      : dialect.constant('vec4', name, dialect.make('vec4', ...value.map(float))),
  ),
  dialect.constant('float', 'CODE_UNIT', float(codeUnit(plan))),
  dialect.constant(
    'ivec2',
    'FOOTPRINT',
    dialect.make('ivec2', ...plan.windows[0].guide.map(({ weights }) => weights.length)),
  ),
];

const accessor = (dialect: Dialect, name: string, value: string) =>
  dialect.fn('ivec4', name, { site: 'ivec2', field: 'int' }, [`return ${value};`]);

/** `measuredAt` or `fitAt`, from the pass's input of this index. */
export const fromTexture = (dialect: Dialect, name: string, input: number) => [
  fetchTexel(dialect, input, false),
  accessor(dialect, name, `fetch${input}(site + ${dialect.uniform('sites')}[field].zw)`),
];

export const fromTile = (dialect: Dialect) => [
  accessor(dialect, 'measuredAt', 'measuredTile[inTile(site)]'),
  accessor(dialect, 'fitAt', 'fitTile[inTile(site) - TILE.x]'),
];

/** `shade(p)` for a pass that calls `step` on each site. The second field's sites are below the first's. */
export function shadeSites(dialect: Dialect, { windows }: Plan, step: string): string {
  const [sites, bounds] = [dialect.uniform('sites'), dialect.uniform('chromaBounds')];
  const isFirst = `p.y - ${sites}[0].w <= ${dialect.make('int', `${bounds}[0].w`)}`;
  const field = dialect.local('int', 'field', windows.length > 1 ? dialect.select(isFirst, '0', '1') : '0');
  return shade(dialect, [field, `return ${step}(p - ${sites}[field].zw, field);`], 'ivec4');
}
