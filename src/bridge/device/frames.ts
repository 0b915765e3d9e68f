import type { Readable } from 'node:stream';
import type { ByteReader } from '../../readers/byte-reader.js';
import { HDR_MAGIC } from '../../readers/containers/hdr.js';
import { SourceError } from '../../readers/errors.js';
import type { Frame } from '../../types.js';
import { latin1 } from '../../util/bytes.js';
import { hdrFrames, streamReader } from '../packets.js';
import type { Granted } from './format.js';

const MAX_TEXT_BYTES = 65_536;

/** Reads up to the end of the first buffer's id, past any text. `false` if the stream ends first. */
async function findStart(reader: ByteReader): Promise<boolean> {
  for (let last = ''; last !== HDR_MAGIC; ) {
    if (reader.position > MAX_TEXT_BYTES) throw new SourceError('malformed', 'v4l2-ctl wrote no buffer header.');
    const byte = await reader.read(1);
    if (byte.length === 0) return false;
    last = (last + latin1(byte)).slice(-HDR_MAGIC.length);
  }
  return true;
}

/** The frames that `--stream-to-hdr` writes. `readGranted` is called when the first has begun. */
export async function* deviceFrames(stdout: Readable, readGranted: () => Promise<Granted>): AsyncGenerator<Frame> {
  const reader = streamReader(stdout);
  if (!(await findStart(reader))) return;
  const { format, ...facts } = await readGranted();
  for await (const { frame } of hdrFrames(reader, format, facts, Buffer.from(HDR_MAGIC))) yield frame;
}
