import { mustBe } from '../errors.js';
import { parseWhole } from './flags.js';

/** Frames `first` to `last`, which is `Infinity` for all the rest. */
export interface FrameRange {
  first: number;
  last: number;
}

export interface RangeFlags {
  frame?: string;
  frames?: string;
}

const RANGE = /^(\d+)-(\d*)$/;

/** What `--frame` or `--frames` chooses, if either is given. */
export function parseRange({ frame, frames }: RangeFlags): FrameRange | undefined {
  if (frame !== undefined) {
    if (RANGE.test(frame)) throw new Error(`--frame takes one number. For several frames, give --frames ${frame}.`);
    const index = parseWhole('--frame', frame);
    return { first: index, last: index };
  }
  if (frames === undefined) return undefined;
  if (/^[1-9]\d*$/.test(frames)) {
    const count = parseWhole('--frames', frames);
    throw new Error(
      `--frames takes a range. Give --frames 0-${count - 1} for that many, or --frame ${count} for that one.`,
    );
  }
  const [, from, to] = RANGE.exec(frames) ?? [];
  if (!from) throw mustBe('bad-option', '--frames', 'FIRST-LAST, counted from 0, or FIRST- for all the rest', frames);
  const first = parseWhole('--frames', from);
  const last = to ? parseWhole('--frames', to) : Infinity;
  if (last < first) throw new Error(`--frames ${frames} ends before it starts.`);
  return { first, last };
}
