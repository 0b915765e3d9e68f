import { dataViewOf } from '../../util/bytes.js';
import { SourceError } from '../errors.js';

/** Then a word, and how many times it comes. */
const RUN = 0x02dead43;
/** Then how many more times the next line comes. */
const REPEAT_LINE = 0x02dead41;

const damaged = (cause: string) => new SourceError('malformed', `The frame's run-length coding is damaged: ${cause}.`);

/** Fills `bytes` up to `end` with copies of what lies from `start` to `filled`, doubling at each step. */
function repeat(bytes: Uint8Array, start: number, filled: number, end: number): void {
  for (let at = filled; at < end; at += at - start) bytes.copyWithin(at, start, Math.min(at, start + end - at));
}

/** Undoes v4l2-ctl's run-length coding of one plane of `size` bytes. `line` is 0 where lines are not repeated. */
export function decodeRle(coded: Uint8Array, size: number, line: number): Uint8Array {
  if (coded.length % 4 || size % 4) throw damaged('it is not in whole words');
  const plane = new Uint8Array(size);
  const input = dataViewOf(coded);
  const output = dataViewOf(plane);
  let from = 0;
  let to = 0;
  let pending: { start: number; copies: number } | undefined;

  function next(): number {
    if (from === coded.length) throw damaged('it ends within a run');
    from += 4;
    return input.getUint32(from - 4);
  }

  function grow(length: number): number {
    if (length > size - to) throw damaged(`it gives more than the plane's ${size} bytes`);
    to += length;
    return to - length;
  }

  while (from < coded.length) {
    const word = next();
    if (word === REPEAT_LINE && line > 0) {
      if (pending) throw damaged('a repeated line holds another');
      pending = { start: to, copies: next() };
    } else if (word === RUN) {
      const pattern = next();
      const start = grow(4 * next());
      if (to > start) output.setUint32(start, pattern);
      repeat(plane, start, start + 4, to);
    } else {
      output.setUint32(grow(4), word);
    }
    if (pending && to >= pending.start + line) {
      if (to > pending.start + line) throw damaged('a run crosses the end of a repeated line');
      const filled = grow(line * pending.copies);
      repeat(plane, pending.start, filled, to);
      pending = undefined;
    }
  }
  if (to < size || pending) throw damaged(`it stops after ${to} of the plane's ${size} bytes`);
  return plane;
}
