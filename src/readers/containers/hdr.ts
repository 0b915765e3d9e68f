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

/** `Vhdr`, reversed as all of v4l2-ctl's ids are. It starts each buffer. */
export const HDR_MAGIC = 'rdhV';

const MOST_PLANES = 3;

export interface HdrState extends StreamState {
  memoryPlanes: number;
  /** A buffer's real length, where the stated one is wrong. */
  storedBytes?: number;
}

/** What a driver can add to a format. */
export interface HdrFacts {
  memoryPlanes?: number;
  /** The size of the compose rectangle, if it has one. */
  composed?: Size;
}

/**
 * Works out from the first whole buffer what `--stream-to-hdr` leaves unsaid. `peek` counts from the first id. It looks past a
 * whole buffer only where it must, since a pipe may have nothing there yet.
 */
export async function inspectHdr(
  peek: ByteSource['read'],
  format: FrameFormat,
  { memoryPlanes, composed }: HdrFacts = {},
): Promise<HdrState> {
  if (memoryPlanes && memoryPlanes > 1) return { format, memoryPlanes };
  const { name, needed, size, planes } = measureFrame(format);
  // v4l2-ctl 1.18 to 1.22 may crop the picture and drop its padding, but state the length that it had.
  const stripped = [
    { ...format, ...composed, bytesPerLine: undefined, ...(composed && { offsets: undefined }) },
    format,
  ];
  const isOneBuffer = memoryPlanes === 1 || planes.length === 1;
  async function endsAt(at: number): Promise<boolean> {
    const bytes = await peek(at - 1, 1 + HDR_MAGIC.length);
    return bytes.length === 1 || latin1(bytes.subarray(1)) === HDR_MAGIC;
  }

  let longest = 0;
  for (let at = 0, count = 0; count <= MAX_SHORT_BUFFERS; count++) {
    const header = await peek(at, 8);
    if (header.length < 8 && count > 0) break;
    if (header.length < 8) throw truncatedError('a buffer header', header.length, 8);
    const length = dataViewOf(header).getUint32(4);
    checkFrameBytes(length, 'The first buffer');
    longest = Math.max(longest, length);
    const start = at + 8;
    at = start + length;
    if (length < needed && (await endsAt(at))) continue;

    for (const stored of stripped) {
      const storedBytes = frameLayout(stored).size;
      // It writes whole rows even from a short buffer.
      if ((storedBytes < length || (isOneBuffer && length < needed)) && (await endsAt(start + storedBytes))) {
        return { format: stored, memoryPlanes: 1, storedBytes };
      }
    }
    if (length >= needed) return { format, memoryPlanes: 1 };
    if (isOneBuffer) break;
    return { format, memoryPlanes: planes.length };
  }
  throw new SourceError('too-short', `The buffers have ${longest} bytes, but a frame of ${name} needs ${size}.`);
}

/** The planes of the buffer at `start`, up to the next id. */
async function planesAt(source: ByteSource, start: number): Promise<{ bytes: Uint8Array; next?: number }> {
  const reader = sourceReader(source, start + HDR_MAGIC.length);
  const planes: Uint8Array[] = [];
  for (let total = 0; ; ) {
    const word = await reader.read(4);
    if (latin1(word) === HDR_MAGIC) return { bytes: joinBytes(planes), next: reader.position - word.length };
    if (word.length < 4 || planes.length === MOST_PLANES) break;
    const length = dataViewOf(word).getUint32(0);
    total += length;
    if (total > MAX_FRAME_BYTES) break;
    planes.push(await reader.read(length));
  }
  return { bytes: joinBytes(planes) };
}

/** A buffer's planes with no headers between, for guessing their format: the first, or the second if the first is short. */
export async function firstHdrBuffer(source: ByteSource, start: number): Promise<ByteSource> {
  const first = await planesAt(source, start);
  const second = first.next === undefined ? first : await planesAt(source, first.next);
  return bytesSource(second.bytes.length > first.bytes.length ? second.bytes : first.bytes);
}

export const readHdrFrame: PacketParser<HdrState> = async (reader, state, keep = true) => {
  const start = reader.position;
  const id = latin1(await reader.read(4));
  if (!id) return undefined;
  if (!HDR_MAGIC.startsWith(id)) {
    throw new SourceError('malformed', `Byte ${start} should start a --stream-to-hdr buffer, and does not.`);
  }
  if (id.length < 4) throw truncatedError('a buffer header', id.length, 8);
  const stored: StoredPlane[] = [];
  const lengths: number[] = [];
  for (let total = 0; stored.length < state.memoryPlanes; ) {
    const stated = await readUint32Fields(reader, 'a buffer header', 'length');
    const length = state.storedBytes ?? stated.length;
    lengths.push(length);
    total += length;
    checkFrameBytes(total, `The buffer at byte ${start}`);
    stored.push({ at: reader.position, bytes: await readExactly(reader, length, 'a frame', keep) });
  }
  return { state, lengths, decode: () => assembleFrame(state.format, stored) };
};
