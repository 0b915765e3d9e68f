import { findOperation } from './operations.js';
import { filtersExactly, type Pass } from './passes.js';

/** The invocations in a workgroup, side by side. */
const WORKGROUP = 64;

const chromaMethod = ({ operations }: Pass) => findOperation(operations, 'upsampleChroma')?.gpuMethod;

/** Whether a compute invocation gathers the four chroma samples around its block, for all its pixels to share. */
export const gathersChroma = (pass: Pass) => chromaMethod(pass) === 'sampler' && pass.plan.fieldLayout.mode === 'frame';

/** Whether a workgroup computes the guided filter's fits for its own tile. */
export const fitsTile = (pass: Pass) => chromaMethod(pass) === 'workgroup';

/** The rows of blocks in such a tile. With more, it would not fit in the 16 KiB of workgroup memory that every device has. */
const TILE_ROWS = 4;

/** The pixels that a compute invocation shades at a time: where they share chroma, all those between four samples. */
export const blockSize = (pass: Pass): readonly [number, number] =>
  gathersChroma(pass) || fitsTile(pass) ? pass.plan.format.divisors : [1, 1];

/** The rows that an invocation goes down. A filter's stand for several each, and a small view needs enough invocations. */
export function columnRows(pass: Pass): number {
  if (fitsTile(pass)) return TILE_ROWS * blockSize(pass)[1];
  if (pass.kind !== 'filter') return 16;
  return filtersExactly(pass) ? 1 : Math.floor(16 / Math.max(...pass.triangles.map(({ taps }) => taps)));
}

/** The blocks that cover a pass's area: the first one's corner in the picture, and the workgroups that they take. */
export function blockGrid(pass: Pass) {
  const { plan, area } = pass;
  const along = (axis: 0 | 1, first: number, length: number) => {
    const size = blockSize(pass)[axis];
    // A block starts at a chroma sample, or at the first pixel after one.
    const phase = Math.ceil(-plan.samplingBounds[0].chroma[axis].offset * size);
    const corner = size * Math.floor((first - phase) / size) + phase;
    return [corner, Math.ceil((first + length - corner) / (axis ? columnRows(pass) : WORKGROUP * size))] as const;
  };
  const x = along(0, area.x, area.width);
  const y = along(1, area.y, area.height);
  return { corner: [x[0], y[0]], workgroups: [x[1], y[1]] } as const;
}
