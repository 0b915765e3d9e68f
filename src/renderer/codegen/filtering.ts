// The shader template of a filter pass, which scales a picture. The taps are unrolled, because a loop would cost a
// software GPU more than the taps themselves, and a real GPU would recompute each tap's weights many times.

import type { Filter, Triangle } from '../plan/filter.js';
import { filtersPerTexel, type Pass } from '../plan/passes.js';
import { FunctionBody } from './body.js';
import { type Dialect, float, operand } from './dialect.js';
import { runChain, writeOperations } from './operations.js';
import { returnColor, shade, type Template } from './template.js';

/** Shader expressions for a tap's texture coordinate and weight. A tap that only interpolates has no weight. */
interface Tap {
  coordinate: string;
  weight?: string;
}

/** Writes the statements that compute the taps of one triangle filter, and returns the taps. */
function writeTaps(body: FunctionBody, { direction, interpolates, taps }: Triangle, axis: number): Tap[] {
  const side = 'xy'[direction];
  const name = `${side}${axis}`;
  if (interpolates) return [{ coordinate: body.local('float', name, `singleTap(${axis}, p.${side})`) }];
  body.local('vec2', name, `triangleAt(${axis}, p.${side})`);
  return Array.from({ length: taps }, (_, i) => {
    const tap = body.local('vec2', `${name}${'abcdefgh'[i]}`, `pairTap(${axis}, ${name}, ${float(2 * i)})`);
    return { coordinate: `${tap}.x`, weight: `${tap}.y` };
  });
}

const sumOver = (taps: Tap[], indent: string, value: (tap: Tap) => string) =>
  taps.map((tap) => (tap.weight ? `${tap.weight} * ${operand(value(tap))}` : value(tap))).join(` +\n${indent}`);

/**
 * Returns shader expressions for the weighted sum of some channels of a grid, and for the sum of the weights. `weight`
 * is empty if the weights are known to add up to 1.
 */
type GridSum = (grid: Filter['grids'][number], swizzle: string) => { sum: string; weight: string };

/** Sums through the linear sampler, which reads two texels per tap along each axis. */
function sampledSum(body: FunctionBody, { triangles }: Filter): GridSum {
  const { dialect } = body;
  const taps = triangles.map((triangle, axis) => writeTaps(body, triangle, axis));
  return (grid, swizzle) => {
    const tapsX = taps[grid.x] ?? [];
    const tapsY = taps[grid.y] ?? [];
    const sample = (x: Tap, y: Tap) =>
      `${dialect.sample(grid.input, dialect.make('vec2', x.coordinate, y.coordinate))}.${swizzle}`;
    const totals = [tapsX, tapsY].map((axis) => operand(axis.flatMap(({ weight }) => weight ?? []).join(' + ')));
    return {
      sum: sumOver(tapsX, '    ', (x) => sumOver(tapsY, '      ', (y) => sample(x, y))),
      weight: totals.filter(Boolean).join(' * '),
    };
  };
}

/** Sums texel by texel, with the loops in `shaders/filter.*`. */
const perTexelSum: GridSum = ({ x, y }, swizzle) => ({
  sum: `texelSum(${x}, ${y}, p).${swizzle}`,
  weight: `texelWeightSum(${x}, p.x) * texelWeightSum(${y}, p.y)`,
});

/** Writes the weighted means of the four channels, from 0 to 1, and returns the `vec4` expression for them. */
function writeMeans(body: FunctionBody, pass: Pass<'filter'>): string {
  const sumOf = filtersPerTexel(pass) ? perTexelSum : sampledSum(body, pass);
  const parts = pass.grids.flatMap((grid) => {
    const { channels } = grid;
    const { sum, weight } = sumOf(grid, channels.map(([, texel]) => 'rgba'[texel]).join(''));
    const type = (['float', 'vec2', 'vec3'] as const)[channels.length - 1] ?? 'vec4';
    const name = body.local(type, 'sum', sum);
    return channels.map(([channel], i) => ({ channel, sum: type === 'float' ? name : `${name}.${'xyzw'[i]}`, weight }));
  });
  const means = [0, 1, 2, 3].map((channel) => {
    const channelParts = parts.filter((part) => part.channel === channel);
    const sum = channelParts.map((part) => part.sum).join(' + ');
    const total = channelParts.map((part) => part.weight).join(' + ');
    return total ? `${operand(sum)} * ${body.local('float', 'scale', `1.0 / ${operand(total)}`)}` : sum;
  });
  return body.dialect.make('vec4', ...means.map((mean) => mean || '0.0'));
}

function defineFilter(dialect: Dialect, pass: Pass<'filter'>): string[] {
  const { plan, fullScale } = pass;
  const body = new FunctionBody(dialect);
  const means = writeMeans(body, pass);
  const source = fullScale === 1 ? means : `${float(fullScale)} * ${means}`;
  // Intermediates are premultiplied, and operations work on straight colours.
  const operations = plan.hasAlpha ? [{ kind: 'unpremultiply' } as const, ...pass.operations] : pass.operations;
  const { functions, chain } = writeOperations(dialect, plan, operations, source);
  return [...functions, shade(dialect, pass, [...body.lines, ...runChain(dialect, chain), returnColor(dialect, pass)])];
}

/** The filter shader does not depend on the pixel format, so formats with the same sample grids share it. */
export function filterTemplate(pass: Pass<'filter'>): Template {
  const { fullScale, triangles, grids } = pass;
  const isPerTexel = filtersPerTexel(pass);
  const tapCounts = isPerTexel
    ? [triangles.length]
    : triangles.map(({ taps, interpolates }) => (interpolates ? 0 : taps));
  return {
    key: [fullScale, ...tapCounts, ...grids.map(({ input, channels, x, y }) => [input, x, y, channels])].join(' '),
    title: pass.operations.length > 0 ? 'Scales code values, then converts them' : 'Scales converted colours',
    linearInputs: isPerTexel ? [] : Object.keys(pass.inputs),
    definitions: (dialect) => defineFilter(dialect, pass),
  };
}
