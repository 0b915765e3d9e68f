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

export const dataViewOf = (bytes: Uint8Array) => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

/** A few bytes as text, a character for each. */
export const latin1 = (bytes: Uint8Array) => String.fromCharCode(...bytes);
