import block from '../../shaders/block.wgsl?raw';
import chroma from '../../shaders/chroma.wgsl?raw';
import color from '../../shaders/color.wgsl?raw';
import demosaic from '../../shaders/demosaic.wgsl?raw';
import entry from '../../shaders/entry.wgsl?raw';
import fields from '../../shaders/fields.wgsl?raw';
import resample from '../../shaders/resample.wgsl?raw';
import { blockSize, COLUMN_ROWS, gathersChroma } from '../plan/blocks.js';
import type { Plan } from '../plan/plan.js';
import { WGSL, WGSL_FRAGMENT, WGSL_TYPES } from './dialect.js';
import { type Hoisted, hoist } from './hoist.js';
import { link } from './link.js';
import { conversion, scaling, title, withKnownField } from './pipeline.js';
import { declareUniforms } from './uniforms.js';

export type Stage = 'fragment' | 'compute';

/** Planes take the bindings from `planes` up. */
export const BINDINGS = { uniforms: 0, nearest: 1, bilinear: 2, picture: 3, planes: 4 };

/** `shadeBlock(corner)`, unrolled, and what it needs. */
function blockShading(plan: Plan): string[] {
  const [width, height] = blockSize(plan);
  const pixels = Array.from(
    { length: width * height },
    (_, i) => `put(corner + vec2i(${i % width}, ${Math.floor(i / width)}));`,
  );
  const gathers = plan.format.components
    .slice(1, 3)
    .map(({ plane, columns }) => `textureGather(${columns[0]}, plane${plane.index}, bilinear, centre)`);
  const load = [
    'let first = floor(chromaPosition(corner, 0));',
    'let centre = (first + 1.0) * u.texelSize[1].xy;',
    `cell = Cell(${gathers.join(', ')}, first);`,
  ];
  const body = [...(gathersChroma(plan) ? load : []), ...pixels].map((line) => `  ${line}\n`).join('');
  return [
    `const BLOCK = vec2i(${width}, ${height});`,
    `const COLUMN = ${COLUMN_ROWS / height};`,
    `fn shadeBlock(corner: vec2i) {\n${body}}`,
  ];
}

/** What a vertex hands to its fragments. A compute invocation fills it in for itself. */
function varyings(hoisted: Hoisted[]): string {
  const members = hoisted.map(
    ({ name, type }, i) => `  @location(${i + 1}) @interpolate(flat) ${name}: ${WGSL_TYPES[type]},\n`,
  );
  return `struct Varyings {
  @builtin(position) clip: vec4f,
  @location(0) position: vec2f, // this pixel's centre, in the picture
${members.join('')}}

var<private> v: Varyings;

fn hoist() -> Varyings {
  return Varyings(${['vec4f()', 'vec2f()', ...hoisted.map(({ source }) => source)].join(', ')});
}`;
}

/** The module that converts a plan's planes, or with no plan, the one that scales, for a target of this format. */
export function moduleWgsl(plan: Plan | undefined, stage: Stage, format: string): string {
  const blocks = plan && stage === 'compute' ? blockShading(plan) : undefined;
  const output = { srgb: format.endsWith('-srgb'), gathered: plan && blocks && gathersChroma(plan) };
  const generated = plan ? conversion(blocks ? WGSL : WGSL_FRAGMENT, plan, output) : scaling(WGSL, output);
  const parts = [block, chroma, color, demosaic, fields, resample, ...generated, ...(blocks ?? [])];
  const { code, hoisted } = hoist(
    withKnownField(link(parts, blocks ? ['BLOCK', 'COLUMN', 'shadeBlock'] : ['shade']), plan),
    'v.',
  );

  const normalized = plan?.textures.map(({ texel }) => texel.normalized) ?? [true];
  const bind = (binding: number, declaration: string) => `@group(0) @binding(${binding}) var${declaration};`;
  const bindings = [
    bind(BINDINGS.uniforms, '<uniform> u: Uniforms'),
    bind(BINDINGS.nearest, ' nearest: sampler'),
    bind(BINDINGS.bilinear, ' bilinear: sampler'),
    ...(blocks ? [bind(BINDINGS.picture, ` picture: texture_storage_2d<${format}, write>`)] : []),
    ...normalized.map((is, i) => bind(BINDINGS.planes + i, ` plane${i}: texture_2d<${is ? 'f32' : 'u32'}>`)),
  ];
  return `${plan ? title(plan) : '// Scaling'}

struct Uniforms {
${declareUniforms(({ type, name, count }) => `${name}: ${count > 1 ? `array<${WGSL_TYPES[type]}, ${count}>` : WGSL_TYPES[type]},`)}
}

${bindings.join('\n')}

${varyings(hoisted)}

${code}

${link([entry], blocks ? ['computeMain'] : ['vertexMain', 'fragmentMain'])}
`;
}
