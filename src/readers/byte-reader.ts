import { dataViewOf, joinBytes } from '../util/bytes.js';
import type { ByteSource } from './byte-source.js';
import { SourceError } from './errors.js';

/** Bytes in order, from a file, a socket or a pipe. It is all that the parsers need. One call at a time. */
export interface ByteReader {
  /** The bytes read or skipped so far, or the place in the file. */
  readonly position: number;
  /** Gives fewer bytes only at the end, and allocates only for those that it gives. */
  read(length: number): Promise<Uint8Array>;
  /** Resolves to how many bytes there were to skip. */
  skip(length: number): Promise<number>;
}

/** Headers are read a few bytes at a time, which would be a request each. */
const READ_AHEAD = 16384;

/** Reads `source` from `start` on. */
export function sourceReader(source: ByteSource, start: number): ByteReader {
  let position = start;
  let ahead: Uint8Array = new Uint8Array();

  function advance(length: number): number {
    ahead = ahead.subarray(length);
    position += length;
    return length;
  }

  return {
    get position() {
      return position;
    },
    async read(length) {
      const from = position + ahead.length;
      if (length > ahead.length && from < source.size) {
        const wanted = Math.min(Math.max(length - ahead.length, READ_AHEAD), source.size - from);
        ahead = joinBytes([ahead, await source.read(from, wanted)]);
      }
      const bytes = ahead.subarray(0, length);
      advance(bytes.length);
      return bytes;
    },
    async skip(length) {
      // Only reading finds an end that was not stated.
      if (source.size === Number.POSITIVE_INFINITY && length > ahead.length)
        await source.read(position + length - 1, 1);
      return advance(Math.max(0, Math.min(length, source.size - position)));
    },
  };
}

/** Reads chunks as they come. `next` gives `undefined` at the end; the chunks must not be reused. */
export function chunkReader(next: () => Promise<Uint8Array | undefined>): ByteReader {
  let position = 0;
  let rest: Uint8Array | undefined = new Uint8Array();

  async function take(length: number, pieces?: Uint8Array[]): Promise<number> {
    let taken = 0;
    while (rest && taken < length) {
      if (rest.length === 0) {
        rest = await next();
        continue;
      }
      const piece = rest.subarray(0, length - taken);
      pieces?.push(piece);
      rest = rest.subarray(piece.length);
      taken += piece.length;
    }
    position += taken;
    return taken;
  }

  return {
    get position() {
      return position;
    },
    async read(length) {
      const pieces: Uint8Array[] = [];
      await take(length, pieces);
      return joinBytes(pieces);
    },
    skip: (length) => take(length),
  };
}

export const truncatedError = (what: string, found: number, needed: number) =>
  new SourceError('too-short', `The data is cut off in ${what}, which needs ${needed} bytes and has ${found}.`);

/** Exactly `length` bytes; or with `keep` false, none, but passes over them. `what` names them in an error. */
export async function readExactly(reader: ByteReader, length: number, what: string, keep = true): Promise<Uint8Array> {
  const bytes = keep ? await reader.read(length) : new Uint8Array();
  const found = keep ? bytes.length : await reader.skip(length);
  if (found < length) throw truncatedError(what, found, length);
  return bytes;
}

/** A big-endian 32-bit number for each name. */
export async function readUint32Fields<Name extends string>(
  reader: ByteReader,
  what: string,
  ...names: Name[]
): Promise<Record<Name, number>> {
  const view = dataViewOf(await readExactly(reader, 4 * names.length, what));
  return Object.fromEntries(names.map((name, i) => [name, view.getUint32(4 * i)])) as Record<Name, number>;
}
