import type { Pass } from './passes.js';

/** The invocations in a workgroup, side by side. */
const WORKGROUP = 64;

/** Whether a compute invocation gathers the four chroma samples around its block, for all its pixels to share. */
export const gathersChroma = ({ task, plan: { steps } }: Pass) =>
  task === 'convert' && steps.sampler && steps.scan === 'frame';

/** The pixels that a compute invocation shades at a time: where chroma is gathered, all those between four samples. */
export const blockSize = (pass: Pass): readonly [number, number] =>
  gathersChroma(pass) ? pass.plan.format.divisors : [1, 1];

/** The rows that an invocation goes down. A filter's stand for several each, and a small view needs enough invocations. */
export const columnRows = (pass: Pass) =>
  Math.floor(16 / (pass.task === 'filter' ? Math.max(...pass.triangles.map(({ taps }) => taps)) : 1));

/** The blocks that cover a pass's viewport: the first one's corner in the picture, and the workgroups that they take. */
export function blockGrid(pass: Pass) {
  const { plan, origin, viewport } = pass;
  const along = (axis: 0 | 1, start: number, length: number) => {
    const size = blockSize(pass)[axis];
    const first = origin[axis] + start;
    // A block starts at a chroma sample, or at the first pixel after one.
    const phase = Math.ceil(-plan.windows[0].chroma[axis].offset * size);
    const corner = size * Math.floor((first - phase) / size) + phase;
    return [corner, Math.ceil((first + length - corner) / (axis ? columnRows(pass) : WORKGROUP * size))] as const;
  };
  const [x, y] = [along(0, viewport.x, viewport.width), along(1, viewport.y, viewport.height)];
  return { corner: [x[0], y[0]], workgroups: [x[1], y[1]] } as const;
}
