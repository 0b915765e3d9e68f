// The program that filters. Its taps are written out: a loop would cost a software GPU more than the taps do, and a real one
// would work out each tap's weights many times over.

import type { Filter, Triangle } from '../plan/filter.js';
import { Body } from './body.js';
import { type Dialect, float, operand } from './dialect.js';
import { finish, type Output, shade } from './finish.js';
import type { Recipe } from './program.js';

/** The names of a tap's texture coordinate and of its weight. A tap that only interpolates has none. */
interface Tap {
  at: string;
  weight?: string;
}

/** Writes what finds one triangle's taps. */
function tapsOf(body: Body, { direction, interpolates, taps }: Triangle, axis: number): Tap[] {
  const side = 'xy'[direction];
  const name = `${side}${axis}`;
  if (interpolates) return [{ at: body.local('float', name, `onlyTap(${axis}, p.${side})`) }];
  body.local('vec2', name, `triangleAt(${axis}, p.${side})`);
  return Array.from({ length: taps }, (_, i) => {
    const tap = body.local('vec2', `${name}${'abcdefgh'[i]}`, `pairTap(${axis}, ${name}, ${float(2 * i)})`);
    return { at: `${tap}.x`, weight: `${tap}.y` };
  });
}

const sumOver = (taps: Tap[], indent: string, value: (tap: Tap) => string) =>
  taps.map((tap) => (tap.weight ? `${tap.weight} * ${operand(value(tap))}` : value(tap))).join(` +\n${indent}`);

/** Writes a grid's weighted sum, and gives each of its channels' share of that, with the weight. */
function sumGrid(body: Body, { input, channels }: Filter['grids'][number], across: Tap[], down: Tap[]) {
  const { dialect } = body;
  const swizzle = channels.map(([, texel]) => 'rgba'[texel]).join('');
  const sample = (x: Tap, y: Tap) => `${dialect.sample(`plane${input}`, dialect.make('vec2', x.at, y.at))}.${swizzle}`;
  const type = (['float', 'vec2', 'vec3'] as const)[channels.length - 1] ?? 'vec4';
  const sum = body.local(
    type,
    'sum',
    sumOver(across, '    ', (x) => sumOver(down, '      ', (y) => sample(x, y))),
  );
  const totals = [across, down].map((taps) => operand(taps.flatMap(({ weight }) => weight ?? []).join(' + ')));
  const weight = totals.filter(Boolean).join(' * ');
  return channels.map(([channel], i) => ({ channel, sum: type === 'float' ? sum : `${sum}.${'xyzw'[i]}`, weight }));
}

function define(dialect: Dialect, { triangles, grids, codeUnit }: Filter, output: Output): string[] {
  const body = new Body(dialect);
  const taps = triangles.map((triangle, axis) => tapsOf(body, triangle, axis));
  const parts = grids.flatMap((grid) => sumGrid(body, grid, taps[grid.x] ?? [], taps[grid.y] ?? []));
  const means = [0, 1, 2, 3].map((channel) => {
    const own = parts.filter((part) => part.channel === channel);
    const sum = own.map((part) => part.sum).join(' + ');
    const total = own.map((part) => part.weight).join(' + ');
    return total ? `${operand(sum)} * ${body.local('float', 'scale', `1.0 / ${operand(total)}`)}` : sum;
  });

  body.local('vec4', 'mean', dialect.make('vec4', ...means.map((mean) => mean || '0.0')));
  const alpha = means[3] ? 'mean.a' : undefined;
  const colour = alpha ? 'unpremultiply(mean)' : 'mean.rgb';
  const rgb = codeUnit ? `applyMatrix(${float(255 * codeUnit)} * mean.xyz)` : colour;
  return [shade(dialect, [...body.lines, ...finish(dialect, rgb, alpha, output)])];
}

/** It knows no format, so formats that lie alike share it. */
export const filtering = (filter: Filter): Recipe => ({
  key: [
    filter.codeUnit,
    ...filter.triangles.map(({ taps, interpolates }) => (interpolates ? 0 : taps)),
    ...filter.grids.map(({ input, channels, x, y }) => [input, x, y, channels]),
  ].join(' '),
  title: filter.codeUnit ? 'Filters codes to size, then converts them' : 'Filters colours to size',
  isLinear: () => true,
  body: (dialect, output) => define(dialect, filter, output),
});
