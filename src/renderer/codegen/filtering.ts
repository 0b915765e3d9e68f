// The shader of a filter pass. Its taps are unrolled: a loop would cost a software GPU more than the taps do, and a real
// GPU would compute each tap's weights many times over.

import type { Filter, Triangle } from '../plan/filter.js';
import { filtersExactly, type Pass } from '../plan/passes.js';
import { Body } from './body.js';
import { type Dialect, float, operand } from './dialect.js';
import { runChain, writeOperations } from './operations.js';
import { returnColor, shade, type Template } from './template.js';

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

/** Expressions for the weighted sum of some channels of a grid, and for the sum of the weights, which is empty if it is 1. */
type GridSum = (grid: Filter['grids'][number], swizzle: string) => { sum: string; weight: string };

/** Sums through the linear sampler, two texels to a tap. */
function sampledSum(body: Body, { triangles }: Filter): GridSum {
  const { dialect } = body;
  const taps = triangles.map((triangle, axis) => tapsOf(body, triangle, axis));
  return (grid, swizzle) => {
    const across = taps[grid.x] ?? [];
    const down = taps[grid.y] ?? [];
    const sample = (x: Tap, y: Tap) => `${dialect.sample(grid.input, dialect.make('vec2', x.at, y.at))}.${swizzle}`;
    const totals = [across, down].map((axis) => operand(axis.flatMap(({ weight }) => weight ?? []).join(' + ')));
    return {
      sum: sumOver(across, '    ', (x) => sumOver(down, '      ', (y) => sample(x, y))),
      weight: totals.filter(Boolean).join(' * '),
    };
  };
}

/** Sums texel by texel, with the loops in `shaders/filter.*`. */
const exactSum: GridSum = ({ x, y }, swizzle) => ({
  sum: `exactSum(${x}, ${y}, p).${swizzle}`,
  weight: `exactWeight(${x}, p.x) * exactWeight(${y}, p.y)`,
});

/** Writes the weighted means of the four channels, from 0 to 1, and returns the `vec4` expression for them. */
function writeMeans(body: Body, pass: Pass<'filter'>): string {
  const sumOf = filtersExactly(pass) ? exactSum : sampledSum(body, pass);
  const parts = pass.grids.flatMap((grid) => {
    const { channels } = grid;
    const { sum, weight } = sumOf(grid, channels.map(([, texel]) => 'rgba'[texel]).join(''));
    const type = (['float', 'vec2', 'vec3'] as const)[channels.length - 1] ?? 'vec4';
    const name = body.local(type, 'sum', sum);
    return channels.map(([channel], i) => ({ channel, sum: type === 'float' ? name : `${name}.${'xyzw'[i]}`, weight }));
  });
  const means = [0, 1, 2, 3].map((channel) => {
    const own = parts.filter((part) => part.channel === channel);
    const sum = own.map((part) => part.sum).join(' + ');
    const total = own.map((part) => part.weight).join(' + ');
    return total ? `${operand(sum)} * ${body.local('float', 'scale', `1.0 / ${operand(total)}`)}` : sum;
  });
  return body.dialect.make('vec4', ...means.map((mean) => mean || '0.0'));
}

function defineFilter(dialect: Dialect, pass: Pass<'filter'>): string[] {
  const { plan, fullScale } = pass;
  const body = new Body(dialect);
  const means = writeMeans(body, pass);
  const source = fullScale === 1 ? means : `${float(fullScale)} * ${means}`;
  // Intermediates are premultiplied, and operations work on straight colours.
  const operations = plan.hasAlpha ? [{ kind: 'unpremultiply' } as const, ...pass.operations] : pass.operations;
  const { functions, chain } = writeOperations(dialect, plan, operations, source);
  return [...functions, shade(dialect, pass, [...body.lines, ...runChain(dialect, chain), returnColor(dialect, pass)])];
}

/** This shader knows no format, so formats whose samples lie alike share it. */
export function filterTemplate(pass: Pass<'filter'>): Template {
  const { fullScale, triangles, grids } = pass;
  const isExact = filtersExactly(pass);
  const tapCounts = isExact ? [triangles.length] : triangles.map(({ taps, interpolates }) => (interpolates ? 0 : taps));
  return {
    key: [fullScale, ...tapCounts, ...grids.map(({ input, channels, x, y }) => [input, x, y, channels])].join(' '),
    title: pass.operations.length > 0 ? 'Filters codes to size, then converts them' : 'Filters colours to size',
    filtered: isExact ? [] : Object.keys(pass.inputs),
    definitions: (dialect) => defineFilter(dialect, pass),
  };
}
