// Validates and plans a frame once, so that all the inspection tools can share the result.

import { type Job, prepareJob } from '../../renderer/plan/job.js';
import type { Plan } from '../../renderer/plan/plan.js';
import type { Settings } from '../../settings/table.js';
import type { Frame } from '../../types.js';

/** A job whose frame may be cut short. The inspection tools report only the bytes that came from the source. */
export interface InspectedJob extends Job {
  /**
   * For a frame that is cut short: the number of bytes at the start of its buffer that came from the file. The rest of
   * the buffer is filler.
   */
  presentBytes?: number | undefined;
}

/** A frame that has been validated and planned with one set of settings. */
export interface PreparedFrame extends InspectedJob {
  /** The frame together with its drawing options. */
  frame: Frame & Settings;
}

/** @throws {FrameError} if the frame cannot be drawn. */
export const prepareFrame = (frame: Frame & Settings, presentBytes?: number): PreparedFrame => ({
  frame,
  presentBytes,
  ...prepareJob(frame, frame),
});

/**
 * Returns the levels and gains in force, as numbers. Code that converts only a part of the frame needs these, because
 * `'auto'` would measure different values in that part.
 */
export const sensorSettings = ({ settings: { levels, whiteBalance } }: Plan) => ({
  levels: { black: levels.zero, white: levels.zero + levels.span },
  whiteBalance,
});
