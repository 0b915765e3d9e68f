// The frame parser that NPY, PGM, PPM and raspiraw files share. Each of them is a header followed by an array of
// samples, and files of one kind can be joined end to end.

import { requireFormat, settingsImpliedByName } from '../../formats/lookup.js';
import { BE16 } from '../../formats/packings.js';
import type { FrameFormat } from '../../types.js';
import { latin1 } from '../../util/bytes.js';
import { type ByteReader, truncatedError } from '../byte-reader.js';
import { malformed, SourceError } from '../errors.js';
import type { Hints } from '../hints.js';
import { assembleFrame, type PacketParser, type StreamState } from './container.js';

/** The frames that one header describes. */
export interface FrameArray extends StreamState {
  frameCount: number;
  frameBytes: number;
  /** The bytes that a frame must have, if the padding at its end may be missing. */
  minFrameBytes?: number;
  /** Returns a converted copy of a frame's bytes, if the file does not store the samples as `format` does. */
  convert?(bytes: Uint8Array): Uint8Array;
  /** Returns a frame's bytes from memory. Only an array whose frames had to be read with the header has this. */
  loadedFrame?(index: number): Uint8Array;
}

/** A kind of file that holds arrays. */
export interface ArrayFile {
  /** The name of the header in messages. */
  name: string;
  /** The bytes that start every header, as Latin-1 text. */
  magic: string;
  /** Reads the rest of a header after `magic`. `length` is the number of bytes in the whole file, if that is known. */
  readHeader(reader: ByteReader, hints: Hints, length?: number): Promise<FrameArray>;
}

export interface ArrayState extends FrameArray {
  /** The offset of the first byte after the array. */
  end: number;
  /** The number of frames that have been taken from `loadedFrame`. */
  taken: number;
}

/**
 * Returns the conversion of big-endian words to the little-endian ones that formats have. A format that is itself
 * big-endian, such as Y16_BE, needs none.
 */
export function fromBigEndian(
  { pixelFormat, packing }: FrameFormat,
  wordBytes: number,
): Pick<FrameArray, 'convert' | 'notes'> {
  const isBigEndian =
    requireFormat(pixelFormat).planes[0]?.packing === BE16 ||
    settingsImpliedByName(pixelFormat).packing === 'big-endian';
  if (wordBytes === 1 || isBigEndian) return {};
  function convert(bytes: Uint8Array): Uint8Array {
    const swapped = new Uint8Array(bytes.length);
    const lastByte = wordBytes - 1;
    for (let i = 0; i < bytes.length; i++) swapped[i] = bytes[i ^ lastByte] ?? 0;
    return swapped;
  }
  // The packing stays in effect, because it repairs a file that a program wrote in the wrong byte order.
  const note = "The file's header already says big-endian, so the packing big-endian reads it as little-endian.";
  return packing === 'big-endian' ? { convert, notes: [note] } : { convert };
}

const isWhitespace = (text: string) => /^[\t-\r ]$/.test(text);

/** Reads the first header, and returns the state and the parser with which to read the frames. */
export async function openArrays(file: ArrayFile, firstReader: ByteReader, hints: Hints, length?: number) {
  async function readHeader(reader: ByteReader): Promise<ArrayState | undefined> {
    let magic: string;
    // Some programs end each image with a line break.
    do magic = latin1(await reader.read(1));
    while (isWhitespace(magic));
    if (!magic) return undefined;
    const start = reader.position - 1;
    magic += latin1(await reader.read(file.magic.length - 1));
    if (magic !== file.magic) {
      throw malformed(`The data goes on at byte ${start}, but no ${file.name} starts there.`);
    }
    const array = await file.readHeader(reader, hints, length);
    const unreadBytes = array.loadedFrame ? 0 : array.frameCount * array.frameBytes;
    return { ...array, end: reader.position + unreadBytes, taken: 0 };
  }

  const parse: PacketParser<ArrayState> = async (reader, previous, keepData = true) => {
    const isFinished = previous.loadedFrame ? previous.taken === previous.frameCount : reader.position >= previous.end;
    const state = isFinished ? await readHeader(reader) : previous;
    if (!state) return undefined;
    const { format, frameBytes, minFrameBytes = frameBytes, convert, loadedFrame, taken } = state;
    const frameOf = (bytes: Uint8Array, fileOffset?: number) =>
      assembleFrame(format, [convert ? { bytes: convert(bytes) } : { bytes, fileOffset }]);
    if (loadedFrame) {
      return {
        state: { ...state, taken: taken + 1 },
        lengths: [frameBytes],
        decode: () => frameOf(loadedFrame(taken)),
      };
    }
    const fileOffset = reader.position;
    const bytes = keepData ? await reader.read(frameBytes) : new Uint8Array();
    const found = keepData ? bytes.length : await reader.skip(frameBytes);
    if (found < minFrameBytes) throw truncatedError('a frame', found, frameBytes);
    const next = found < frameBytes ? { ...state, end: reader.position } : state;
    return { state: next, lengths: [found], decode: () => frameOf(bytes, fileOffset) };
  };

  const state = await readHeader(firstReader);
  if (!state) throw new SourceError('too-short', `The data ends before the ${file.name}.`);
  return { state, parse };
}
