// Prints a program as a WGSL module, with either vertex and fragment entry points or a compute entry point.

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
import { asVaryings, type DeclaredUniform, declare, uniformsIn } from './uniforms.js';
import { WGSL, WGSL_FRAGMENT, WGSL_TYPES } from './wgsl-dialect.js';

export type ShaderKind = 'fragment' | 'compute';

/** The properties that a module depends on besides its program: the shader stage, the output format and the GPU. */
export interface WgslTarget {
  kind: ShaderKind;
  format: string;
  software: boolean;
}

/** A pass's inputs take the bindings from `inputs` up, in the order of the program's textures. */
export const BINDINGS = { uniforms: 0, nearest: 1, bilinear: 2, picture: 3, inputs: 4 };

const ENTRY_POINTS = { fragment: ['vertexMain', 'fragmentMain'], compute: ['computeMain'] };

const bind = (binding: number, declaration: string) => `@group(0) @binding(${binding}) var${declaration};`;

/** Lists each vector of the uniforms, with its path within `u` and a name that it can have as a varying. */
const vectorsOf = (uniforms: readonly DeclaredUniform[]) =>
  uniforms.flatMap(({ name, type, count, isArray }) =>
    Array.from({ length: count }, (_, i) => ({ type, name: `${name}${i}`, member: isArray ? `${name}[${i}]` : name })),
  );

/** Copies uniforms into `u` one vector at a time, which lets the compiler keep them in registers. */
const copyStatements = (uniforms: readonly DeclaredUniform[]) =>
  vectorsOf(uniforms).map(({ member }) => `u.${member} = uniformBuffer.${member};`);

/**
 * Defines how the uniforms reach the variable `u`. On a real GPU, `u` is the uniform buffer itself. A `software` GPU
 * checks bounds on every read from a buffer, which costs as much as a texture fetch, so there `u` is a private copy.
 * The copy is made once per invocation, or is passed on by the vertex shader as varyings.
 */
function uniformTransport(
  allUniforms: DeclaredUniform[],
  shadeUniforms: DeclaredUniform[],
  { kind, software }: WgslTarget,
): string[] {
  const buffer = software
    ? `${bind(BINDINGS.uniforms, '<uniform> uniformBuffer: Uniforms')}\nvar<private> u: Uniforms;`
    : bind(BINDINGS.uniforms, '<uniform> u: Uniforms');
  const load = software ? copyStatements(allUniforms) : [];
  if (kind === 'compute') return [buffer, braces('fn loadUniforms()', load)];

  const varyingUniforms = software ? asVaryings(shadeUniforms) : [];
  const vectors = vectorsOf(varyingUniforms);
  return [
    buffer,
    braces('struct Varyings', [
      '@builtin(position) clip: vec4f,',
      '@location(0) position: vec2f, // the centre of this pixel, in picture coordinates',
      // A compatibility-mode device does not guarantee which vertex provides a flat value. `either` is safe, because
      // all the vertices have the same values.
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
      ...(software ? copyStatements(shadeUniforms.filter((uniform) => !varyingUniforms.includes(uniform))) : []),
    ]),
  ];
}

/** Returns a program's WGSL source, and the uniforms in the order in which its buffer holds them. */
export function printWgsl(program: Program, target: WgslTarget): { code: string; uniforms: DeclaredUniform[] } {
  const { kind, format } = target;
  const compute = kind === 'compute';
  const { pass } = program;
  const body = compute ? [...program.definitions(WGSL), ...blockShading(pass)] : program.definitions(WGSL_FRAGMENT);
  const outputAlias = `alias FragmentOutput = ${writesIntegers(pass) ? 'vec4u' : 'vec4f'};`;
  const parts = [block, chroma, demosaic, entry, fields, filter, guided, outputAlias, ...body];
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
  const shadeUniforms = readBy(link(parts, ['shade']));
  const head = [`// ${program.title}`, `struct Uniforms {\n${members}\n}`, textures.join('\n')];
  return { code: [...head, ...uniformTransport(uniforms, shadeUniforms, target), `${code}\n`].join('\n\n'), uniforms };
}
