import block from '../../../shaders/block.wgsl?raw';
import chroma from '../../../shaders/chroma.wgsl?raw';
import demosaic from '../../../shaders/demosaic.wgsl?raw';
import entry from '../../../shaders/entry.wgsl?raw';
import fields from '../../../shaders/fields.wgsl?raw';
import filter from '../../../shaders/filter.wgsl?raw';
import guided from '../../../shaders/guided.wgsl?raw';
import { BLOCK_UNIFORMS, blockShading } from './compute.js';
import { braces } from './dialect.js';
import { link } from './linker.js';
import type { Program } from './program.js';
import { writesIntegers } from './template.js';
import { asVaryings, type Declared, declare, uniformsIn } from './uniforms.js';
import { WGSL, WGSL_FRAGMENT, WGSL_TYPES } from './wgsl-dialect.js';

export type ShaderKind = 'fragment' | 'compute';

/** What a module is for, besides its program. */
export interface WgslTarget {
  kind: ShaderKind;
  format: string;
  software: boolean;
}

/** A pass's inputs take the bindings from `inputs` up, in the order of the program's textures. */
export const BINDINGS = { uniforms: 0, nearest: 1, bilinear: 2, picture: 3, inputs: 4 };

const ENTRY_POINTS = { fragment: ['vertexMain', 'fragmentMain'], compute: ['computeMain'] };

const bind = (binding: number, declaration: string) => `@group(0) @binding(${binding}) var${declaration};`;

/** Each vector of some uniforms, as a member of `u` and under a name of its own. */
const vectorsOf = (uniforms: readonly Declared[]) =>
  uniforms.flatMap(({ name, type, count, isArray }) =>
    Array.from({ length: count }, (_, i) => ({ type, name: `${name}${i}`, member: isArray ? `${name}[${i}]` : name })),
  );

/** Vector by vector, which lets the compiler keep them out of memory. */
const copy = (uniforms: readonly Declared[]) =>
  vectorsOf(uniforms).map(({ member }) => `u.${member} = given.${member};`);

/**
 * How uniforms reach `u`. On a real GPU it is the buffer itself. A `software` one checks the bounds of each read from a buffer,
 * which costs as much as a texture fetch, so there it is a copy: made once an invocation, or handed over by the vertex shader.
 */
function transport(all: Declared[], shading: Declared[], { kind, software }: WgslTarget): string[] {
  const buffer = software
    ? `${bind(BINDINGS.uniforms, '<uniform> given: Uniforms')}\nvar<private> u: Uniforms;`
    : bind(BINDINGS.uniforms, '<uniform> u: Uniforms');
  const load = software ? copy(all) : [];
  if (kind === 'compute') return [buffer, braces('fn loadUniforms()', load)];

  const sent = software ? asVaryings(shading) : [];
  const vectors = vectorsOf(sent);
  return [
    buffer,
    braces('struct Varyings', [
      '@builtin(position) clip: vec4f,',
      "@location(0) position: vec2f, // this pixel's centre, in the picture",
      // A compatibility device cannot promise which vertex gives a flat value, and all give the same.
      ...vectors.map(
        ({ name, type }, i) => `@location(${i + 1}) @interpolate(flat, either) ${name}: ${WGSL_TYPES[type]},`,
      ),
    ]),
    braces('fn sendUniforms() -> Varyings', [
      ...load,
      `return Varyings(${['vec4f()', 'vec2f()', ...vectors.map(({ member }) => `u.${member}`)].join(', ')});`,
    ]),
    braces('fn receiveUniforms(varyings: Varyings)', [
      ...vectors.map(({ name, member }) => `u.${member} = varyings.${name};`),
      ...(software ? copy(shading.filter((uniform) => !sent.includes(uniform))) : []),
    ]),
  ];
}

/** A program's module, and the uniforms in its buffer, in order. */
export function printWgsl(program: Program, target: WgslTarget): { code: string; uniforms: Declared[] } {
  const { kind, format } = target;
  const compute = kind === 'compute';
  const { pass } = program;
  const body = compute ? [...program.definitions(WGSL), ...blockShading(pass)] : program.definitions(WGSL_FRAGMENT);
  const written = `alias Written = ${writesIntegers(pass) ? 'vec4u' : 'vec4f'};`;
  const parts = [block, chroma, demosaic, entry, fields, filter, guided, written, ...body];
  const code = link(parts, ['shade', ...ENTRY_POINTS[kind]]);
  const readBy = (code: string) => uniformsIn(code, WGSL, pass, [...program.uniforms(), ...BLOCK_UNIFORMS]);
  const uniforms = readBy(code);

  const members = declare(uniforms, ({ type, name, count, isArray }) => {
    return `  ${name}: ${isArray ? `array<${WGSL_TYPES[type]}, ${count}>` : WGSL_TYPES[type]},`;
  });
  const textures = [
    bind(BINDINGS.nearest, ' nearest: sampler'),
    bind(BINDINGS.bilinear, ' bilinear: sampler'),
    ...(compute ? [bind(BINDINGS.picture, ` picture: texture_storage_2d<${format}, write>`)] : []),
    ...program.textures.map(({ name, type }, i) =>
      bind(BINDINGS.inputs + i, ` ${name}: texture_2d<${type === 'uint' ? 'u32' : 'f32'}>`),
    ),
  ];
  const shading = readBy(link(parts, ['shade']));
  const head = [`// ${program.title}`, `struct Uniforms {\n${members}\n}`, textures.join('\n')];
  return { code: [...head, ...transport(uniforms, shading, target), `${code}\n`].join('\n\n'), uniforms };
}
