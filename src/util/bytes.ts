// Small helpers for byte arrays.

/** Concatenates byte arrays. If only one of them is not empty, it is returned without being copied. */
export function joinBytes(pieces: readonly Uint8Array[]): Uint8Array {
  const nonEmpty = pieces.filter((piece) => piece.length > 0);
  if (nonEmpty.length < 2) return nonEmpty[0] ?? new Uint8Array();
  const joined = new Uint8Array(sum(nonEmpty.map((piece) => piece.length)));
  let offset = 0;
  for (const piece of nonEmpty) {
    joined.set(piece, offset);
    offset += piece.length;
  }
  return joined;
}

export const sum = (numbers: readonly number[]) => numbers.reduce((total, value) => total + value, 0);

export const dataViewOf = (bytes: Uint8Array) => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

/** Decodes bytes as Latin-1 text. Use it only for short arrays, because each byte becomes a function argument. */
export const latin1 = (bytes: Uint8Array) => String.fromCharCode(...bytes);
