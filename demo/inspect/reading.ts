import { type Job, prepare } from '../../src/plan/job.js';
import type { Fields } from '../../src/sources/fields.js';
import type { Frame } from '../../src/types.js';

/** Some bytes under one set of settings, checked: what every instrument looks at. */
export interface Reading extends Job {
  /** The options are in it too. */
  frame: Frame & Fields;
}

/** @throws {FrameError} if the frame cannot be drawn. */
export const read = (frame: Frame & Fields): Reading => ({ frame, ...prepare(frame, frame) });
