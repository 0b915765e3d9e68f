// What a program gains as a compute shader, whose invocations shade blocks of pixels.

import type { Format } from '../../formats/format.js';
import { blockGrid, blockSize, columnRows, fitsTile, gathersChroma } from '../plan/blocks.js';
import type { Pass } from '../plan/passes.js';
import { planeName } from '../plan/resources.js';
import { braces } from './dialect.js';
import { siteAccessor } from './guided-chroma.js';
import { uniform } from './uniforms.js';
import { WGSL } from './wgsl-dialect.js';

export const BLOCK_UNIFORMS = [
  uniform('ivec4', 'turn', 'where across and down go, in the target', ({ orientation }) => [orientation.flat()]),
  uniform('ivec4', 'blocks', "the first block's corner", (pass) => [blockGrid(pass).corner]),
];

/** `gatherCb(at)` and `gatherCr(at)` read the four samples around a point, which then replace the linear sampler. */
const gatherChroma = ({ components }: Format) => [
  WGSL.fn('vec2', 'chromaSampled', { p: 'ivec2', field: 'int' }, ['return chromaInCell(p, field);']),
  ...components
    .slice(1, 3)
    .map(({ plane, columns }, i) =>
      WGSL.fn('vec4', i ? 'gatherCr' : 'gatherCb', { at: 'vec2' }, [
        `return textureGather(${columns[0]}, ${planeName(plane.index)}, bilinear, at);`,
      ]),
    ),
];

/** The guided filter's steps find their results in workgroup memory, and not in a texture. */
const FROM_TILE = [
  siteAccessor(WGSL, 'measuredAt', 'measuredTile[inTile(site)]'),
  siteAccessor(WGSL, 'fitAt', 'fitTile[inTile(site) - TILE.x]'),
];

/** `shadeBlock(corner)`, unrolled, and what it needs. */
export function blockShading(pass: Pass): string[] {
  const [width, height] = blockSize(pass);
  const gathered = gathersChroma(pass);
  const tiled = fitsTile(pass);
  const pixels = Array.from(
    { length: width * height },
    (_, i) => `put(corner + vec2i(${i % width}, ${Math.floor(i / width)}));`,
  );
  return [
    `const BLOCK = vec2i(${width}, ${height});`,
    `const COLUMN = ${columnRows(pass) / height};`,
    ...(gathered ? gatherChroma(pass.plan.format) : []),
    ...(tiled ? FROM_TILE : []),
    braces('fn prepareWorkgroup(corner: vec2i, index: i32)', tiled ? ['fitWholeTile(corner, index);'] : []),
    braces('fn shadeBlock(corner: vec2i)', [...(gathered ? ['gatherCell(corner);'] : []), ...pixels]),
  ];
}
