// Decodes the run-length coding of `v4l2-ctl --stream-to-host`. The coded data is a series of big-endian 32-bit words.
// Two values are markers, and every other word is copied to the output.

import { dataViewOf } from '../../util/bytes.js';
import { SourceError } from '../errors.js';

/** Marks a run. The next two words are the value to repeat and the length of the run in words. */
const RUN_MARKER = 0x02dead43;
/** Marks a repeated line. The next word is the number of extra copies, and the line's own coding follows. */
const REPEAT_LINE_MARKER = 0x02dead41;

const damaged = (cause: string) => new SourceError('malformed', `The frame's run-length coding is damaged: ${cause}.`);

/**
 * Fills `bytes` from `filled` to `end` with copies of the range from `start` to `filled`. Each copy doubles in length.
 */
function repeat(bytes: Uint8Array, start: number, filled: number, end: number): void {
  for (let offset = filled; offset < end; offset += offset - start) {
    bytes.copyWithin(offset, start, Math.min(offset, start + end - offset));
  }
}

/** Decodes one plane of `size` bytes. `lineBytes` is the length of a line, or 0 if the coder does not repeat lines. */
export function decodeRle(coded: Uint8Array, size: number, lineBytes: number): Uint8Array {
  if (coded.length % 4 || size % 4) throw damaged('its length is not a multiple of 4 bytes');
  const plane = new Uint8Array(size);
  const input = dataViewOf(coded);
  const output = dataViewOf(plane);
  let readOffset = 0;
  let writeOffset = 0;
  let repeatedLine: { start: number; copies: number } | undefined;

  function readWord(): number {
    if (readOffset === coded.length) throw damaged('it ends within a run');
    readOffset += 4;
    return input.getUint32(readOffset - 4);
  }

  /** Reserves the next `length` bytes of the output, and returns their offset. */
  function reserve(length: number): number {
    if (length > size - writeOffset) throw damaged(`it decodes to more than the plane's ${size} bytes`);
    writeOffset += length;
    return writeOffset - length;
  }

  while (readOffset < coded.length) {
    const word = readWord();
    if (word === REPEAT_LINE_MARKER && lineBytes > 0) {
      if (repeatedLine) throw damaged('a repeated line contains another');
      repeatedLine = { start: writeOffset, copies: readWord() };
    } else if (word === RUN_MARKER) {
      const pattern = readWord();
      const start = reserve(4 * readWord());
      if (writeOffset > start) output.setUint32(start, pattern);
      repeat(plane, start, start + 4, writeOffset);
    } else {
      output.setUint32(reserve(4), word);
    }
    if (repeatedLine && writeOffset >= repeatedLine.start + lineBytes) {
      if (writeOffset > repeatedLine.start + lineBytes) throw damaged('a run crosses the end of a repeated line');
      const filled = reserve(lineBytes * repeatedLine.copies);
      repeat(plane, repeatedLine.start, filled, writeOffset);
      repeatedLine = undefined;
    }
  }
  if (writeOffset < size || repeatedLine) throw damaged(`it stops after ${writeOffset} of the plane's ${size} bytes`);
  return plane;
}
