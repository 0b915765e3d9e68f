// Reads frames from the standard output of a running `v4l2-ctl --stream-to-hdr`.

import type { Readable } from 'node:stream';
import type { ByteReader } from '../../readers/byte-reader.js';
import { HDR_MAGIC } from '../../readers/containers/hdr.js';
import { SourceError } from '../../readers/errors.js';
import type { Frame } from '../../types.js';
import { latin1 } from '../../util/bytes.js';
import { hdrFrames, streamReader } from '../packets.js';
import type { GrantedFormat } from './format.js';

const MAX_TEXT_BYTES = 65_536;

/** Skips any text, and consumes the first buffer's magic number. Returns `false` if the stream ends first. */
async function skipToFirstBuffer(reader: ByteReader): Promise<boolean> {
  for (let last = ''; last !== HDR_MAGIC; ) {
    if (reader.position > MAX_TEXT_BYTES) throw new SourceError('malformed', 'v4l2-ctl wrote no buffer header.');
    const byte = await reader.read(1);
    if (byte.length === 0) return false;
    last = (last + latin1(byte)).slice(-HDR_MAGIC.length);
  }
  return true;
}

/** Yields the frames. `readGrantedFormat` is called when the first buffer starts, once the format is final. */
export async function* deviceFrames(
  stdout: Readable,
  readGrantedFormat: () => Promise<GrantedFormat>,
): AsyncGenerator<Frame> {
  const reader = streamReader(stdout);
  if (!(await skipToFirstBuffer(reader))) return;
  const { format, ...facts } = await readGrantedFormat();
  for await (const { frame } of hdrFrames(reader, format, facts, Buffer.from(HDR_MAGIC))) yield frame;
}
