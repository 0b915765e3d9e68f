/** Bytes that can be read at any place, a piece at a time. */
export interface ByteSource {
  /** `Infinity` while a server that states no length has not been read to its end. */
  readonly size: number;
  /** Whether a read costs as much as all the bytes before it, so that readers should not look ahead. */
  readonly sequential?: boolean;
  /** Gives fewer bytes only where the source ends. They must not be changed. */
  read(offset: number, length: number): Promise<Uint8Array>;
}

/** A `File` or any other `Blob`. */
export function blobSource(blob: Blob): ByteSource {
  return {
    size: blob.size,
    read: async (offset, length) => new Uint8Array(await blob.slice(offset, offset + length).arrayBuffer()),
  };
}

/** Bytes that are in memory already. */
export function bytesSource(bytes: Uint8Array): ByteSource {
  return { size: bytes.length, read: async (offset, length) => bytes.subarray(offset, offset + length) };
}

/** The pieces as one. A lone piece is not copied. */
export function joinBytes(pieces: readonly Uint8Array[]): Uint8Array {
  const filled = pieces.filter((piece) => piece.length > 0);
  if (filled.length < 2) return filled[0] ?? new Uint8Array();
  const joined = new Uint8Array(sum(filled.map((piece) => piece.length)));
  let at = 0;
  for (const piece of filled) {
    joined.set(piece, at);
    at += piece.length;
  }
  return joined;
}

export const sum = (numbers: readonly number[]) => numbers.reduce((total, each) => total + each, 0);

export const viewOf = (bytes: Uint8Array) => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

/** A few bytes as text, a character for each. */
export const latin1 = (bytes: Uint8Array) => String.fromCharCode(...bytes);
