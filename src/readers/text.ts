// Cleans up a program's output that a user has saved or pasted, so that it can be parsed.

// biome-ignore lint/suspicious/noControlCharactersInRegex: terminal logs contain ANSI escape sequences
const ANSI_ESCAPES = /\x1b\[[\d;?]{0,32}[a-z]/gi;

/**
 * Decodes UTF-16, UTF-8 or Windows-1252. UTF-16 may have no byte-order mark, so it is recognised by the zero in every
 * other byte of ASCII text.
 */
function decode(bytes: Uint8Array): string {
  const countZeros = (parity: number) => bytes.filter((byte, i) => byte === 0 && i % 2 === parity).length;
  const evenZeros = countZeros(0);
  const oddZeros = countZeros(1);
  if (Math.max(evenZeros, oddZeros) > bytes.length / 4)
    return new TextDecoder(oddZeros >= evenZeros ? 'utf-16le' : 'utf-16be').decode(bytes);
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder('windows-1252').decode(bytes);
  }
}

/**
 * Undoes the changes that terminals, editors and email make to text. The result has no escape sequences or invisible
 * characters, and uses plain single quotes, hyphens, single spaces and `\n` line endings.
 */
export function normalizeText(input: string | Uint8Array): string {
  return (typeof input === 'string' ? input : decode(input))
    .normalize('NFKC')
    .replace(/[\0\p{Cf}]/gu, '')
    .replace(ANSI_ESCAPES, '')
    .replace(/[‘’“”"\x91-\x94]/g, "'")
    .replace(/[‐-―−]/g, '-')
    .replace(/\r\n?|[\x85\u2028\u2029]/g, '\n')
    .replace(/[^\S\n]+/g, ' ');
}
