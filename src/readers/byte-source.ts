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
