import type { Size } from '../../geometry.js';
import type { ChromaKernel } from '../plan/chroma.js';
import { siteTexture } from '../plan/guided-chroma.js';
import { orientedOrigin } from '../plan/orientation.js';
import { isPremultiplied, type Pass } from '../plan/passes.js';
import type { Dialect } from './dialect.js';
import { namesIn } from './linker.js';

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

/** A name that ends in `[]` makes an array. */
export const uniform = (type: Uniform['type'], name: string, note: string, values: Uniform['values']): Uniform => ({
  type,
  name: name.replace('[]', ''),
  isArray: name.endsWith('[]'),
  note,
  values,
});

function weightsOf({ taps, weights }: ChromaKernel) {
  return Array.from({ length: taps }, (_, tap) => weights.map((phase) => phase[tap] ?? 0));
}

const trianglesOf = (pass: Pass) => (pass.kind === 'filter' ? pass.triangles : []);

function texelSize({ inputs }: Pass, name: string): Vector {
  const { width, height } = inputs[name] as Size;
  return [1 / width, 1 / height];
}

export const texelSizeUniform = (input: string) =>
  uniform('vec4', `${input}TexelSize`, 'in texture coordinates', (pass) => [texelSize(pass, input)]);

/** Splits a scale into 64ths and a remainder. Float32 multiplies the first part by a pixel's index without rounding. */
function splitScale(scale: number): Vector {
  const coarse = Math.floor(64 * scale) / 64;
  return [coarse, scale - coarse];
}

/** The uniforms that follow from a pass's geometry and plan. Operations and inputs bring their own. */
// biome-ignore format: one row a uniform
export const UNIFORMS: readonly Uniform[] = [
  uniform('vec4', 'span', "the area's corner and size, in the picture", ({ area: a }) => [[a.x, a.y, a.width, a.height]]),
  uniform('vec4', 'axes', 'where across and down go, in clip space', ({ orientation }, flipped) =>
    [orientation.flatMap(([x, y]) => [x, flipped ? -y : y])]),
  uniform('ivec4', 'area', 'first x, y; last x, y', ({ area: a }) => [[a.x, a.y, a.x + a.width - 1, a.y + a.height - 1]]),
  uniform('ivec4', 'place', "where the area's first pixel goes", ({ orientation, area, viewport }) => {
    const [x, y] = orientedOrigin(orientation, area);
    return [[viewport.x + x, viewport.y + y]];
  }),
  uniform('ivec4', 'premultiply', '1 to multiply colours by alpha', (pass) => [[Number(isPremultiplied(pass))]]),
  uniform('vec4', 'triangle[]', 'by axis: scale, offset, radius', (pass) =>
    trianglesOf(pass).map(({ scale, offset, radius }) => [scale, offset, radius])),
  uniform('vec4', 'exactTriangle[]', 'by axis: coarse and fine scale, offset, radius', (pass) =>
    trianglesOf(pass).map(({ scale, offset, radius }) => [...splitScale(scale), offset, radius])),
  uniform('vec4', 'texels[]', 'by axis: first, last; the size of one', (pass) =>
    trianglesOf(pass).map(({ first, last, input, direction }) => [first, last, texelSize(pass, input)[direction] ?? 0])),
  uniform('vec4', 'chromaMap[]', 'by field: scale x, y; offset x, y', ({ plan }) =>
    plan.samplingBounds.map(({ chroma: [x, y] }) => [x.scale, y.scale, x.offset, y.offset])),
  uniform('vec4', 'chromaBounds[]', 'by field: first x, y; last x, y', ({ plan }) =>
    plan.samplingBounds.map(({ chroma: [x, y] }) => [x.first, y.first, x.last, y.last])),
  uniform('ivec4', 'pixels[]', 'by field: first x, y; last x, y', ({ plan }) =>
    plan.samplingBounds.map(({ pixels: [x, y] }) => [x[0], y[0], x[1], y[1]])),
  uniform('ivec4', 'spans[]', "by plane: across, down; mask and shift of the texture's width", ({ plan }) =>
    plan.layout.map((plane, index) => {
      const { across, down } = plane.spans;
      const width = plan.textures[index]?.width ?? 1;
      return [across, down, width - 1, Math.log2(width)];
    })),
  uniform('ivec4', 'fieldStart', "each field's first row", ({ plan }) => [plan.fieldLayout.regions.map(({ start }) => start)]),
  uniform('ivec4', 'bobRows', 'first, last; shift to buffer rows', ({ plan: { fieldLayout: { bob } } }) =>
    [[bob.first, bob.last, bob.shift]]),
  uniform('vec4', 'weightsX[]', 'by tap, then phase', ({ plan }) => weightsOf(plan.samplingBounds[0].kernels[0])),
  uniform('vec4', 'weightsY[]', 'by field, tap, then phase', ({ plan }) => plan.samplingBounds.flatMap(({ kernels }) => weightsOf(kernels[1]))),
  uniform('ivec4', 'sites[]', "by field: site 0's first pixel; its texel", ({ plan: { samplingBounds } }) =>
    samplingBounds.map(({ guide: [x, y] }, field) => [x.corner, y.corner, ...(siteTexture(samplingBounds).shifts[field] ?? [])])),
  uniform('vec4', 'siteX[]', 'by pixel: weights of the mean, gradient and bend', ({ plan }) => plan.samplingBounds[0].guide[0].weights),
  uniform('vec4', 'siteBlur[]', "by field: a neighbour's weight across, down", ({ plan }) =>
    plan.samplingBounds.map(({ guide }) => guide.map(({ blur }) => blur))),
  uniform('vec4', 'siteY[]', 'the same, by field', ({ plan }) => plan.samplingBounds.flatMap(({ guide }) => guide[1].weights)),
];

/** A uniform as one shader has it. */
export interface Declared extends Uniform {
  count: number;
}

/** The uniforms that linked code reads. */
export function uniformsIn(code: string, dialect: Dialect, pass: Pass, among: readonly Uniform[]): Declared[] {
  const names = namesIn(code);
  const read = among.filter(({ name }) => names.has(dialect.uniform(name)));
  return read.map((each) => ({ ...each, count: each.values(pass, false).length }));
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
