// Prints a program as a GLSL ES 3.00 vertex shader and fragment shader, for the WebGL2 back end.

import chroma from '../../../shaders/chroma.glsl?raw';
import demosaic from '../../../shaders/demosaic.glsl?raw';
import fields from '../../../shaders/fields.glsl?raw';
import filter from '../../../shaders/filter.glsl?raw';
import guided from '../../../shaders/guided.glsl?raw';
import vertex from '../../../shaders/vertex.glsl?raw';
import { braces, GLSL, GLSL_SOFTWARE } from './dialect.js';
import { link } from './linker.js';
import type { Program } from './program.js';
import { writesIntegers } from './template.js';
import { asVaryings, type DeclaredUniform, declare, uniformsIn } from './uniforms.js';

// On phones, the default precisions are too low to address every column of a 4K frame.
const PRECISIONS = ['float', 'int', 'sampler2D', 'usampler2D'].map((type) => `precision highp ${type};`).join('\n');

const POSITION = '// The centre of this pixel, in picture coordinates.\nin vec2 position;';

export interface GlslSource {
  vertex: string;
  fragment: string;
  /** The uniforms of both shaders, keyed by their names in GLSL. */
  uniforms: Map<string, DeclaredUniform>;
}

const uniformName = ({ name }: DeclaredUniform) => GLSL.uniform(name);
const varyingSourceName = ({ name }: DeclaredUniform) => `source_${name}`;

const declareAs = (qualifier: string, uniforms: readonly DeclaredUniform[], nameOf = uniformName) =>
  declare(
    uniforms,
    (uniform) => `${qualifier} ${uniform.type} ${nameOf(uniform)}${uniform.isArray ? `[${uniform.count}]` : ''};`,
  );

/**
 * Prints a program's shaders. On a real GPU the fragment shader reads plain uniforms, which stay in registers, whereas
 * flat varyings are slow. A `software` GPU checks bounds on every read of a uniform, which costs as much as a texture
 * fetch, so there the vertex shader passes the uniforms on as flat varyings.
 */
export function printGlsl(program: Program, software: boolean): GlslSource {
  const body = program.definitions(software ? GLSL_SOFTWARE : GLSL);
  const type = writesIntegers(program.pass) ? 'uvec4' : 'vec4';
  const output = [`out ${type} fragColor;`, braces('void main()', [`fragColor = ${type}(shade(ivec2(position)));`])];
  const code = link([chroma, demosaic, fields, filter, guided, POSITION, ...output, ...body], ['main']);
  const available = program.uniforms();
  const vertexUniforms = uniformsIn(vertex, GLSL, program.pass, available);
  const fragmentUniforms = uniformsIn(code, GLSL, program.pass, available);
  const varyings = software ? asVaryings(fragmentUniforms) : [];
  const plain = fragmentUniforms.filter((uniform) => !varyings.includes(uniform));

  const textures = program.textures.map(({ name, type }) => `uniform ${type === 'uint' ? 'u' : ''}sampler2D ${name};`);
  const sendUniforms = braces(
    'void sendUniforms()',
    varyings.map((uniform) => `${uniformName(uniform)} = ${varyingSourceName(uniform)};`),
  );
  const shader = (...parts: string[]) =>
    [`#version 300 es\n// ${program.title}`, PRECISIONS, ...parts].filter(Boolean).join('\n\n');
  return {
    vertex: shader(
      declareAs('uniform', vertexUniforms),
      declareAs('uniform', varyings, varyingSourceName),
      declareAs('flat out', varyings),
      sendUniforms,
      vertex,
    ),
    fragment: shader(declareAs('uniform', plain), declareAs('flat in', varyings), textures.join('\n'), `${code}\n`),
    uniforms: new Map(
      [...vertexUniforms, ...fragmentUniforms].map((uniform) => [
        (varyings.includes(uniform) ? varyingSourceName : uniformName)(uniform),
        uniform,
      ]),
    ),
  };
}
