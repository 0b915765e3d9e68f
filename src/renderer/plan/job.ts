import { copyBuffers, hasBufferPerPlane, viewPlanes } from '../../formats/buffers.js';
import { rememberSettings } from '../../settings/remember.js';
import { FRAME, OPTIONS } from '../../settings/table.js';
import type { Frame, PictureOptions } from '../../types.js';
import { resolveAutoSettings } from './auto-adjust.js';
import { type Plan, planFrame } from './plan.js';

/** A checked frame: its plan, and a view of each plane's bytes. */
export interface Job {
  plan: Plan;
  planes: Uint8Array[];
  /** The planes of the frame before, in the same layout. They are needed only if an operation names them as inputs. */
  previous?: Uint8Array[];
}

export type OwnedFrame = Frame & { data: Uint8Array[] };

interface CachedPlan {
  plan: Plan;
  buffers: 'one' | 'each';
  maxTextureSize: number | undefined;
  isSameFrame(frame: Frame): boolean;
  isSameOptions(options: PictureOptions): boolean;
}

let last: CachedPlan | undefined;

function planOrReuse(frame: Frame, options: PictureOptions, maxTextureSize?: number): Plan {
  const buffers = frame && hasBufferPerPlane(frame) ? 'each' : 'one';
  if (frame && last?.buffers === buffers && last.maxTextureSize === maxTextureSize) {
    if (last.isSameFrame(frame) && last.isSameOptions(options)) return last.plan;
  }
  const plan = planFrame(frame, options, maxTextureSize, buffers);
  last = {
    plan,
    buffers,
    maxTextureSize,
    isSameFrame: rememberSettings(FRAME, frame),
    isSameOptions: rememberSettings(OPTIONS, options),
  };
  return plan;
}

/**
 * Checks a frame and plans its picture. This is the only check: back ends trust the result. A frame with the same settings as
 * the last one gets the same `Plan` object, by which back ends know that only the bytes are new. Automatic levels and gains
 * are the exception, because they follow from the bytes.
 */
export function prepareJob(frame: Frame, options: PictureOptions = {}, maxTextureSize?: number): Job {
  const plan = planOrReuse(frame, options, maxTextureSize);
  const planes = viewPlanes(plan.format, frame, plan.layout);
  return { plan: resolveAutoSettings(plan, planes), planes };
}

/** A job with bytes of its own. */
export const copyJob = ({ plan, planes, previous }: Job, reusable?: readonly Uint8Array[]): Job => ({
  plan,
  planes: copyBuffers(planes, reusable),
  previous: previous && copyBuffers(previous),
});

/** A checked frame with bytes of its own. */
export function copyFrame(frame: Frame, job: Job, reusable?: readonly Uint8Array[]): OwnedFrame {
  const bytesPerLine = job.plan.layout.map((plane) => plane.bytesPerLine);
  return { ...frame, bytesPerLine, offsets: undefined, data: copyBuffers(job.planes, reusable) };
}
