// Sequential reading of bytes. The container parsers use only the `ByteReader` interface, so the same code parses
// files, sockets and pipes.

import { dataViewOf, joinBytes } from '../util/bytes.js';
import type { ByteSource } from './byte-source.js';
import { SourceError } from './errors.js';

/** Reads bytes in order. Wait for each call to finish before making the next. */
export interface ByteReader {
  /** The offset of the next byte: in the file, or from the start of a socket or pipe. */
  readonly position: number;
  /** Returns fewer than `length` bytes only at the end of the data. It allocates only for the bytes that it returns. */
  read(length: number): Promise<Uint8Array>;
  /** Returns the number of bytes skipped, which is less than `length` only at the end of the data. */
  skip(length: number): Promise<number>;
}

/** Parsers read headers a few bytes at a time. Without read-ahead, each of those reads could cost an HTTP request. */
const READ_AHEAD_BYTES = 16384;

/** Returns a reader of `source` that begins at byte offset `start`. */
export function sourceReader(source: ByteSource, start: number): ByteReader {
  let position = start;
  let buffered: Uint8Array = new Uint8Array();

  function advance(length: number): number {
    buffered = buffered.subarray(length);
    position += length;
    return length;
  }

  return {
    get position() {
      return position;
    },
    async read(length) {
      const from = position + buffered.length;
      if (length > buffered.length && from < source.size) {
        const readLength = Math.min(Math.max(length - buffered.length, READ_AHEAD_BYTES), source.size - from);
        buffered = joinBytes([buffered, await source.read(from, readLength)]);
      }
      const bytes = buffered.subarray(0, length);
      advance(bytes.length);
      return bytes;
    },
    async skip(length) {
      // A source of unknown size finds its end only by reading, so read the last byte of the skipped range.
      if (source.size === Number.POSITIVE_INFINITY && length > buffered.length)
        await source.read(position + length - 1, 1);
      return advance(Math.max(0, Math.min(length, source.size - position)));
    },
  };
}

/**
 * Returns a reader of the chunks from `next`. `next` returns `undefined` at the end, and must not reuse the memory of a
 * chunk.
 */
export function chunkReader(next: () => Promise<Uint8Array | undefined>): ByteReader {
  let position = 0;
  let chunk: Uint8Array | undefined = new Uint8Array();

  async function consume(length: number, pieces?: Uint8Array[]): Promise<number> {
    let consumed = 0;
    while (chunk && consumed < length) {
      if (chunk.length === 0) {
        chunk = await next();
        continue;
      }
      const piece = chunk.subarray(0, length - consumed);
      pieces?.push(piece);
      chunk = chunk.subarray(piece.length);
      consumed += piece.length;
    }
    position += consumed;
    return consumed;
  }

  return {
    get position() {
      return position;
    },
    async read(length) {
      const pieces: Uint8Array[] = [];
      await consume(length, pieces);
      return joinBytes(pieces);
    },
    skip: (length) => consume(length),
  };
}

export const truncatedError = (description: string, found: number, needed: number) =>
  new SourceError('too-short', `The data is cut off in ${description}, which needs ${needed} bytes and has ${found}.`);

/**
 * Reads exactly `length` bytes, or throws. `description` names the bytes in the error, as in "a frame". If `keepData`
 * is false, the bytes are skipped and the result is empty.
 */
export async function readExactly(
  reader: ByteReader,
  length: number,
  description: string,
  keepData = true,
): Promise<Uint8Array> {
  const bytes = keepData ? await reader.read(length) : new Uint8Array();
  const found = keepData ? bytes.length : await reader.skip(length);
  if (found < length) throw truncatedError(description, found, length);
  return bytes;
}

/** Reads consecutive big-endian 32-bit unsigned integers, one for each name. */
export async function readUint32Fields<Name extends string>(
  reader: ByteReader,
  description: string,
  ...names: Name[]
): Promise<Record<Name, number>> {
  const view = dataViewOf(await readExactly(reader, 4 * names.length, description));
  return Object.fromEntries(names.map((name, i) => [name, view.getUint32(4 * i)])) as Record<Name, number>;
}
