// The uniforms that shaders can read, and how their values are computed from a pass. Sizes, strides, crops and sitings
// are all uniforms, so changing them compiles no new shader.

import type { Size } from '../../geometry.js';
import type { ChromaKernel } from '../plan/chroma.js';
import { siteTextureLayout } from '../plan/guided-chroma.js';
import { orientedOrigin } from '../plan/orientation.js';
import { isPremultiplied, type Pass } from '../plan/passes.js';
import type { Dialect } from './dialect.js';
import { namesIn } from './linker.js';

/** Up to four numbers. Missing components are 0. */
type Vector = readonly number[];

/** A uniform is a 4-component vector or an array of them, because GLSL and WGSL lay those out in the same way. */
export interface Uniform {
  name: string;
  type: 'vec4' | 'ivec4';
  isArray: boolean;
  /** A description of the values, which is printed as a comment in the shader. */
  note: string;
  /**
   * Returns the uniform's vectors. Their count must be the same for every pass that shares a program. `flipped` is true
   * for a target whose last row is at −1 in clip space.
   */
  values(pass: Pass, flipped: boolean): readonly Vector[];
}

/** Describes a uniform. If `name` ends in `[]`, the uniform is an array. */
export const uniform = (type: Uniform['type'], name: string, note: string, values: Uniform['values']): Uniform => ({
  type,
  name: name.replace('[]', ''),
  isArray: name.endsWith('[]'),
  note,
  values,
});

function weightsByTap({ taps, weights }: ChromaKernel) {
  return Array.from({ length: taps }, (_, tap) => weights.map((phase) => phase[tap] ?? 0));
}

const trianglesOf = (pass: Pass) => (pass.kind === 'filter' ? pass.triangles : []);

function texelSize({ inputs }: Pass, name: string): Vector {
  const { width, height } = inputs[name] as Size;
  return [1 / width, 1 / height];
}

export const texelSizeUniform = (input: string) =>
  uniform('vec4', `${input}TexelSize`, 'the size of one texel, in texture coordinates', (pass) => [
    texelSize(pass, input),
  ]);

/**
 * Splits a scale into a multiple of 1/64 and a remainder. Float32 can multiply the first part by a pixel's index
 * without rounding.
 */
function splitScale(scale: number): Vector {
  const coarse = Math.floor(64 * scale) / 64;
  return [coarse, scale - coarse];
}

