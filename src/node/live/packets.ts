import type { Readable } from 'node:stream';
import type { PacketParser, StreamState } from '../../sources/containers/container.js';
import { readHostFrame, readHostHeader } from '../../sources/containers/host.js';
import { chunkReader, type Reader } from '../../sources/reader.js';
import type { Frame } from '../../types.js';

/** A stream's chunks one at a time, then `undefined`. */
export function chunksOf(stream: Readable): () => Promise<Uint8Array | undefined> {
  const chunks = stream[Symbol.asyncIterator]();
  return async () => (await chunks.next()).value;
}

export const streamReader = (stream: Readable) => chunkReader(chunksOf(stream));

/** The frames of a stream, to its clean end. */
export async function* framesOf<State extends StreamState>(reader: Reader, first: State, parse: PacketParser<State>) {
  for (let packet = await parse(reader, first); packet; packet = await parse(reader, packet.state)) {
    yield packet.decode().frame;
  }
}

/** The frames that `v4l2-ctl --stream-to-host` sends. */
export async function* hostFrames(reader: Reader): AsyncGenerator<Frame> {
  yield* framesOf(reader, await readHostHeader(reader), readHostFrame);
}
