// The generated parts of the guided chroma filter. The filter itself is hand-written, in `shaders/guided.*`.

import { GUIDED } from '../plan/guided-chroma.js';
import type { Pass } from '../plan/passes.js';
import { codeUnit, type Plan } from '../plan/plan.js';
import { type Dialect, float } from './dialect.js';
import { fetchName, frameTemplate } from './reads.js';
import { shade, type Template } from './template.js';

/**
 * Defines `sumRow` and `sumRows`, which add up the weighted luma around a chroma site. They are unrolled, because loops
 * are slow on a software GPU.
 */
function siteSums(dialect: Dialect, { samplingBounds, fieldLayout }: Plan): string[] {
  const [guideX, guideY] = samplingBounds[0].guide;
  const argumentsAt = (x: number, y: number) => `p + ${dialect.make('ivec2', x, y)}, field`;
  const weightsX = dialect.uniform('siteWeightsX');
  const weightsY = dialect.uniform('siteWeightsY');
  const columns = guideX.weights.map((_, i) => `columnTerms(${argumentsAt(i, 0)}, ${weightsX}[${i}])`);
  const rows = guideY.weights.map((_, j, { length }) => {
    const weights = `${weightsY}[${samplingBounds.length > 1 ? `${length} * field + ` : ''}${j}]`;
    return `rowTerms(sumRow(${argumentsAt(0, fieldLayout.rowStep * j)}), ${weights})`;
  });
  return [
    dialect.fn('vec4', 'sumRow', { p: 'ivec2', field: 'int' }, [`return ${columns.join(' +\n    ')};`]),
    dialect.fn('mat2x4', 'sumRows', { p: 'ivec2', field: 'int' }, [`return ${rows.join(' +\n    ')};`]),
  ];
}

export const guideDefinitions = (dialect: Dialect, plan: Plan) => [
  ...Object.entries(GUIDED).map(([name, value]) =>
    typeof value === 'number'
      ? dialect.constant('float', name, float(value))
      : dialect.constant('vec4', name, dialect.make('vec4', ...value.map(float))),
  ),
  dialect.constant('float', 'CODE_UNIT', float(codeUnit(plan))),
  ...siteSums(dialect, plan),
];

/** Defines `measuredAt` or `fitAt`, through which a step of the filter reads the previous step's result for a site. */
export const siteAccessor = (dialect: Dialect, name: string, value: string) =>
  dialect.fn('ivec4', name, { site: 'ivec2', field: 'int' }, [`return ${value};`]);

export const siteFromTexture = (dialect: Dialect, name: string, input: string) =>
  siteAccessor(dialect, name, `${fetchName(input)}(site + ${dialect.uniform('siteOrigins')}[field].zw)`);

/**
 * Defines a pass that calls the shader function `step` for each site. In the output, the second field's sites are below
 * the first field's.
 */
function shadeSites(dialect: Dialect, pass: Pass, step: string): string[] {
  const sites = dialect.uniform('siteOrigins');
  const isFirst = `p.y - ${sites}[0].w <= ${dialect.make('int', `${dialect.uniform('chromaBounds')}[0].w`)}`;
  const field = dialect.local(
    'int',
    'field',
    pass.plan.samplingBounds.length > 1 ? dialect.select(isFirst, '0', '1') : '0',
  );
  return [
    ...guideDefinitions(dialect, pass.plan),
    shade(dialect, pass, [field, `return ${step}(p - ${sites}[field].zw, field);`]),
  ];
}

export const measureGuidesTemplate = (pass: Pass<'measureGuides'>): Template =>
  frameTemplate(pass, '; measures luma at the chroma sites', (dialect) => shadeSites(dialect, pass, 'measureSite'));

/** This shader reads no plane, so all formats share it. */
export const fitChromaTemplate = (pass: Pass<'fitChroma'>): Template => ({
  key: `${pass.plan.samplingBounds.length}`,
  title: 'Fits chroma to luma',
  linearInputs: [],
  definitions: (dialect) => [siteFromTexture(dialect, 'measuredAt', 'guides'), ...shadeSites(dialect, pass, 'fitSite')],
});
