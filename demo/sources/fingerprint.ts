import type { ByteSource } from '../../src/readers/index.js';

const SAMPLE_BYTES = 16384;

/** A few characters that differ if the values do: their 32-bit FNV-1a hash. Links hold these, so it must not change. */
export function fingerprint(...parts: (Uint8Array | string)[]): string {
  let hash = 0x811c9dc5;
  for (const part of parts) {
    for (const byte of typeof part === 'string' ? new TextEncoder().encode(part) : part)
      hash = Math.imul(hash ^ byte, 0x01000193);
  }
  return (hash >>> 0).toString(36);
}

/** Tells one capture from another by its length, start, middle and end, wherever it has been copied to. */
export async function fingerprintOf(source: ByteSource): Promise<string> {
  const lastStart = Math.max(source.size - SAMPLE_BYTES, 0);
  const starts = Number.isFinite(lastStart) ? [0, Math.floor(lastStart / 2), lastStart] : [0];
  return fingerprint(
    String(source.size),
    ...(await Promise.all(starts.map((start) => source.read(start, SAMPLE_BYTES)))),
  );
}
