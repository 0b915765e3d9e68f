import chroma from '../../shaders/chroma.glsl?raw';
import color from '../../shaders/color.glsl?raw';
import demosaic from '../../shaders/demosaic.glsl?raw';
import entry from '../../shaders/entry.glsl?raw';
import fields from '../../shaders/fields.glsl?raw';
import resample from '../../shaders/resample.glsl?raw';
import vertex from '../../shaders/vertex.glsl?raw';
import type { Plan } from '../plan/plan.js';
import { GLSL } from './dialect.js';
import { link } from './link.js';
import { conversion, scaling, title } from './pipeline.js';
import { declareUniforms } from './uniforms.js';

export const VERTEX_GLSL: string = vertex;

/** The fragment shader that converts a plan's planes, or with no plan, the one that scales. */
export function fragmentGlsl(plan?: Plan): string {
  const output = { srgb: false };
  const generated = plan ? conversion(GLSL, plan, output) : scaling(GLSL, output);
  const normalized = plan?.textures.map(({ texel }) => texel.normalized) ?? [true];
  return `#version 300 es
${plan ? title(plan) : '// Scaling'}

// On phones, the default precisions cannot count the columns of a 4K frame.
precision highp float;
precision highp int;
precision highp sampler2D;
precision highp usampler2D;

layout(std140) uniform Uniforms {
${declareUniforms(({ type, name, count }) => `${type} ${name}${count > 1 ? `[${count}]` : ''};`)}
} u;

${normalized.map((is, index) => `uniform ${is ? 'sampler2D' : 'usampler2D'} plane${index};`).join('\n')}

${link([chroma, color, demosaic, entry, fields, resample, ...generated], ['main'])}
`;
}
