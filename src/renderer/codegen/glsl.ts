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
import { asVaryings, type Declared, declare, uniformsIn } from './uniforms.js';

// On phones, the default precisions cannot count the columns of a 4K frame.
const PRECISIONS = ['float', 'int', 'sampler2D', 'usampler2D'].map((type) => `precision highp ${type};`).join('\n');

const POSITION = "// This pixel's centre, in the picture.\nin vec2 position;";

export interface Glsl {
  vertex: string;
  fragment: string;
  /** By the name that WebGL knows each under. */
  uniforms: Map<string, Declared>;
}

const own = ({ name }: Declared) => GLSL.uniform(name);
const given = ({ name }: Declared) => `given_${name}`;

const declareAs = (qualifier: string, uniforms: readonly Declared[], nameOf = own) =>
  declare(uniforms, (each) => `${qualifier} ${each.type} ${nameOf(each)}${each.isArray ? `[${each.count}]` : ''};`);

/**
 * A real GPU keeps plain uniforms in registers, and pays dearly for flat varyings. A `software` one checks the bounds of
 * each read of a uniform, which costs as much as a texture fetch, so there the vertex shader hands them over.
 */
export function printGlsl(program: Program, software: boolean): Glsl {
  const body = program.definitions(software ? GLSL_SOFTWARE : GLSL);
  const type = writesIntegers(program.pass) ? 'uvec4' : 'vec4';
  const output = [`out ${type} fragColor;`, braces('void main()', [`fragColor = ${type}(shade(ivec2(position)));`])];
  const code = link([chroma, demosaic, fields, filter, guided, POSITION, ...output, ...body], ['main']);
  const available = program.uniforms();
  const ofVertex = uniformsIn(vertex, GLSL, program.pass, available);
  const ofFragment = uniformsIn(code, GLSL, program.pass, available);
  const sent = software ? asVaryings(ofFragment) : [];
  const plain = ofFragment.filter((uniform) => !sent.includes(uniform));

  const textures = program.textures.map(({ name, type }) => `uniform ${type === 'uint' ? 'u' : ''}sampler2D ${name};`);
  const send = braces(
    'void sendUniforms()',
    sent.map((each) => `${own(each)} = ${given(each)};`),
  );
  const shader = (...parts: string[]) =>
    [`#version 300 es\n// ${program.title}`, PRECISIONS, ...parts].filter(Boolean).join('\n\n');
  return {
    vertex: shader(
      declareAs('uniform', ofVertex),
      declareAs('uniform', sent, given),
      declareAs('flat out', sent),
      send,
      vertex,
    ),
    fragment: shader(declareAs('uniform', plain), declareAs('flat in', sent), textures.join('\n'), `${code}\n`),
    uniforms: new Map([...ofVertex, ...ofFragment].map((each) => [(sent.includes(each) ? given : own)(each), each])),
  };
}
