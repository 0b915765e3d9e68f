// What the hand-written guided filter needs from its pass: constants, and where the steps before have left their results.

import { GUIDED } from '../plan/guide.js';
import { codeUnit } from '../plan/passes.js';
import type { Plan } from '../plan/plan.js';
import { type Dialect, float } from './dialect.js';
import { shade } from './finish.js';
import { fetchTexel } from './reads.js';

/** `sumRow` and `sumRows`, which go over a site's pixels. Loops would cost a software GPU more than the pixels do. */
function footprint(dialect: Dialect, { windows, steps }: Plan): string[] {
  const [across, down] = windows[0].guide;
  const from = (x: number, y: number) => `p + ${dialect.make('ivec2', x, y)}, field`;
  const columns = across.weights.map((_, i) => `columnTerms(${from(i, 0)}, ${dialect.uniform('siteX')}[${i}])`);
  const rows = down.weights.map((_, j, { length }) => {
    const weights = `${dialect.uniform('siteY')}[${windows.length > 1 ? `${length} * field + ` : ''}${j}]`;
    return dialect.local('Guides', `sums${j + 1}`, `addRow(sums${j}, sumRow(${from(0, steps.pitch * j)}), ${weights})`);
  });
  return [
    dialect.fn('vec4', 'sumRow', { p: 'ivec2', field: 'int' }, [`return ${columns.join(' +\n    ')};`]),
    dialect.fn('Guides', 'sumRows', { sums0: 'Guides', p: 'ivec2', field: 'int' }, [
      ...rows,
      `return sums${rows.length};`,
    ]),
  ];
}

export const guideDefinitions = (dialect: Dialect, plan: Plan) => [
  ...Object.entries(GUIDED).map(([name, value]) =>
    typeof value === 'number'
      ? dialect.constant('float', name, float(value))
      : dialect.constant('vec4', name, dialect.make('vec4', ...value.map(float))),
  ),
  dialect.constant('float', 'CODE_UNIT', float(codeUnit(plan))),
  ...footprint(dialect, plan),
];

export const accessor = (dialect: Dialect, name: string, value: string) =>
  dialect.fn('ivec4', name, { site: 'ivec2', field: 'int' }, [`return ${value};`]);

/** `measuredAt` or `fitAt`, from the pass's input of this index. */
export const fromTexture = (dialect: Dialect, name: string, input: number) => [
  fetchTexel(dialect, input, false),
  accessor(dialect, name, `fetch${input}(site + ${dialect.uniform('sites')}[field].zw)`),
];

/** `shade(p)` for a pass that calls `step` on each site. The second field's sites are below the first's. */
export function shadeSites(dialect: Dialect, { windows }: Plan, step: string): string {
  const [sites, bounds] = [dialect.uniform('sites'), dialect.uniform('chromaBounds')];
  const isFirst = `p.y - ${sites}[0].w <= ${dialect.make('int', `${bounds}[0].w`)}`;
  const field = dialect.local('int', 'field', windows.length > 1 ? dialect.select(isFirst, '0', '1') : '0');
  return shade(dialect, [field, `return ${step}(p - ${sites}[field].zw, field);`], 'ivec4');
}
