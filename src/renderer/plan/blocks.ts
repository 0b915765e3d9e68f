// Divides a pass among the invocations of a WebGPU compute shader. Each invocation shades a column of blocks. A block
// is either one pixel or a group of pixels that lie between the same chroma samples. The blocks of one workgroup form a
// tile.

import { findOperation } from './operations.js';
import { filtersPerTexel, type Pass } from './passes.js';

/** The number of invocations in a workgroup, which lie side by side. The shaders in `shaders/` assume this number. */
const WORKGROUP_SIZE = 64;

const chromaMethod = ({ operations }: Pass) => findOperation(operations, 'upsampleChroma')?.gpuMethod;

/** Returns whether an invocation reads the four chroma samples around a block once, for all the block's pixels. */
export const gathersChroma = (pass: Pass) => chromaMethod(pass) === 'sampler' && pass.plan.fieldLayout.mode === 'frame';

/** Returns whether each workgroup computes the guided chroma filter's fits for its own tile, with no pre-passes. */
export const fitsChromaInWorkgroup = (pass: Pass) => chromaMethod(pass) === 'workgroup';

/**
 * The number of rows of blocks in a tile of the guided filter. A taller tile would not fit in the 16 KiB of workgroup
 * memory that every device has.
 */
const TILE_ROWS = 4;

/** Returns the width and height of a block, in pixels. */
export const blockSize = (pass: Pass): readonly [number, number] =>
  gathersChroma(pass) || fitsChromaInWorkgroup(pass) ? pass.plan.format.divisors : [1, 1];

/**
 * Returns the number of pixel rows that one invocation shades. A filter pass gets fewer, because each of its rows reads
 * several source rows, and because a small view still needs enough invocations to keep the GPU busy.
 */
export function rowsPerInvocation(pass: Pass): number {
  if (fitsChromaInWorkgroup(pass)) return TILE_ROWS * blockSize(pass)[1];
  if (pass.kind !== 'filter') return 16;
  return filtersPerTexel(pass) ? 1 : Math.floor(16 / Math.max(...pass.triangles.map(({ taps }) => taps)));
}

/** Returns the position of the first block in the picture, and the number of workgroups that cover the pass's area. */
export function blockGrid(pass: Pass) {
  const { plan, area } = pass;
  const planAxis = (axis: 0 | 1, first: number, length: number) => {
    const size = blockSize(pass)[axis];
    // A block starts at a chroma sample, or at the first pixel after one.
    const phase = Math.ceil(-plan.samplingBounds[0].chroma[axis].offset * size);
    const corner = size * Math.floor((first - phase) / size) + phase;
    return [
      corner,
      Math.ceil((first + length - corner) / (axis ? rowsPerInvocation(pass) : WORKGROUP_SIZE * size)),
    ] as const;
  };
  const x = planAxis(0, area.x, area.width);
  const y = planAxis(1, area.y, area.height);
  return { corner: [x[0], y[0]], workgroups: [x[1], y[1]] } as const;
}
