import type { ByteSource } from '../../src/readers/index.js';

const PIECE = 16384;

/** A few characters that differ if the values do: their 32-bit FNV-1a hash. Links hold these, so it must not change. */
export function fingerprint(...pieces: (Uint8Array | string)[]): string {
  let hash = 0x811c9dc5;
  for (const piece of pieces) {
    for (const byte of typeof piece === 'string' ? new TextEncoder().encode(piece) : piece)
      hash = Math.imul(hash ^ byte, 0x01000193);
  }
  return (hash >>> 0).toString(36);
}

/** Tells one capture from another by its length, start, middle and end, wherever it has been copied to. */
export async function fingerprintOf(source: ByteSource): Promise<string> {
  const last = Math.max(source.size - PIECE, 0);
  const starts = Number.isFinite(last) ? [0, Math.floor(last / 2), last] : [0];
  return fingerprint(String(source.size), ...(await Promise.all(starts.map((start) => source.read(start, PIECE)))));
}
