import { checkFormatAndSize, describeFrame, frameLayout, planeExtent } from '../../formats/layout.js';
import type { Frame, FrameFormat } from '../../types.js';
import type { ByteReader } from '../byte-reader.js';
import { checkFrameBytes, SourceError } from '../errors.js';
import type { Planes } from '../fwht/planes.js';

/** USB cameras give a short buffer now and then, mostly as they start. More in a row mean a wrong format. */
export const MAX_SHORT_BUFFERS = 30;

/** One frame of a file. */
export interface ClipFrame {
  frame: Frame;
  /** Where each plane starts in the file, when all are stored uncompressed. */
  fileOffsets?: number[];
  /** With `partial`: how many of its last bytes are not in the file. */
  missing?: number;
  /** Whether it has been through a lossy codec. */
  lossy?: boolean;
}

/** A frame as its packet gives it. */
export interface Decoded extends ClipFrame {
  /** For a lossy frame: what the next may be predicted from. */
  planes?: Planes;
}

/** A file's frames. Where they differ in length, the count and the warnings firm up as frames are read. */
export interface Frames {
  /** The first frame's. A recorded stream may change it later. */
  readonly format: FrameFormat;
  readonly frameRate?: number;
  /** Whole frames; at least 1. */
  readonly frameCount: number;
  /** `false` while `frameCount` is an estimate, which may be too high or too low. */
  readonly frameCountIsExact: boolean;
  /** What is odd but leaves frames to show, such as a last frame that is cut off. */
  readonly warnings: readonly string[];
  /** Counts from 0. Calls may overlap. Past the end it rejects with `'no-such-frame'`. */
  frame(index: number): Promise<ClipFrame>;
}

/** What a stream has said so far, which is all that is needed to read on from a frame's start. */
export interface StreamState {
  format: FrameFormat;
  frameRate?: number;
  /** What the user should know of how the format was taken. */
  notes?: readonly string[];
}

/** One frame of a stream, parsed but not yet decoded. */
export interface Packet<State extends StreamState> {
  /** For the next call. */
  state: State;
  /** Of each memory plane, once decoded. */
  lengths: number[];
  /** For a lossy frame: how many before it must be decoded first, in turn. A key frame has 0. */
  age?: number;
  /** Only for a packet that was kept, and given the frame before if it has an `age`. If it throws, the stream can still be read on. */
  decode(before?: Decoded): Decoded;
}

/** Reads the next frame, or with `keep` false passes over its bytes. Resolves to `undefined` at a clean end. */
export type PacketParser<State extends StreamState> = (
  reader: ByteReader,
  state: State,
  keep?: boolean,
) => Promise<Packet<State> | undefined>;

/** One memory plane as it was stored. `at` is absent where it was compressed. */
export interface StoredPlane {
  bytes: Uint8Array;
  at?: number;
}

/** A frame's checked layout, within the limit. `needed` leaves out the last row's padding, as drawing does. */
export function measureFrame(format: FrameFormat) {
  const row = checkFormatAndSize(format);
  const { planes, size } = frameLayout(format);
  const name = describeFrame(row, format);
  checkFrameBytes(size, `A frame of ${name}`);
  const ends = planes.map(({ offset, size, bytesPerLine }, index) => {
    const plane = row.planes[index];
    if (!plane || plane.tiling) return offset + size;
    return offset + size - bytesPerLine + planeExtent(plane, format.width, format.height).rowBytes;
  });
  return { name, planes, size, ends, needed: Math.max(...ends) };
}

/** Whether buffers of these lengths, one for all planes or one for each, are long enough. */
export function holdsFrame(format: FrameFormat, lengths: readonly number[]): boolean {
  const { planes, ends, needed } = measureFrame(format);
  if (lengths.length === 1) return lengths.every((length) => length >= needed);
  return planes.every(({ offset }, i) => (lengths[i] ?? 0) >= (ends[i] ?? 0) - offset + (format.offsets?.[i] ?? 0));
}

/** A frame from one buffer for all planes, or one for each. */
export function assembleFrame(format: FrameFormat, stored: readonly StoredPlane[]): ClipFrame {
  const [only] = stored.length === 1 ? stored : [];
  const frame = { ...format, data: only ? only.bytes : stored.map(({ bytes }) => bytes) };
  if (stored.some(({ at }) => at === undefined)) return { frame };
  const fileOffsets = only
    ? frameLayout(format).planes.map(({ offset }) => (only.at ?? 0) + offset)
    : stored.map(({ at = 0 }, index) => at + (format.offsets?.[index] ?? 0));
  return { frame, fileOffsets };
}

export function noSuchFrame(index: number, count: number, reason?: string): SourceError {
  const has = count === 1 ? '1 whole frame, number 0' : `${count} whole frames, 0 to ${count - 1}`;
  return new SourceError(
    'no-such-frame',
    `There is no frame ${index}: the file has ${has}.${reason ? ` ${reason}` : ''}`,
  );
}
