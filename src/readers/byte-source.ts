// Random access to the bytes of a file. `file-source.ts` and `url-source.ts` implement this for disks and servers.

export interface ByteSource {
  /** The length in bytes. If a server does not declare a length, this is `Infinity` until a read reaches the end. */
  readonly size: number;
  /** Whether reaching an offset means downloading every byte before it. If so, callers should not probe ahead. */
  readonly sequential?: boolean;
  /** Returns fewer than `length` bytes only at the end of the source. The caller must not modify the bytes. */
  read(offset: number, length: number): Promise<Uint8Array>;
}

export function blobSource(blob: Blob): ByteSource {
  return {
    size: blob.size,
    read: async (offset, length) => new Uint8Array(await blob.slice(offset, offset + length).arrayBuffer()),
  };
}

export function bytesSource(bytes: Uint8Array): ByteSource {
  return { size: bytes.length, read: async (offset, length) => bytes.subarray(offset, offset + length) };
}
