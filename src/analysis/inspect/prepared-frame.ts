import { type Job, prepareJob } from '../../renderer/plan/job.js';
import type { Plan } from '../../renderer/plan/plan.js';
import type { Settings } from '../../settings/table.js';
import type { Frame } from '../../types.js';

/** Some bytes under one set of settings, checked: what every instrument looks at. */
export interface PreparedFrame extends Job {
  /** The options are in it too. */
  frame: Frame & Settings;
}

/** @throws {FrameError} if the frame cannot be drawn. */
export const prepareFrame = (frame: Frame & Settings): PreparedFrame => ({ frame, ...prepareJob(frame, frame) });

/** The levels and gains in force, as numbers: `'auto'` would find others in a part of the frame. */
export const sensorSettings = ({ settings: { levels, whiteBalance } }: Plan) => ({
  levels: { black: levels.zero, white: levels.zero + levels.span },
  whiteBalance,
});
