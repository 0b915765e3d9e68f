import type { Readable } from 'node:stream';
import { joinBytes, latin1, viewOf } from '../../sources/bytes.js';
import { measure } from '../../sources/containers/container.js';
import { HDR_MAGIC, type HdrState, readHdrFrame } from '../../sources/containers/hdr.js';
import { SourceError } from '../../sources/errors.js';
import type { Reader } from '../../sources/reader.js';
import type { Frame } from '../../types.js';
import type { Granted } from './device-format.js';
import { framesOf, streamReader } from './packets.js';

const MAX_TEXT_BYTES = 65_536;

/** Reads up to the end of the first buffer's id, past any text. `false` if the stream ends first. */
async function findStart(reader: Reader): Promise<boolean> {
  for (let last = ''; last !== HDR_MAGIC; ) {
    if (reader.position > MAX_TEXT_BYTES) throw new SourceError('malformed', 'v4l2-ctl wrote no buffer header.');
    const byte = await reader.read(1);
    if (byte.length === 0) return false;
    last = (last + latin1(byte)).slice(-HDR_MAGIC.length);
  }
  return true;
}

/**
 * v4l2-ctl 1.18 to 1.22 may write only the compose rectangle, with no padding, yet state the whole buffer's length. Where the
 * next id comes tells. `read` has the bytes that it took to find out.
 */
async function inspect(reader: Reader, granted: Granted): Promise<{ state: HdrState; read: Uint8Array[] }> {
  const { format, memoryPlanes, composed } = granted;
  const stripped = { ...format, ...composed, bytesPerLine: undefined, offsets: undefined };
  const storedBytes = measure(stripped).size;
  const length = await reader.read(4);
  if (memoryPlanes > 1 || length.length < 4 || viewOf(length).getUint32(0) <= storedBytes) {
    return { state: { format, memoryPlanes }, read: [length] };
  }
  const bytes = await reader.read(storedBytes + HDR_MAGIC.length);
  const isStripped = latin1(bytes.subarray(storedBytes)) === HDR_MAGIC;
  return {
    state: isStripped ? { format: stripped, memoryPlanes, storedBytes } : { format, memoryPlanes },
    read: [length, bytes],
  };
}

/** The frames that `--stream-to-hdr` writes. `readGranted` is called when the first has begun. */
export async function* deviceFrames(stdout: Readable, readGranted: () => Promise<Granted>): AsyncGenerator<Frame> {
  const reader = streamReader(stdout);
  if (!(await findStart(reader))) return;
  const { state, read } = await inspect(reader, await readGranted());
  yield* framesOf(withPrefix(joinBytes([Buffer.from(HDR_MAGIC), ...read]), reader), state, readHdrFrame);
}

/** `reader`, with bytes put back before it. */
function withPrefix(prefix: Uint8Array, reader: Reader): Reader {
  let rest = prefix;
  async function read(length: number): Promise<Uint8Array> {
    if (rest.length === 0) return reader.read(length);
    const start = rest.subarray(0, length);
    rest = rest.subarray(start.length);
    return joinBytes([start, await reader.read(length - start.length)]);
  }
  return {
    get position() {
      return reader.position - rest.length;
    },
    read,
    skip: async (length) => (await read(length)).length,
  };
}
