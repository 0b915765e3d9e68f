import { frameLayout } from '../../formats/layout.js';
import type { FrameFormat } from '../../types.js';
import { type ByteSource, bytesSource, joinBytes, latin1, viewOf } from '../bytes.js';
import { checkFrameBytes, MAX_FRAME_BYTES, SourceError } from '../errors.js';
import { cutOff, sourceReader, take, takeWords } from '../reader.js';
import { assemble, measure, type PacketParser, type StoredPlane, type StreamState } from './container.js';

/** `Vhdr`, reversed as all of v4l2-ctl's ids are. It starts each buffer. */
export const HDR_MAGIC = 'rdhV';

const MOST_PLANES = 3;

export interface HdrState extends StreamState {
  memoryPlanes: number;
  /** A buffer's real length, where the stated one is wrong. */
  storedBytes?: number;
}

/** Works out from the first buffer what a `--stream-to-hdr` file leaves unsaid. */
export async function inspectHdr(source: ByteSource, start: number, format: FrameFormat): Promise<HdrState> {
  const { name, needed, size, planes } = measure(format);
  const { length } = await takeWords(sourceReader(source, start), 'a buffer header', 'id', 'length');
  checkFrameBytes(length, 'The first buffer');
  const endsAfter = async (bytes: number) =>
    start + 8 + bytes === source.size || latin1(await source.read(start + 8 + bytes, 4)) === HDR_MAGIC;

  if (await endsAfter(length)) {
    if (length >= needed) return { format, memoryPlanes: 1 };
  } else if (length >= needed) {
    // Some versions of v4l2-ctl crop the picture and drop its padding, but state the length that it had.
    for (const stored of [format, { ...format, bytesPerLine: undefined }]) {
      const storedBytes = frameLayout(stored).size;
      if (storedBytes < length && (await endsAfter(storedBytes)))
        return { format: stored, memoryPlanes: 1, storedBytes };
    }
    return { format, memoryPlanes: 1 };
  } else if (planes.length > 1) {
    return { format, memoryPlanes: planes.length };
  }
  throw new SourceError('too-short', `The file's buffers have ${length} bytes, but a frame of ${name} needs ${size}.`);
}

/** The first buffer's planes with no headers between, as a raw file would hold them, for guessing their format. */
export async function firstHdrBuffer(source: ByteSource, start: number): Promise<ByteSource> {
  const reader = sourceReader(source, start + HDR_MAGIC.length);
  const planes: Uint8Array[] = [];
  for (let total = 0; planes.length < MOST_PLANES; ) {
    const word = await reader.read(4);
    if (word.length < 4 || latin1(word) === HDR_MAGIC) break;
    const length = viewOf(word).getUint32(0);
    total += length;
    if (total > MAX_FRAME_BYTES) break;
    planes.push(await reader.read(length));
  }
  return bytesSource(joinBytes(planes));
}

export const readHdrFrame: PacketParser<HdrState> = async (reader, state, keep = true) => {
  const start = reader.position;
  const id = latin1(await reader.read(4));
  if (!id) return undefined;
  if (!HDR_MAGIC.startsWith(id)) {
    throw new SourceError('malformed', `Byte ${start} should start a --stream-to-hdr buffer, and does not.`);
  }
  if (id.length < 4) throw cutOff('a buffer header', id.length, 8);
  const stored: StoredPlane[] = [];
  for (let total = 0; stored.length < state.memoryPlanes; ) {
    const stated = await takeWords(reader, 'a buffer header', 'length');
    const length = state.storedBytes ?? stated.length;
    total += length;
    checkFrameBytes(total, `The buffer at byte ${start}`);
    stored.push({ at: reader.position, bytes: await take(reader, length, 'a frame', keep) });
  }
  return { state, decode: () => assemble(state.format, stored) };
};
