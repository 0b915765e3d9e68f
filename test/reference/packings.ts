// How a sample is stored in a row. `byte(i)` is the row's i-th byte, and `read(byte, i)` is the code of sample i.

import { pispCodes } from './pisp';

const field = (word, low, bits) => (word >>> low) & ((1 << bits) - 1);

/** `samples` samples fill `bytes` bytes, and a partial group takes as much room as a whole one. */
const packing = (bits, samples, bytes, read) => ({ bits, read, rowBytes: (n) => bytes * Math.ceil(n / samples) });

const le16 = (byte, at) => byte(at) + 256 * byte(at + 1);
const be16 = (byte, at) => 256 * byte(at) + byte(at + 1);

/** Whole words, one for each pixel. */
export const words = {
  u8: packing(8, 1, 1, (byte, i) => byte(i)),
  le16: packing(16, 1, 2, (byte, i) => le16(byte, 2 * i)),
  be16: packing(16, 1, 2, (byte, i) => be16(byte, 2 * i)),
  le32: packing(32, 1, 4, (byte, i) => le16(byte, 4 * i) + 65536 * le16(byte, 4 * i + 2)),
  be32: packing(32, 1, 4, (byte, i) => 65536 * be16(byte, 4 * i) + be16(byte, 4 * i + 2)),
};

/** Bits `high` down to `low` of each word. */
export const bitsOf = (word, high, low) => ({
  ...word,
  bits: high - low + 1,
  read: (byte, i) => field(word.read(byte, i), low, high - low + 1),
});

export const u8 = words.u8;

/**
 * One sample in each 16-bit word, with its highest bit at `top`. These are the ones that a frame's `packing` can
 * replace.
 */
export const inWord = (bits, top, order = 'le16') => ({ ...bitsOf(words[order], top, top + 1 - bits), top, order });
export const lo = (bits) => inWord(bits, bits - 1);
export const hi = (bits) => inWord(bits, 15);

/** `bits` bits from bit `first` on, where bit 0 is the lowest of the row's first byte. */
function bitsFrom(byte, first, bits) {
  let code = 0;
  for (let at = first + bits - 1; at >= first; at--) code = 2 * code + field(byte(Math.floor(at / 8)), at % 8, 1);
  return code;
}

export const bitStream = (bits) => ({
  bits,
  read: (byte, i) => bitsFrom(byte, bits * i, bits),
  rowBytes: (n) => Math.ceil((bits * n) / 8),
});

/** As many samples as fit in a little-endian unit of `bytes` bytes, the first one lowest. */
export function units(bits, bytes) {
  const n = Math.floor((8 * bytes) / bits);
  return packing(bits, n, bytes, (byte, i) => bitsFrom(byte, 8 * bytes * Math.floor(i / n) + bits * (i % n), bits));
}

/** Eight pixels are a word for the even ones and a word for the odd ones. */
export const pisp = packing(16, 8, 8, (byte, i) => {
  const word = words.le32.read(byte, 2 * Math.floor(i / 8) + (i % 2));
  return pispCodes(word)[Math.floor((i % 8) / 2)];
});

/** What is no distance reads as 0. */
export const metres = packing(32, 1, 4, (byte, i) => {
  const value = new DataView(Uint8Array.from([0, 1, 2, 3], (b) => byte(4 * i + b)).buffer).getFloat32(0, true);
  return Number.isFinite(value) && value > 0 ? value : 0;
});

/** What a frame's `packing` makes of a format's own, or undefined if it cannot apply. */
export function overridden({ bits, top, order }, name) {
  if (!order) return undefined;
  if (name === 'msb') return inWord(bits, 15, order);
  if (name === 'msb14') return bits <= 14 ? inWord(bits, 13, order) : undefined;
  return name === 'big-endian' ? inWord(bits, top, 'be16') : bitStream(bits);
}

// Ten bits that start on an even bit always lie in exactly two bytes.
const tenLe = (byte, bit) => field(le16(byte, Math.floor(bit / 8)), bit % 8, 10);
const tenBe = (byte, bit) => field(be16(byte, Math.floor(bit / 8)), 6 - (bit % 8), 10);

export const le40 = packing(10, 4, 5, (byte, i) => tenLe(byte, 10 * i));
export const be40 = packing(10, 4, 5, (byte, i) => tenBe(byte, 10 * i));
export const ipu3 = packing(10, 25, 32, (byte, i) => tenLe(byte, 256 * Math.floor(i / 25) + 10 * (i % 25)));

export const mipi10 = packing(10, 4, 5, (byte, i) => {
  const [at, p] = [5 * Math.floor(i / 4), i % 4];
  return 4 * byte(at + p) + field(byte(at + 4), 2 * p, 2);
});

export const mipi12 = packing(12, 2, 3, (byte, i) => {
  const [at, p] = [3 * Math.floor(i / 2), i % 2];
  return 16 * byte(at + p) + field(byte(at + 2), 4 * p, 4);
});

/** GigE Vision: the outer bytes are the top bits of two samples, and the nibbles between them start with the rest. */
export const gigeVision = (bits) =>
  packing(bits, 2, 3, (byte, i) => {
    const [first, middle, last] = [0, 1, 2].map((b) => byte(3 * Math.floor(i / 2) + b));
    const [top, nibble] = i % 2 ? [last, middle >> 4] : [first, middle & 15];
    return top * 2 ** (bits - 8) + (nibble % 2 ** (bits - 8));
  });

export const mipi14 = packing(14, 4, 7, (byte, i) => {
  const [at, p] = [7 * Math.floor(i / 4), i % 4];
  return 64 * byte(at + p) + field(le16(byte, at + 4) + 65536 * byte(at + 6), 6 * p, 6);
});
