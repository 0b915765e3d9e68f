import { type Job, prepare } from '../plan/job.js';
import type { Settings } from '../settings/table.js';
import type { Frame } from '../types.js';

/** Some bytes under one set of settings, checked: what every instrument looks at. */
export interface Reading extends Job {
  /** The options are in it too. */
  frame: Frame & Settings;
}

/** @throws {FrameError} if the frame cannot be drawn. */
export const read = (frame: Frame & Settings): Reading => ({ frame, ...prepare(frame, frame) });
