import { copyBuffers, hasBufferPerPlane, viewPlanes } from '../formats/buffers.js';
import { sameItems } from '../memo.js';
import type { Table } from '../settings/rows.js';
import { FRAME, OPTIONS } from '../settings/table.js';
import type { Frame, PictureOptions } from '../types.js';
import { measure } from './measure.js';
import { type Plan, planFrame } from './plan.js';

/** A checked frame: its plan, and a view of each plane's bytes. */
export interface Job {
  plan: Plan;
  planes: Uint8Array[];
}

export type KeptFrame = Frame & { data: Uint8Array[] };

/** No list that is valid has more than four items. */
const LIST_PARTS = ['length', 0, 1, 2, 3];

/** Stand-ins for objects, whose parts follow them, since a caller may change one in place between frames. */
const [LIST, RECORD] = [Symbol(), Symbol()];

const rowsOf = (table: Table) =>
  Object.entries(table).map(([key, { shape, parts }]) => ({ key, parts: (shape === 'record' && parts) || LIST_PARTS }));

const [FRAME_ROWS, OPTION_ROWS] = [rowsOf(FRAME), rowsOf(OPTIONS)];

/** Adds the settings that are given to a list, so that two lists are the same if the settings are. */
function listInto(list: unknown[], rows: typeof FRAME_ROWS, settings: object): void {
  for (const { key, parts } of rows) {
    const value = (settings as Record<string, unknown>)[key];
    if (value === undefined) continue;
    if (typeof value !== 'object' || value === null) list.push(key, value);
    else {
      list.push(key, Array.isArray(value) ? LIST : RECORD);
      for (const part of parts) list.push((value as Record<string, unknown>)[part]);
    }
  }
}

let last: { inputs: unknown[]; plan: Plan } | undefined;

/**
 * The one place where a frame is checked. Back ends trust what it gives. A frame that is described as the last one was gets
 * the very same plan, by which they know that nothing but the bytes is new; unless a setting is to be found from those.
 */
export function prepare(frame: Frame, options: PictureOptions = {}, maxTextureSize?: number): Job {
  const buffers = frame && hasBufferPerPlane(frame) ? 'each' : 'one';
  const inputs: unknown[] = [buffers, maxTextureSize];
  if (frame) listInto(inputs, FRAME_ROWS, frame);
  listInto(inputs, OPTION_ROWS, options);
  if (!last || !sameItems(last.inputs, inputs))
    last = { inputs, plan: planFrame(frame, options, maxTextureSize, buffers) };
  const { plan } = last;
  const planes = viewPlanes(plan.format, frame, plan.layout);
  return { plan: measure(plan, planes), planes };
}

/** A job with bytes of its own. */
export const copyJob = ({ plan, planes }: Job, spent?: readonly Uint8Array[]): Job => ({
  plan,
  planes: copyBuffers(planes, spent),
});

/** A checked frame with bytes of its own. */
export function keepFrame(frame: Frame, job: Job, spent?: readonly Uint8Array[]): KeptFrame {
  const bytesPerLine = job.plan.layout.map((plane) => plane.bytesPerLine);
  return { ...frame, bytesPerLine, offsets: undefined, data: copyBuffers(job.planes, spent) };
}
