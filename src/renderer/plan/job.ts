// Turns a caller's frame into a job, which is the validated form that the back ends draw. The most recent plan is
// cached, because consecutive frames usually have the same settings.

import { copyBuffers, hasBufferPerPlane, viewPlanes } from '../../formats/buffers.js';
import { rememberSettings } from '../../settings/remember.js';
import { FRAME, OPTIONS } from '../../settings/table.js';
import type { Frame, PictureOptions } from '../../types.js';
import { resolveAutoSettings } from './auto-adjust.js';
import { type Plan, planFrame } from './plan.js';

/** A validated frame: its plan, and a view of each plane's bytes. */
export interface Job {
  plan: Plan;
  planes: Uint8Array[];
  /** The planes of the previous frame, in the same layout. They are needed only if an operation has them as inputs. */
  previous?: Uint8Array[];
}

/** A frame whose planes are private copies, so that the caller may reuse the original buffers. */
export type OwnedFrame = Frame & { data: Uint8Array[] };

interface CachedPlan {
  plan: Plan;
  buffers: 'one' | 'each';
  maxTextureSize: number | undefined;
  isSameFrame(frame: Frame): boolean;
  isSameOptions(options: PictureOptions): boolean;
}

let lastPlan: CachedPlan | undefined;

function planOrReuse(frame: Frame, options: PictureOptions, maxTextureSize?: number): Plan {
  const buffers = frame && hasBufferPerPlane(frame) ? 'each' : 'one';
  if (frame && lastPlan?.buffers === buffers && lastPlan.maxTextureSize === maxTextureSize) {
    if (lastPlan.isSameFrame(frame) && lastPlan.isSameOptions(options)) return lastPlan.plan;
  }
  const plan = planFrame(frame, options, maxTextureSize, buffers);
  lastPlan = {
    plan,
    buffers,
    maxTextureSize,
    isSameFrame: rememberSettings(FRAME, frame),
    isSameOptions: rememberSettings(OPTIONS, options),
  };
  return plan;
}

/**
 * Validates a frame and plans its picture. The back ends trust the result and validate nothing themselves.
 *
 * A frame with the same settings as the previous one gets the same `Plan` object, which tells the back ends that only
 * the bytes are new. Frames with automatic levels or gains get a new plan each time, because those values depend on the
 * bytes.
 */
export function prepareJob(frame: Frame, options: PictureOptions = {}, maxTextureSize?: number): Job {
  const plan = planOrReuse(frame, options, maxTextureSize);
  const planes = viewPlanes(plan.format, frame, plan.layout);
  return { plan: resolveAutoSettings(plan, planes), planes };
}

/** Copies a job with its bytes. The planes are copied into any `reusable` buffers that have the right length. */
export const copyJob = ({ plan, planes, previous }: Job, reusable?: readonly Uint8Array[]): Job => ({
  plan,
  planes: copyBuffers(planes, reusable),
  previous: previous && copyBuffers(previous),
});

/** Copies a validated frame with its bytes, into one buffer per plane. */
export function copyFrame(frame: Frame, job: Job, reusable?: readonly Uint8Array[]): OwnedFrame {
  const bytesPerLine = job.plan.layout.map((plane) => plane.bytesPerLine);
  return { ...frame, bytesPerLine, offsets: undefined, data: copyBuffers(job.planes, reusable) };
}
