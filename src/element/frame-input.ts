// The element stores its current frame as it was received, so that it can redraw the frame when an attribute changes.
// This file copies that frame, and combines it with the attributes to make a job.

import { copyBuffers, listBuffers } from '../formats/buffers.js';
import { copyFrame, type Job, prepareJob } from '../renderer/plan/job.js';
import { type Plan, planFrame } from '../renderer/plan/plan.js';
import { applySettings, layoutSettingsOf, withOverrides } from '../settings/merge.js';
import type { Settings } from '../settings/table.js';
import type { Reduction } from '../stream/client/client.js';
import type { DrawOptions, Frame, FrameFormat, PictureOptions } from '../types.js';

/** A complete frame, or an object with only `data`, in which case the element's attributes supply the layout. */
export type FrameOrBytes = Partial<FrameFormat> & Pick<Frame, 'data'>;

/** A frame and its draw options as the element received them, before the attributes are applied. */
export interface FrameInput<Data extends FrameOrBytes['data'] = FrameOrBytes['data']> {
  frame: FrameOrBytes & { data: Data };
  options?: DrawOptions | undefined;
  /**
   * Present if the server cropped or downscaled this live frame. The server has then already applied the attributes.
   */
  reduction?: Reduction | undefined;
}

const lacksFormat = (frame: FrameOrBytes) => frame?.pixelFormat === undefined;

/**
 * Applies the settings from the element's attributes to a frame, and prepares the job that draws it.
 *
 * @throws {FrameError} if the frame cannot be drawn with these settings.
 */
export function prepareInputJob(input: FrameInput, settings: Settings, maxTextureSize?: number): Job {
  const { frame, reduction } = input;
  const options = withOverrides<PictureOptions>(settings, input.options);
  if (reduction) return prepareJob(frame as Frame, { ...options, ...reduction.measured }, maxTextureSize);
  const withLayout = lacksFormat(frame)
    ? withOverrides<FrameOrBytes>(layoutSettingsOf(settings) as FrameOrBytes, frame)
    : frame;
  return prepareJob(applySettings(withLayout as Frame, settings), options, maxTextureSize);
}

/**
 * Returns a copy of `input` that owns its bytes. `job` must have been prepared from `input`. The buffers of `reusable`
 * are overwritten where they fit, which saves an allocation for each frame.
 */
export function copyInput(
  input: FrameInput,
  job: Job,
  reusable: FrameInput<Uint8Array[]> | undefined,
): FrameInput<Uint8Array[]> {
  const { frame } = input;
  const buffers = reusable?.frame.data;
  // Without a format, all of the data is copied, because other layout attributes may need bytes that this job does not.
  if (lacksFormat(frame)) return { ...input, frame: { ...frame, data: copyBuffers(listBuffers(frame), buffers) } };
  return { ...input, frame: copyFrame(frame as Frame, job, buffers) };
}

/** Returns the plan of the frame before any reduction. That plan determines the element's size on the page. */
export const fullFramePlan = ({ reduction }: FrameInput, job: Job, settings: Settings): Plan =>
  reduction ? planFrame(applySettings(reduction.source, settings)) : job.plan;