/** The uniforms that follow from a pass's geometry and plan. Operations and inputs bring their own. */
export const UNIFORMS: readonly Uniform[] = [
  uniform('vec4', 'areaRect', 'the area to draw, in the picture: x, y, width, height', ({ area }) => [
    [area.x, area.y, area.width, area.height],
  ]),
  uniform('vec4', 'clipAxes', "the picture's x and y axes, in clip space", ({ orientation }, flipped) => [
    orientation.flatMap(([x, y]) => [x, flipped ? -y : y]),
  ]),
  uniform('ivec4', 'areaBounds', 'the pixels to draw: first x, y; last x, y', ({ area }) => [
    [area.x, area.y, area.x + area.width - 1, area.y + area.height - 1],
  ]),
  uniform('ivec4', 'outputOrigin', "the area's first pixel, in the output", ({ orientation, area, viewport }) => {
    const [x, y] = orientedOrigin(orientation, area);
    return [[viewport.x + x, viewport.y + y]];
  }),
  uniform('ivec4', 'premultiply', 'x is 1 to multiply colours by alpha', (pass) => [[Number(isPremultiplied(pass))]]),
  uniform('vec4', 'triangle[]', 'the triangle filter, per axis: scale, offset, radius', (pass) =>
    trianglesOf(pass).map(({ scale, offset, radius }) => [scale, offset, radius]),
  ),
  uniform(
    'vec4',
    'preciseTriangle[]',
    'the triangle filter, per axis: coarse scale, fine scale, offset, radius',
    (pass) => trianglesOf(pass).map(({ scale, offset, radius }) => [...splitScale(scale), offset, radius]),
  ),
  uniform('vec4', 'texelBounds[]', 'per axis: first texel, last texel, texel size', (pass) =>
    trianglesOf(pass).map(({ first, last, input, direction }) => [first, last, texelSize(pass, input)[direction] ?? 0]),
  ),
  uniform('vec4', 'chromaMap[]', 'from pixels to chroma samples, per field: scale x, y; offset x, y', ({ plan }) =>
    plan.samplingBounds.map(({ chroma: [x, y] }) => [x.scale, y.scale, x.offset, y.offset]),
  ),
  uniform('vec4', 'chromaBounds[]', "the crop's chroma samples, per field: first x, y; last x, y", ({ plan }) =>
    plan.samplingBounds.map(({ chroma: [x, y] }) => [x.first, y.first, x.last, y.last]),
  ),
  uniform('ivec4', 'pixelBounds[]', 'the pixels that filters may read, per field: first x, y; last x, y', ({ plan }) =>
    plan.samplingBounds.map(({ pixels: [x, y] }) => [x[0], y[0], x[1], y[1]]),
  ),
  uniform(
    'ivec4',
    'addressing[]',
    'per plane: two tiling or stereo parameters; texture width - 1; log2(width)',
    ({ plan }) =>
      plan.layout.map((plane, index) => {
        const { across, down } = plane.spans;
        const width = plan.textures[index]?.width ?? 1;
        return [across, down, width - 1, Math.log2(width)];
      }),
  ),
  uniform('ivec4', 'fieldStart', "each field's first buffer row", ({ plan }) => [
    plan.fieldLayout.regions.map(({ start }) => start),
  ]),
  uniform(
    'ivec4',
    'bobRows',
    "the shown field's first and last picture rows; the shift to its own rows",
    ({ plan }) => {
      const { first, last, shift } = plan.fieldLayout.bob;
      return [[first, last, shift]];
    },
  ),
  uniform('vec4', 'weightsX[]', 'horizontal chroma weights, indexed [tap][phase]', ({ plan }) =>
    weightsByTap(plan.samplingBounds[0].kernels[0]),
  ),
  uniform('vec4', 'weightsY[]', 'vertical chroma weights, indexed [field * taps + tap][phase]', ({ plan }) =>
    plan.samplingBounds.flatMap(({ kernels }) => weightsByTap(kernels[1])),
  ),
  uniform('ivec4', 'siteOrigins[]', 'per field: the first pixel that chroma site 0 reads; its texel', ({ plan }) => {
    const { shifts } = siteTextureLayout(plan.samplingBounds);
    return plan.samplingBounds.map(({ guide: [x, y] }, field) => [x.corner, y.corner, ...(shifts[field] ?? [])]);
  }),
  uniform(
    'vec4',
    'siteWeightsX[]',
    'per column: the weights of the mean, gradient and curvature',
    ({ plan }) => plan.samplingBounds[0].guide[0].weights,
  ),
  uniform('vec4', 'siteBlur[]', "per field: a neighbouring site's weight in the blur, in x and y", ({ plan }) =>
    plan.samplingBounds.map(({ guide }) => guide.map(({ blur }) => blur)),
  ),
  uniform('vec4', 'siteWeightsY[]', 'per field and row: the weights of the mean, gradient and curvature', ({ plan }) =>
    plan.samplingBounds.flatMap(({ guide }) => guide[1].weights),
  ),
];

/** A uniform as one shader declares it. `count` is its number of vectors. */
export interface DeclaredUniform extends Uniform {
  count: number;
}

/** Returns the available uniforms that the linked code reads. */
export function uniformsIn(
  code: string,
  dialect: Dialect,
  pass: Pass,
  available: readonly Uniform[],
): DeclaredUniform[] {
  const names = namesIn(code);
  const read = available.filter(({ name }) => names.has(dialect.uniform(name)));
  return read.map((declared) => ({ ...declared, count: declared.values(pass, false).length }));
}

/** Returns a uniform's values as a typed array, with four numbers per vector. */
export function uniformData({ type, count, values }: DeclaredUniform, pass: Pass, flipped: boolean) {
  const numbers = type === 'vec4' ? new Float32Array(4 * count) : new Int32Array(4 * count);
  for (const [i, vector] of values(pass, flipped).entries()) numbers.set(vector, 4 * i);
  return numbers;
}

/** Every API guarantees 15 varyings, and the position takes one of them. */
const MAX_UNIFORM_VARYINGS = 14;

/** Returns as many of a fragment shader's uniforms as fit into its varyings. */
export function asVaryings(uniforms: readonly DeclaredUniform[]): DeclaredUniform[] {
  let remaining = MAX_UNIFORM_VARYINGS;
  return uniforms.filter(({ count }) => {
    if (count > remaining) return false;
    remaining -= count;
    return true;
  });
}

/** Prints one declaration per line, with the notes aligned as trailing comments. */
export function declare(uniforms: readonly DeclaredUniform[], line: (uniform: DeclaredUniform) => string): string {
  const width = Math.max(...uniforms.map((declared) => line(declared).length));
  return uniforms.map((declared) => `${line(declared).padEnd(width)} // ${declared.note}`).join('\n');
}
