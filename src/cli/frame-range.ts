// Parses the `--frame` and `--frames` flags of `convert`.

import { mustBe } from '../errors.js';
import { parseIntegerFlag } from './flags.js';

/** An inclusive range of frame numbers. `last` is `Infinity` if the range runs to the end of the input. */
export interface FrameRange {
  first: number;
  last: number;
}

export interface RangeFlags {
  frame?: string;
  frames?: string;
}

const RANGE = /^(\d+)-(\d*)$/;

/** Returns the range that `--frame` or `--frames` selects, or `undefined` if neither is present. */
export function parseRange({ frame, frames }: RangeFlags): FrameRange | undefined {
  if (frame !== undefined) {
    if (RANGE.test(frame)) throw new Error(`--frame takes one number. For several frames, use --frames ${frame}.`);
    const index = parseIntegerFlag('--frame', frame);
    return { first: index, last: index };
  }
  if (frames === undefined) return undefined;
  if (/^[1-9]\d*$/.test(frames)) {
    const count = parseIntegerFlag('--frames', frames);
    throw new Error(
      `--frames takes a range. Use --frames 0-${count - 1} for the first ${count}, ` +
        `or --frame ${count} for frame ${count} alone.`,
    );
  }
  const [, from, to] = RANGE.exec(frames) ?? [];
  if (!from)
    throw mustBe('bad-option', '--frames', 'FIRST-LAST, counted from 0, or FIRST- to continue to the end', frames);
  const first = parseIntegerFlag('--frames', from);
  const last = to ? parseIntegerFlag('--frames', to) : Infinity;
  if (last < first) throw new Error(`--frames ${frames} ends before it starts.`);
  return { first, last };
}
