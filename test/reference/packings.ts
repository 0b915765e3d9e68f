// How a sample is stored in a row. `byte(i)` is the row's i-th byte, and `read(byte, i)` is the code of sample i.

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
export const lo = (bits) => bitsOf(words.le16, bits - 1, 0);
export const hi = (bits) => bitsOf(words.le16, 15, 16 - bits);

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

export const mipi14 = packing(14, 4, 7, (byte, i) => {
  const [at, p] = [7 * Math.floor(i / 4), i % 4];
  return 64 * byte(at + p) + field(le16(byte, at + 4) + 65536 * byte(at + 6), 6 * p, 6);
});
