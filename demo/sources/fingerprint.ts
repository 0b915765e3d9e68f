// Short hashes that let a link record which capture and layout its fixes belong to.

import type { ByteSource } from '../../src/readers/index.js';

const SAMPLE_BYTES = 16384;

/**
 * Returns the 32-bit FNV-1a hash of the values, in base 36. Links store these hashes, so the algorithm must not change.
 */
export function fingerprint(...parts: (Uint8Array | string)[]): string {
  let hash = 0x811c9dc5;
  for (const part of parts) {
    for (const byte of typeof part === 'string' ? new TextEncoder().encode(part) : part)
      hash = Math.imul(hash ^ byte, 0x01000193);
  }
  return (hash >>> 0).toString(36);
}

/** Identifies a capture by its length and by samples of its start, middle and end, so that a copy matches too. */
export async function fingerprintOf(source: ByteSource): Promise<string> {
  const lastStart = Math.max(source.size - SAMPLE_BYTES, 0);
  const starts = Number.isFinite(lastStart) ? [0, Math.floor(lastStart / 2), lastStart] : [0];
  return fingerprint(
    String(source.size),
    ...(await Promise.all(starts.map((start) => source.read(start, SAMPLE_BYTES)))),
  );
}
