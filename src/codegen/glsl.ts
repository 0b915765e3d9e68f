import chroma from '../../shaders/chroma.glsl?raw';
import color from '../../shaders/color.glsl?raw';
import demosaic from '../../shaders/demosaic.glsl?raw';
import entry from '../../shaders/entry.glsl?raw';
import fields from '../../shaders/fields.glsl?raw';
import resample from '../../shaders/resample.glsl?raw';
import vertex from '../../shaders/vertex.glsl?raw';
import type { Plan } from '../plan/plan.js';
import { GLSL } from './dialect.js';
import { hoist } from './hoist.js';
import { link } from './link.js';
import { conversion, scaling, title, withKnownField } from './pipeline.js';
import { declareUniforms } from './uniforms.js';

// On phones, the default precisions cannot count the columns of a 4K frame.
const PRECISIONS = ['float', 'int', 'sampler2D', 'usampler2D'].map((type) => `precision highp ${type};`).join('\n');

const BLOCK = `layout(std140) uniform Uniforms {
${declareUniforms(({ type, name, count }) => `${type} ${name}${count > 1 ? `[${count}]` : ''};`)}
} u;`;

/** The shaders that convert a plan's planes, or with no plan, those that scale. */
export function programGlsl(plan?: Plan): { vertex: string; fragment: string } {
  const generated = plan ? conversion(GLSL, plan, {}) : scaling(GLSL, {});
  const linked = link([chroma, color, demosaic, entry, fields, resample, ...generated], ['main']);
  const { code, hoisted } = hoist(withKnownField(linked, plan), 'v_');
  const head = `#version 300 es\n${plan ? title(plan) : '// Scaling'}\n\n${PRECISIONS}`;
  const varyings = (way: string) => hoisted.map(({ type, name }) => `flat ${way} ${type} v_${name};`).join('\n');
  const copies = hoisted.map(({ name, source }) => `  v_${name} = ${source};\n`).join('');
  const normalized = plan?.textures.map(({ texel }) => texel.normalized) ?? [true];
  const planes = normalized.map((is, index) => `uniform ${is ? 'sampler2D' : 'usampler2D'} plane${index};`).join('\n');
  return {
    vertex: [head, BLOCK, varyings('out'), `void hoist() {\n${copies}}`, vertex].join('\n\n'),
    fragment: [head, ...(/\bu\./.test(code) ? [BLOCK] : []), planes, varyings('in'), `${code}\n`].join('\n\n'),
  };
}
