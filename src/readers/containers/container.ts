// The types and helpers that all container readers share. In containers that have a header before each frame, the
// header and the frame's data together are called a packet.

import { checkFormatAndSize, describeFrame, frameLayout, planeExtent } from '../../formats/layout.js';
import type { Frame, FrameFormat } from '../../types.js';
import type { ByteReader } from '../byte-reader.js';
import { checkFrameBytes, SourceError } from '../errors.js';
import type { Planes } from '../fwht/planes.js';

/**
 * The number of consecutive buffers that may be too short for a frame. USB cameras occasionally deliver a short buffer,
 * mostly as they start. A longer run means that the format is wrong.
 */
export const MAX_SHORT_BUFFERS = 30;

/** One frame of a file. */
export interface ClipFrame {
  frame: Frame;
  /** The byte offset of each plane in the file. This is present only if every plane is stored uncompressed. */
  fileOffsets?: number[];
  /** The number of bytes missing from the end of a truncated frame. Only the `partial` hint allows such a frame. */
  missing?: number;
  /** Whether the frame was decoded from a lossy codec (FWHT). */
  lossy?: boolean;
}

/** The result of decoding a packet. */
export interface DecodedFrame extends ClipFrame {
  /** The reference planes of an FWHT frame, from which the next frame may be predicted. */
  planes?: Planes;
}

/**
 * The frames of a file. If they differ in length, the count and the warnings become more accurate as frames are read.
 */
export interface FrameSequence {
  /** The format of the first frame. In a recorded stream, later frames may have another format. */
  readonly format: FrameFormat;
  readonly frameRate?: number;
  /** The number of complete frames, which is at least 1. */
  readonly frameCount: number;
  /** This is `false` while `frameCount` is an estimate, which may be too high or too low. */
  readonly frameCountIsExact: boolean;
  /** Messages about problems that still leave frames to show, such as a truncated last frame. */
  readonly warnings: readonly string[];
  /**
   * Reads a frame, counting from 0. Calls may overlap. An index past the end rejects with the code `'no-such-frame'`.
   */
  frame(index: number): Promise<ClipFrame>;
}

/** The state of a parser between two packets. Together with a byte offset, it is enough to resume parsing there. */
export interface StreamState {
  format: FrameFormat;
  frameRate?: number;
  /** Warnings for the user about how the format was interpreted. */
  notes?: readonly string[];
}

/** One frame of a stream, parsed but not yet decoded. */
export interface Packet<State extends StreamState> {
  /** The state to pass to the parser for the next packet. */
  state: State;
  /** The decoded length of each memory plane, in bytes. */
  lengths: number[];
  /**
   * Only FWHT frames have this. It is 0 for a key frame, and otherwise the number of frames that must be decoded first.
   */
  framesSinceKey?: number;
  /**
   * Decodes the frame. The packet must have been parsed with `keepData`, and a predicted frame needs the `previous`
   * frame. If this throws, the following packets can still be parsed.
   */
  decode(previous?: DecodedFrame): DecodedFrame;
}

/**
 * Parses the next packet. If `keepData` is false, the frame's data is skipped and only the headers are read. Resolves
 * to `undefined` if the stream ends between packets.
 */
export type PacketParser<State extends StreamState> = (
  reader: ByteReader,
  state: State,
  keepData?: boolean,
) => Promise<Packet<State> | undefined>;

/** The bytes of one memory plane. */
export interface StoredPlane {
  bytes: Uint8Array;
  /** The plane's byte offset in the file. It is absent if the plane was stored compressed. */
  fileOffset?: number;
}

/**
 * Validates a format, checks it against the frame size limit, and returns its layout. `size` is the frame's full length
 * in bytes. `needed` is the length that drawing requires, which excludes the padding after the last row. `ends` has the
 * offset at which each plane's samples end, and `name` describes the frame for messages.
 */
export function measureFrame(format: FrameFormat) {
  const definition = checkFormatAndSize(format);
  const { planes, size } = frameLayout(format);
  const name = describeFrame(definition, format);
  checkFrameBytes(size, `A frame of ${name}`);
  const ends = planes.map(({ offset, size, bytesPerLine }, index) => {
    const plane = definition.planes[index];
    if (!plane || plane.tiling) return offset + size;
    return offset + size - bytesPerLine + planeExtent(plane, format.width, format.height).rowBytes;
  });
  return { name, planes, size, ends, needed: Math.max(...ends) };
}

/**
 * Whether buffers of these lengths can hold a frame. There is either one buffer for all planes or one for each plane.
 */
export function holdsFrame(format: FrameFormat, lengths: readonly number[]): boolean {
  const { planes, ends, needed } = measureFrame(format);
  if (lengths.length === 1) return lengths.every((length) => length >= needed);
  return planes.every(({ offset }, i) => (lengths[i] ?? 0) >= (ends[i] ?? 0) - offset + (format.offsets?.[i] ?? 0));
}

/** Builds a frame from either one buffer for all planes or one buffer for each plane. */
export function assembleFrame(format: FrameFormat, stored: readonly StoredPlane[]): ClipFrame {
  const [single] = stored.length === 1 ? stored : [];
  const frame = { ...format, data: single ? single.bytes : stored.map(({ bytes }) => bytes) };
  if (stored.some(({ fileOffset }) => fileOffset === undefined)) return { frame };
  const fileOffsets = single
    ? frameLayout(format).planes.map(({ offset }) => (single.fileOffset ?? 0) + offset)
    : stored.map(({ fileOffset = 0 }, index) => fileOffset + (format.offsets?.[index] ?? 0));
  return { frame, fileOffsets };
}

export function noSuchFrame(index: number, count: number, reason?: string): SourceError {
  const available = count === 1 ? '1 whole frame, number 0' : `${count} whole frames, 0 to ${count - 1}`;
  return new SourceError(
    'no-such-frame',
    `There is no frame ${index}: the file has ${available}.${reason ? ` ${reason}` : ''}`,
  );
}
