// Reads frames from a byte stream that cannot seek, such as a pipe or a socket, with the container parsers that also
// read files.

import type { Readable } from 'node:stream';
import { setImmediate } from 'node:timers/promises';
import { type ByteReader, chunkReader } from '../readers/byte-reader.js';
import type { ClipFrame, DecodedFrame, PacketParser, StreamState } from '../readers/containers/container.js';
import { type HdrDriverInfo, inspectHdr, readHdrFrame } from '../readers/containers/hdr.js';
import { readHostFrame, readHostHeader } from '../readers/containers/host.js';
import type { Hub } from '../stream/server/hub.js';
import { formatResolverFor, type LayoutOverride } from '../stream/server/read-as.js';
import type { FrameFormat } from '../types.js';
import { joinBytes } from '../util/bytes.js';

/** Returns a stream's next chunk on each call, and `undefined` at the end. */
export type NextChunk = () => Promise<Uint8Array | undefined>;

/** The user's layout override for a stream, and the function that receives warnings. */
export interface ReadContext {
  layoutOverride: LayoutOverride;
  note: Hub['note'];
}

export function chunksOf(stream: Readable): NextChunk {
  const chunks = stream[Symbol.asyncIterator]();
  return async () => (await chunks.next()).value;
}

/**
 * Discards `skip` bytes, and reads ahead by at least `minBytes` unless the stream ends. Returns those bytes as `head`,
 * and the stream's chunks starting again from the first byte of `head`.
 */
export async function peek(
  next: NextChunk,
  skip: number,
  minBytes: number,
): Promise<{ head: Uint8Array; chunks: NextChunk }> {
  const pieces: Uint8Array[] = [];
  for (let length = -skip; length < minBytes; ) {
    const chunk = await next();
    if (!chunk) break;
    if (length + chunk.length > 0) pieces.push(chunk.subarray(Math.max(0, -length)));
    length += chunk.length;
  }
  return { head: joinBytes(pieces), chunks: async () => pieces.shift() ?? next() };
}

export const streamReader = (stream: Readable) => chunkReader(chunksOf(stream));

/** Yields a stream's frames until it ends at a packet boundary. */
export async function* framesOf<State extends StreamState>(
  reader: ByteReader,
  initialState: State,
  parse: PacketParser<State>,
  note: Hub['note'] = () => {},
): AsyncGenerator<ClipFrame> {
  let decoded: DecodedFrame | undefined;
  for (let packet = await parse(reader, initialState); packet; packet = await parse(reader, packet.state)) {
    packet.state.notes?.forEach(note);
    decoded = packet.decode(decoded);
    yield decoded;
    // One chunk can hold hundreds of FWHT frames, so the event loop gets a turn to serve viewers after each one.
    if (decoded.lossy) await setImmediate();
  }
}

/** Yields the frames that `v4l2-ctl --stream-to-host` sends. */
export async function* hostFrames(
  reader: ByteReader,
  { layoutOverride, note }: ReadContext,
): AsyncGenerator<ClipFrame> {
  yield* framesOf(reader, await readHostHeader(reader, formatResolverFor(layoutOverride)), readHostFrame, note);
}

/** Yields the frames that `v4l2-ctl --stream-to-hdr` writes. `alreadyRead` holds any bytes taken from the start. */
export async function* hdrFrames(
  reader: ByteReader,
  format: FrameFormat,
  facts?: HdrDriverInfo,
  alreadyRead: Uint8Array = new Uint8Array(),
): AsyncGenerator<ClipFrame> {
  let lookahead = alreadyRead;
  async function peek(offset: number, length: number): Promise<Uint8Array> {
    lookahead = joinBytes([lookahead, await reader.read(Math.max(0, offset + length - lookahead.length))]);
    return lookahead.subarray(offset, offset + length);
  }
  const state = await inspectHdr(peek, format, facts);

  async function read(length: number): Promise<Uint8Array> {
    if (lookahead.length === 0) return reader.read(length);
    const start = lookahead.subarray(0, length);
    lookahead = lookahead.subarray(start.length);
    return joinBytes([start, await reader.read(length - start.length)]);
  }
  const replayReader: ByteReader = {
    get position() {
      return reader.position - lookahead.length;
    },
    read,
    skip: async (length) => (await read(length)).length,
  };
  yield* framesOf(replayReader, state, readHdrFrame);
}
