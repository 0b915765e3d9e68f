// The frame that an element keeps, and how its attributes apply to that.

import { copyBuffers, listBuffers } from '../formats/buffers.js';
import { copyFrame, type Job, prepareJob } from '../renderer/plan/job.js';
import { type Plan, planFrame } from '../renderer/plan/plan.js';
import { applySettings, layoutSettingsOf, withOverrides } from '../settings/merge.js';
import type { Settings } from '../settings/table.js';
import type { Reduction } from '../stream/client/client.js';
import type { DrawOptions, Frame, FrameFormat, PictureOptions } from '../types.js';

/** A frame, or only its bytes, whose layout the attributes give. */
export type Given = Partial<FrameFormat> & Pick<Frame, 'data'>;

/** A frame as it was before the attributes were applied. */
export interface Input<Data extends Given['data'] = Given['data']> {
  frame: Given & { data: Data };
  options?: DrawOptions | undefined;
  /** A live frame that the bridge has cut down. It has the attributes in it already. */
  excerpt?: Reduction | undefined;
}

const isBare = (frame: Given) => frame?.pixelFormat === undefined;

/** @throws {FrameError} if it cannot be drawn under these settings. */
export function jobOf({ frame, options, excerpt: reduction }: Input, settings: Settings, limit?: number): Job {
  const drawing = withOverrides<PictureOptions>(settings, options);
  if (reduction) return prepareJob(frame as Frame, { ...drawing, ...reduction.measured }, limit);
  const laidOut = isBare(frame) ? withOverrides<Given>(layoutSettingsOf(settings) as Given, frame) : frame;
  return prepareJob(applySettings(laidOut as Frame, settings), drawing, limit);
}

/** The same with bytes of its own, in the memory of the one that is `spent` where that fits. `job` is its checked form. */
export function keep(input: Input, job: Job, reusable: Input<Uint8Array[]> | undefined): Input<Uint8Array[]> {
  const { frame } = input;
  const memory = reusable?.frame.data;
  // Other attributes may want other bytes of it.
  if (isBare(frame)) return { ...input, frame: { ...frame, data: copyBuffers(listBuffers(frame), memory) } };
  return { ...input, frame: copyFrame(frame as Frame, job, memory) };
}

/** The plan of the picture that a job stands for. */
export const wholePlan = ({ excerpt: reduction }: Input, job: Job, settings: Settings): Plan =>
  reduction ? planFrame(applySettings(reduction.source, settings)) : job.plan;
