import type { Readable } from 'node:stream';
import { setImmediate } from 'node:timers/promises';
import { type ByteReader, chunkReader } from '../readers/byte-reader.js';
import type { ClipFrame, Decoded, PacketParser, StreamState } from '../readers/containers/container.js';
import { type HdrFacts, inspectHdr, readHdrFrame } from '../readers/containers/hdr.js';
import { readHostFrame, readHostHeader } from '../readers/containers/host.js';
import type { Hub } from '../stream/server/hub.js';
import { formatResolverFor } from '../stream/server/read-as.js';
import type { FrameFormat } from '../types.js';
import { joinBytes } from '../util/bytes.js';

/** Gives a stream's chunks one at a time, then `undefined`. */
export type Chunks = () => Promise<Uint8Array | undefined>;

/** What the user says that a stream's bytes really are, and where remarks on them go. */
export type Reading = Pick<Hub, 'correction' | 'note'>;

export function chunksOf(stream: Readable): Chunks {
  const chunks = stream[Symbol.asyncIterator]();
  return async () => (await chunks.next()).value;
}

/** Looks at what a stream has brought so far, at least `least` bytes after `skip`, and gives its chunks from there on. */
export async function peek(next: Chunks, skip: number, least: number): Promise<{ head: Uint8Array; chunks: Chunks }> {
  const pieces: Uint8Array[] = [];
  for (let length = -skip; length < least; ) {
    const chunk = await next();
    if (!chunk) break;
    if (length + chunk.length > 0) pieces.push(chunk.subarray(Math.max(0, -length)));
    length += chunk.length;
  }
  return { head: joinBytes(pieces), chunks: async () => pieces.shift() ?? next() };
}

export const streamReader = (stream: Readable) => chunkReader(chunksOf(stream));

/** The frames of a stream, to its clean end. */
export async function* framesOf<State extends StreamState>(
  reader: ByteReader,
  first: State,
  parse: PacketParser<State>,
  note: Hub['note'] = () => {},
): AsyncGenerator<ClipFrame> {
  let decoded: Decoded | undefined;
  for (let packet = await parse(reader, first); packet; packet = await parse(reader, packet.state)) {
    packet.state.notes?.forEach(note);
    decoded = packet.decode(decoded);
    yield decoded;
    // One chunk can hold hundreds of these, and viewers must be served meanwhile.
    if (decoded.lossy) await setImmediate();
  }
}

/** The frames that `v4l2-ctl --stream-to-host` sends. */
export async function* hostFrames(reader: ByteReader, { correction, note }: Reading): AsyncGenerator<ClipFrame> {
  yield* framesOf(reader, await readHostHeader(reader, formatResolverFor(correction)), readHostFrame, note);
}

/** The frames that `v4l2-ctl --stream-to-hdr` writes. `taken` has been read already. */
export async function* hdrFrames(
  reader: ByteReader,
  format: FrameFormat,
  facts?: HdrFacts,
  taken: Uint8Array = new Uint8Array(),
): AsyncGenerator<ClipFrame> {
  let ahead = taken;
  async function peek(at: number, length: number): Promise<Uint8Array> {
    ahead = joinBytes([ahead, await reader.read(Math.max(0, at + length - ahead.length))]);
    return ahead.subarray(at, at + length);
  }
  const state = await inspectHdr(peek, format, facts);

  async function read(length: number): Promise<Uint8Array> {
    if (ahead.length === 0) return reader.read(length);
    const start = ahead.subarray(0, length);
    ahead = ahead.subarray(start.length);
    return joinBytes([start, await reader.read(length - start.length)]);
  }
  const again: ByteReader = {
    get position() {
      return reader.position - ahead.length;
    },
    read,
    skip: async (length) => (await read(length)).length,
  };
  yield* framesOf(again, state, readHdrFrame);
}
