// The extra WGSL that a program needs to run as a compute shader, whose invocations shade blocks of pixels.
// `plan/blocks.ts` chooses the size of the blocks.

import type { Format } from '../../formats/format.js';
import { blockGrid, blockSize, fitsChromaInWorkgroup, gathersChroma, rowsPerInvocation } from '../plan/blocks.js';
import type { Pass } from '../plan/passes.js';
import { planeName } from '../plan/resources.js';
import { braces } from './dialect.js';
import { siteAccessor } from './guided-chroma.js';
import { uniform } from './uniforms.js';
import { WGSL } from './wgsl-dialect.js';

export const BLOCK_UNIFORMS = [
  uniform('ivec4', 'outputAxes', "the picture's x and y axes, in the output", ({ orientation }) => [
    orientation.flat(),
  ]),
  uniform('ivec4', 'blockOrigin', "the first block's top-left pixel, in the picture", (pass) => [
    blockGrid(pass).corner,
  ]),
];

/**
 * Defines `gatherCb(uv)` and `gatherCr(uv)`, which read the four samples around a point, and redefines `chromaSampled`
 * to interpolate between those samples instead of using the linear sampler.
 */
const gatherChroma = ({ components }: Format) => [
  WGSL.fn('vec2', 'chromaSampled', { p: 'ivec2', field: 'int' }, ['return chromaInCell(p, field);']),
  ...components
    .slice(1, 3)
    .map(({ plane, columns }, i) =>
      WGSL.fn('vec4', i ? 'gatherCr' : 'gatherCb', { uv: 'vec2' }, [
        `return textureGather(${columns[0]}, ${planeName(plane.index)}, bilinear, uv);`,
      ]),
    ),
];

/** These accessors make the guided filter's steps read earlier results from workgroup memory instead of textures. */
const TILE_ACCESSORS = [
  siteAccessor(WGSL, 'measuredAt', 'measuredTile[siteIndex(site)]'),
  siteAccessor(WGSL, 'fitAt', 'fitTile[siteIndex(site) - TILE.x]'),
];

/** Defines `shadeBlock(corner)`, unrolled over the block's pixels, and the other parts that `computeMain` needs. */
export function blockShading(pass: Pass): string[] {
  const [width, height] = blockSize(pass);
  const gathered = gathersChroma(pass);
  const tiled = fitsChromaInWorkgroup(pass);
  const pixels = Array.from(
    { length: width * height },
    (_, i) => `storePixel(corner + vec2i(${i % width}, ${Math.floor(i / width)}));`,
  );
  return [
    `const BLOCK = vec2i(${width}, ${height});`,
    `const BLOCKS_PER_COLUMN = ${rowsPerInvocation(pass) / height};`,
    ...(gathered ? gatherChroma(pass.plan.format) : []),
    ...(tiled ? TILE_ACCESSORS : []),
    braces('fn prepareWorkgroup(corner: vec2i, index: i32)', tiled ? ['fitAllSites(corner, index);'] : []),
    braces('fn shadeBlock(corner: vec2i)', [...(gathered ? ['gatherCell(corner);'] : []), ...pixels]),
  ];
}
