import type { ChromaKernel } from '../plan/chroma.js';
import { siteTexture } from '../plan/guide.js';
import type { Pass } from '../plan/passes.js';
import { turnedCorner } from '../plan/turn.js';
import type { Dialect } from './dialect.js';
import { namesIn } from './link.js';

/** Up to four numbers; the rest are 0. */
type Vector = readonly number[];

/** A 4-vector or an array of them, which both languages lay out alike. */
export interface Uniform {
  name: string;
  type: 'vec4' | 'ivec4';
  isArray: boolean;
  /** What the numbers are, for the reader of a shader. */
  note: string;
  /** As many for any pass of one program. `flipped` is for a target whose last row is at -1 in clip space. */
  values(pass: Pass, flipped: boolean): readonly Vector[];
}

export const row = (type: Uniform['type'], name: string, note: string, values: Uniform['values']): Uniform => ({
  type,
  name: name.replace('[]', ''),
  isArray: name.endsWith('[]'),
  note,
  values,
});

function weightsOf({ taps, weights }: ChromaKernel) {
  return Array.from({ length: taps }, (_, tap) => weights.map((phase) => phase[tap] ?? 0));
}

const trianglesOf = (pass: Pass) => (pass.task === 'filter' ? pass.triangles : []);

const texelSizes = ({ inputs }: Pass) => inputs.map(({ width, height }) => [1 / width, 1 / height]);

/** All that shaders of every kind may read. Each declares only those that it does. */
// biome-ignore format: one row a uniform
export const UNIFORMS: readonly Uniform[] = [
  row('vec4', 'span', "the area's corner and size, in the picture", ({ area: a }) => [[a.x, a.y, a.width, a.height]]),
  row('vec4', 'axes', 'where across and down go, in clip space', ({ turn }, flipped) =>
    [turn.flatMap(([x, y]) => [x, flipped ? -y : y])]),
  row('ivec4', 'area', 'first x, y; last x, y', ({ area: a }) => [[a.x, a.y, a.x + a.width - 1, a.y + a.height - 1]]),
  row('ivec4', 'place', "where the area's first pixel goes; 1 to premultiply", ({ turn, area, viewport, premultiply }) => {
    const [x, y] = turnedCorner(turn, area);
    return [[viewport.x + x, viewport.y + y, Number(premultiply)]];
  }),
  row('vec4', 'texelSize[]', 'by plane', texelSizes),
  row('vec4', 'triangle[]', 'by axis: scale, offset, radius', (pass) =>
    trianglesOf(pass).map(({ scale, offset, radius }) => [scale, offset, radius])),
  row('vec4', 'texels[]', 'by axis: first, last; the size of one', (pass) =>
    trianglesOf(pass).map(({ first, last, input, direction }) => [first, last, texelSizes(pass)[input]?.[direction] ?? 0])),
  row('vec4', 'matrix[]', 'rows, with offsets', ({ plan }) => plan.matrix),
  row('vec4', 'chromaMap[]', 'by field: scale x, y; offset x, y', ({ plan }) =>
    plan.windows.map(({ chroma: [x, y] }) => [x.scale, y.scale, x.offset, y.offset])),
  row('vec4', 'chromaBounds[]', 'by field: first x, y; last x, y', ({ plan }) =>
    plan.windows.map(({ chroma: [x, y] }) => [x.first, y.first, x.last, y.last])),
  row('ivec4', 'pixels[]', 'by field: first x, y; last x, y', ({ plan }) =>
    plan.windows.map(({ pixels: [x, y] }) => [x[0], y[0], x[1], y[1]])),
  row('vec4', 'sensor', 'red, green and blue gain; black level', ({ plan: { settings } }) =>
    [[...settings.whiteBalance, settings.levels.zero]]),
  row('ivec4', 'spans[]', "by plane: across, down; mask and shift of the texture's width", ({ plan }) =>
    plan.layout.map((plane, index) => {
      const { across, down } = plane.spans;
      const width = plan.textures[index]?.width ?? 1;
      return [across, down, width - 1, Math.log2(width)];
    })),
  row('ivec4', 'fieldStart', "each field's first row", ({ plan }) => [plan.scan.regions.map(({ start }) => start)]),
  row('ivec4', 'bobRows', 'first, last; shift to buffer rows', ({ plan: { scan: { bob } } }) =>
    [[bob.first, bob.last, bob.shift]]),
  row('vec4', 'gamut[]', 'rows', ({ plan }) => plan.gamut),
  row('vec4', 'weightsX[]', 'by tap, then phase', ({ plan }) => weightsOf(plan.windows[0].kernels[0])),
  row('vec4', 'weightsY[]', 'by field, tap, then phase', ({ plan }) => plan.windows.flatMap(({ kernels }) => weightsOf(kernels[1]))),
  row('ivec4', 'sites[]', "by field: site 0's first pixel; its texel", ({ plan: { windows } }) =>
    windows.map(({ guide: [x, y] }, field) => [x.corner, y.corner, ...(siteTexture(windows).shifts[field] ?? [])])),
  row('vec4', 'siteX[]', 'by pixel: weights of the mean, gradient and bend', ({ plan }) => plan.windows[0].guide[0].weights),
  row('vec4', 'siteBlur[]', "by field: a neighbour's weight across, down", ({ plan }) =>
    plan.windows.map(({ guide }) => guide.map(({ blur }) => blur))),
  row('vec4', 'siteY[]', 'the same, by field', ({ plan }) => plan.windows.flatMap(({ guide }) => guide[1].weights)),
];

/** A uniform as one shader has it. */
export interface Declared extends Uniform {
  count: number;
}

/** The uniforms that linked code reads. */
export function uniformsIn(code: string, dialect: Dialect, pass: Pass, among = UNIFORMS): Declared[] {
  const names = namesIn(code);
  const read = among.filter(({ name }) => names.has(dialect.uniform(name)));
  return read.map((uniform) => ({ ...uniform, count: uniform.values(pass, false).length }));
}

/** The numbers of a uniform, four to a vector. */
export function numbersOf({ type, count, values }: Declared, pass: Pass, flipped: boolean) {
  const numbers = type === 'vec4' ? new Float32Array(4 * count) : new Int32Array(4 * count);
  for (const [i, vector] of values(pass, flipped).entries()) numbers.set(vector, 4 * i);
  return numbers;
}

/** Every API promises 15 varyings, and the position takes one. */
const VARYINGS = 14;

/** Those of a fragment shader's uniforms that there is room for among its varyings. */
export function asVaryings(uniforms: readonly Declared[]): Declared[] {
  let room = VARYINGS;
  return uniforms.filter(({ count }) => {
    if (count > room) return false;
    room -= count;
    return true;
  });
}

/** Declarations, one a line, with their notes aligned. */
export function declare(uniforms: readonly Declared[], line: (uniform: Declared) => string): string {
  const width = Math.max(...uniforms.map((each) => line(each).length));
  return uniforms.map((each) => `${line(each).padEnd(width)} // ${each.note}`).join('\n');
}
