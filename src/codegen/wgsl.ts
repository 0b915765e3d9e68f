import chroma from '../../shaders/chroma.wgsl?raw';
import color from '../../shaders/color.wgsl?raw';
import demosaic from '../../shaders/demosaic.wgsl?raw';
import entry from '../../shaders/entry.wgsl?raw';
import fields from '../../shaders/fields.wgsl?raw';
import resample from '../../shaders/resample.wgsl?raw';
import type { Plan } from '../plan/plan.js';
import { WGSL, WGSL_TYPES } from './dialect.js';
import { link } from './link.js';
import { conversion, scaling, title } from './pipeline.js';
import { declareUniforms } from './uniforms.js';

export type Stage = 'fragment' | 'compute';

/** Planes take the bindings from `planes` up. */
export const BINDINGS = { uniforms: 0, sampler: 1, picture: 2, planes: 3 };

/** The module that converts a plan's planes, or with no plan, the one that scales, for a target of this format. */
export function moduleWgsl(plan: Plan | undefined, stage: Stage, format: string): string {
  const output = { srgb: format.endsWith('-srgb') };
  const generated = plan ? conversion(WGSL, plan, output) : scaling(WGSL, output);
  const normalized = plan?.textures.map(({ texel }) => texel.normalized) ?? [true];
  const bind = (binding: number, declaration: string) => `@group(0) @binding(${binding}) var${declaration};`;
  const bindings = [
    bind(BINDINGS.uniforms, '<uniform> u: Uniforms'),
    bind(BINDINGS.sampler, ' bilinear: sampler'),
    ...(stage === 'compute' ? [bind(BINDINGS.picture, ` picture: texture_storage_2d<${format}, write>`)] : []),
    ...normalized.map((is, i) => bind(BINDINGS.planes + i, ` plane${i}: texture_2d<${is ? 'f32' : 'u32'}>`)),
  ];
  const roots = stage === 'compute' ? ['computeMain'] : ['fragmentMain', 'vertexMain'];
  return `${plan ? title(plan) : '// Scaling'}

struct Uniforms {
${declareUniforms(({ type, name, count }) => `${name}: ${count > 1 ? `array<${WGSL_TYPES[type]}, ${count}>` : WGSL_TYPES[type]},`)}
}

${bindings.join('\n')}

${link([chroma, color, demosaic, entry, fields, resample, ...generated], roots)}
`;
}
