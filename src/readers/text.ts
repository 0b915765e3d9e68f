// biome-ignore lint/suspicious/noControlCharactersInRegex: a terminal's log has colours and cursor movements
const TERMINAL_CODES = /\x1b\[[\d;?]{0,32}[a-z]/gi;

/** Bytes as text. ASCII in UTF-16 has a zero in every other byte, whether or not a byte-order mark says so. */
function decode(bytes: Uint8Array): string {
  const zeros = (parity: number) => bytes.filter((byte, at) => byte === 0 && at % 2 === parity).length;
  const even = zeros(0);
  const odd = zeros(1);
  if (Math.max(even, odd) > bytes.length / 4)
    return new TextDecoder(odd >= even ? 'utf-16le' : 'utf-16be').decode(bytes);
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder('windows-1252').decode(bytes);
  }
}

/** A program's output without what terminals, editors and mail do to it: plain quotes, single spaces, and `\n`. */
export function normalizeText(saved: string | Uint8Array): string {
  return (typeof saved === 'string' ? saved : decode(saved))
    .normalize('NFKC')
    .replace(/[\0\p{Cf}]/gu, '')
    .replace(TERMINAL_CODES, '')
    .replace(/[‘’“”"\x91-\x94]/g, "'")
    .replace(/[‐-―−]/g, '-')
    .replace(/\r\n?|[\x85\u2028\u2029]/g, '\n')
    .replace(/[^\S\n]+/g, ' ');
}
