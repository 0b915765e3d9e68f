// Reads the output of `v4l2-ctl --stream-to-hdr`, in which "hdr" means header, not high dynamic range. Each buffer is a
// 4-byte id, followed for each memory plane by a big-endian 32-bit length and the data. The file does not declare its
// format.

import { frameLayout } from '../../formats/layout.js';
import type { Size } from '../../geometry.js';
import type { FrameFormat } from '../../types.js';
import { dataViewOf, joinBytes, latin1 } from '../../util/bytes.js';
import { readExactly, readUint32Fields, sourceReader, truncatedError } from '../byte-reader.js';
import { type ByteSource, bytesSource } from '../byte-source.js';
import { checkFrameBytes, MAX_FRAME_BYTES, SourceError } from '../errors.js';
import {
  assembleFrame,
  MAX_SHORT_BUFFERS,
  measureFrame,
  type PacketParser,
  type StoredPlane,
  type StreamState,
} from './container.js';

/** The id at the start of each buffer. It is the fourcc `Vhdr` written big-endian, which reverses its letters. */
export const HDR_MAGIC = 'rdhV';

/** The id and the first plane's length. */
const HEADER_BYTES = 8;
const MAX_PLANES = 3;

export interface HdrState extends StreamState {
  memoryPlanes: number;
  /** The real length of each buffer in bytes, if the length in the headers is wrong. */
  storedBytes?: number;
}

/** Facts that are known when capturing from a device, and that otherwise must be inferred from the data. */
export interface HdrDriverInfo {
  memoryPlanes?: number;
  /** The size of the driver's compose rectangle, if it has one. */
  composed?: Size;
}

/**
 * Infers the number of memory planes and the real buffer length from the first complete buffer. The offsets passed to
 * `peek` count from the first id. This reads past that buffer only when necessary, because on a pipe such a read waits
 * for the next frame.
 */
export async function inspectHdr(
  peek: ByteSource['read'],
  format: FrameFormat,
  { memoryPlanes, composed }: HdrDriverInfo = {},
): Promise<HdrState> {
  if (memoryPlanes && memoryPlanes > 1) return { format, memoryPlanes };
  const { name, needed, size, planes } = measureFrame(format);
  // v4l2-ctl 1.18 to 1.22 may crop the picture and drop its row padding, but still write the original length in the
  // header.
  const candidates = [
    { ...format, ...composed, bytesPerLine: undefined, ...(composed && { offsets: undefined }) },
    format,
  ];
  const isOneBuffer = memoryPlanes === 1 || planes.length === 1;
  /** Whether a buffer can end at `offset`: either the data ends exactly there, or the next id starts there. */
  async function isBufferEnd(offset: number): Promise<boolean> {
    const bytes = await peek(offset - 1, 1 + HDR_MAGIC.length);
    return bytes.length === 1 || latin1(bytes.subarray(1)) === HDR_MAGIC;
  }

  let longest = 0;
  for (let offset = 0, count = 0; count <= MAX_SHORT_BUFFERS; count++) {
    const header = await peek(offset, HEADER_BYTES);
    if (header.length < HEADER_BYTES && count > 0) break;
    if (header.length < HEADER_BYTES) throw truncatedError('a buffer header', header.length, HEADER_BYTES);
    const length = dataViewOf(header).getUint32(4);
    checkFrameBytes(length, 'The first buffer');
    longest = Math.max(longest, length);
    const start = offset + HEADER_BYTES;
    offset = start + length;
    // Skip a buffer that the camera did not fill.
    if (length < needed && (await isBufferEnd(offset))) continue;

    for (const candidate of candidates) {
      const storedBytes = frameLayout(candidate).size;
      // v4l2-ctl writes every row even of a short buffer, so the real length can also exceed the declared one.
      if ((storedBytes < length || (isOneBuffer && length < needed)) && (await isBufferEnd(start + storedBytes))) {
        return { format: candidate, memoryPlanes: 1, storedBytes };
      }
    }
    if (length >= needed) return { format, memoryPlanes: 1 };
    if (isOneBuffer) break;
    return { format, memoryPlanes: planes.length };
  }
  throw new SourceError('too-short', `The buffers have ${longest} bytes, but a frame of ${name} needs ${size}.`);
}

/** Returns the joined planes of the buffer at `start`, and the offset of the next buffer if there is one. */
async function readBufferAt(source: ByteSource, start: number): Promise<{ bytes: Uint8Array; next?: number }> {
  const reader = sourceReader(source, start + HDR_MAGIC.length);
  const planes: Uint8Array[] = [];
  for (let total = 0; ; ) {
    const word = await reader.read(4);
    if (latin1(word) === HDR_MAGIC) return { bytes: joinBytes(planes), next: reader.position - word.length };
    if (word.length < 4 || planes.length === MAX_PLANES) break;
    const length = dataViewOf(word).getUint32(0);
    total += length;
    if (total > MAX_FRAME_BYTES) break;
    planes.push(await reader.read(length));
  }
  return { bytes: joinBytes(planes) };
}

/**
 * Returns the data of the first buffer without its headers, for guessing the format. If the second buffer is longer,
 * the first was incomplete, and the second is returned instead.
 */
export async function firstHdrBuffer(source: ByteSource, start: number): Promise<ByteSource> {
  const first = await readBufferAt(source, start);
  const second = first.next === undefined ? first : await readBufferAt(source, first.next);
  return bytesSource(second.bytes.length > first.bytes.length ? second.bytes : first.bytes);
}

export const readHdrFrame: PacketParser<HdrState> = async (reader, state, keepData = true) => {
  const start = reader.position;
  const id = latin1(await reader.read(4));
  if (!id) return undefined;
  if (!HDR_MAGIC.startsWith(id)) {
    throw new SourceError('malformed', `Byte ${start} should start a --stream-to-hdr buffer, but it does not.`);
  }
  if (id.length < 4) throw truncatedError('a buffer header', id.length, HEADER_BYTES);
  const stored: StoredPlane[] = [];
  const lengths: number[] = [];
  for (let total = 0; stored.length < state.memoryPlanes; ) {
    const header = await readUint32Fields(reader, 'a buffer header', 'length');
    const length = state.storedBytes ?? header.length;
    lengths.push(length);
    total += length;
    checkFrameBytes(total, `The buffer at byte ${start}`);
    stored.push({ fileOffset: reader.position, bytes: await readExactly(reader, length, 'a frame', keepData) });
  }
  return { state, lengths, decode: () => assembleFrame(state.format, stored) };
};
