// Packings describe how the bits of a row's samples are stored in bytes. Each one is a small function that locates
// sample `n` of a row. A packing does not know which channel a sample belongs to, or whether the plane is tiled.

import { Int } from './int.js';

/** The position of a word in a plane, before any tiling is applied. `column` counts words, not bytes. */
export interface WordPosition {
  column: Int;
  row: Int;
}

/**
 * A range of bits in memory. To read it, join `words` into one number (most significant first), shift that right by
 * `shift`, and keep the lowest `bits` bits.
 */
export interface BitField {
  words: WordPosition[];
  shift: Int;
  bits: number;
}

/**
 * A way of storing samples. A row consists of runs, and each run holds `samples` samples in `words` little-endian
 * words. For example, a run of MIPI RAW10 holds 4 samples in 5 one-byte words.
 */
export interface Packing {
  /** The number of bits in a sample, after any decoding. */
  bits: number;
  /** The size of the unit in which memory is read, in bytes. */
  wordBytes: 1 | 2 | 4;
  samples: number;
  words: number;
  /** Whether a row may stop at the byte that holds its last sample. Otherwise a row is padded to a complete run. */
  allowsPartialRun?: boolean;
  /** The multiple that `bytesperline` is rounded up to, if the format's driver reports it in samples and not bytes. */
  sampleStrideAlignment?: number;
  /**
   * Returns the bit fields that hold sample `n` of a row. The code value is those fields joined, most significant
   * first, unless the packing has a `decode` function.
   */
  locate(n: Int, row: Int): BitField[];
  /** Computes the code value of a compressed sample from `pieces`, the values of the fields that `locate` returns. */
  decode?(pieces: Int[], n: Int): Int;
  /** Whether a sample is a 32-bit float. A value that is negative, infinite or NaN is read as 0. */
  float?: boolean;
}

const bitField = (row: Int, columns: Int[], shift: Int | number, bits: number): BitField => ({
  words: columns.map((column) => ({ column, row })),
  shift: Int.of(shift),
  bits,
});

/** Stores one sample in each little-endian word, with its lowest bit at `shift`. */
function word(wordBytes: 1 | 2 | 4, bits: number, shift: number): Packing {
  return { bits, wordBytes, samples: 1, words: 1, locate: (n, row) => [bitField(row, [n], shift, bits)] };
}

/** Stores one sample in each big-endian word. The word is read byte by byte. */
function bigEndian(bytes: number): Packing {
  const bits = 8 * bytes;
  const columns = (n: Int) => Array.from({ length: bytes }, (_, i) => n.times(bytes).plus(i));
  return { bits, wordBytes: 1, samples: 1, words: bytes, locate: (n, row) => [bitField(row, columns(n), 0, bits)] };
}

/**
 * Stores one sample in each 16-bit word with the two bytes swapped. Unlike `bigEndian`, this still reads 16 bits at a
 * time, so the format's tile sizes and texture formats do not change.
 */
function byteSwapped(bits: number, shift: number): Packing {
  const lowBits = 8 - shift;
  const locate = (n: Int, row: Int) => [bitField(row, [n], 0, bits - lowBits), bitField(row, [n], 8 + shift, lowBits)];
  return { ...word(2, bits, shift), locate };
}

/**
 * Stores samples back to back, in runs of `samples` samples that take `bytes` bytes. The first sample is in the lowest
 * bits of the first byte if the order is little-endian, and in the highest bits if it is big-endian.
 */
function contiguous(bits: number, samples: number, bytes: number, order: 'little' | 'big' = 'little'): Packing {
  const maxBitOffset = Math.max(...Array.from({ length: samples }, (_, i) => (i * bits) % 8));
  // Every sample is read from the same number of bytes, which must be enough for the least aligned one.
  const bytesPerRead = Math.ceil((maxBitOffset + bits) / 8);
  return {
    bits,
    wordBytes: 1,
    samples,
    words: bytes,
    locate(n, row) {
      const bitInRun = n.mod(samples).times(bits).as('bit');
      const firstByte = n.div(samples).times(bytes).plus(bitInRun.div(8)).as('first');
      const columns = Array.from({ length: bytesPerRead }, (_, i) => firstByte.plus(i));
      const bitInByte = bitInRun.mod(8);
      if (order === 'little') return [bitField(row, columns.reverse(), bitInByte, bits)];
      const shift = bitInByte.times(-1).plus(8 * bytesPerRead - bits);
      return [bitField(row, columns, shift, bits)];
    },
  };
}

/** Stores a row as a little-endian bit stream with no padding between samples. Each row starts on a byte boundary. */
export function bitstream(bits: number): Packing {
  const samples = [1, 2, 4].find((count) => (count * bits) % 8 === 0) ?? 8;
  return { ...contiguous(bits, samples, (samples * bits) / 8), allowsPartialRun: true };
}

/** The packing of the Renesas camera receiver unit (CRU): as many samples as fit in each little-endian 64-bit unit. */
export const cru = (bits: number) => contiguous(bits, Math.floor(64 / bits), 8);

/**
 * The MIPI CSI-2 packing. A run starts with one byte for each sample, which holds the sample's top 8 bits. The low bits
 * of all the samples follow as one little-endian number. This is a 10-bit run of the samples A, B, C and D:
 *
 *     │ A[9:2] │ B[9:2] │ C[9:2] │ D[9:2] │ D[1:0] C[1:0] B[1:0] A[1:0] │
 */
export function mipi(bits: 10 | 12 | 14): Packing {
  const samples = bits === 12 ? 2 : 4;
  const bytes = (samples * bits) / 8;
  const lowBits = bits - 8;
  return {
    bits,
    wordBytes: 1,
    samples,
    words: bytes,
    locate(n, row) {
      const i = n.mod(samples).as('index');
      const group = n.div(samples).times(bytes).as('group');
      const top = bitField(row, [group.plus(i)], 0, 8);
      const lowBytes = group.plus(samples);
      if (bits < 14) return [top, bitField(row, [lowBytes], i.times(lowBits), lowBits)];
      // At 14 bits, the six low bits of a sample can cross a byte boundary, so two bytes are read. Of the three bytes
      // of low bits, samples 0 and 1 use the first two, and samples 2 and 3 use the last two.
      const pair = lowBytes.plus(i.div(2));
      return [top, bitField(row, [pair.plus(1), pair], i.times(lowBits).plus(i.div(2).times(-8)), lowBits)];
    },
  };
}

/**
 * The GigE Vision packing, in which two samples take three bytes. The middle byte has the low bits of each sample at
 * the bottom of a nibble, so 10-bit samples leave four bits unused. This is a 12-bit run of the samples A and B:
 *
 *     │ A[11:4] │ B[3:0] A[3:0] │ B[11:4] │
 */
export function gigE(bits: 10 | 12): Packing {
  return {
    bits,
    wordBytes: 1,
    samples: 2,
    words: 3,
    locate(n, row) {
      const i = n.mod(2).as('index');
      const group = n.div(2).times(3).as('group');
      return [bitField(row, [group.plus(i.times(2))], 0, 8), bitField(row, [group.plus(1)], i.times(4), bits - 8)];
    },
  };
}

/**
 * MediaTek's 10-bit packing. A block of 16 samples × 4 rows takes 80 bytes: 16 bytes of low bits, and then 64 bytes of
 * top bits. `lowBits` says whether the four samples whose low bits share a byte form a column or are adjacent in a row.
 */
export function mediatek(lowBits: 'column' | 'row'): Packing {
  return {
    bits: 10,
    wordBytes: 1,
    samples: 16,
    words: 20,
    sampleStrideAlignment: 64,
    locate(n, row) {
      const x = n.mod(16);
      const y = row.mod(4);
      // The block's 80 bytes are consecutive in a tile that is 20 bytes wide, so they are addressed as 4 rows of 20.
      const byte = (index: Int, shift: Int | number, bits: number) =>
        bitField(
          row.div(4).times(4).plus(index.div(20)).as('row'),
          [n.div(16).times(20).plus(index.mod(20))],
          shift,
          bits,
        );
      const top = byte(y.times(16).plus(x).plus(16).as('top'), 0, 8);
      return lowBits === 'column'
        ? [top, byte(x, y.times(2), 2)]
        : [top, byte(y.times(4).plus(x.div(4)), x.mod(4).times(2), 2)];
    },
  };
}

/** Stores each sample in the top bits of a byte. */
export const hiByte = (bits: number) => word(1, bits, 8 - bits);
/** Stores each sample in the top bits of a little-endian 16-bit word (MSB-aligned). */
export const hi = (bits: number) => word(2, bits, 16 - bits);
/** Stores each sample in the bottom bits of a little-endian 16-bit word (LSB-aligned). */
export const lo = (bits: number) => word(2, bits, 0);

export const BYTE = word(1, 8, 0);
export const LE16 = word(2, 16, 0);
export const LE32 = word(4, 32, 0);
export const BE16 = bigEndian(2);
export const BE32 = bigEndian(4);
/** Four 10-bit samples in five bytes, little-endian. */
export const LE40 = contiguous(10, 4, 5);
/** Four 10-bit samples in five bytes, big-endian. */
export const BE40 = contiguous(10, 4, 5, 'big');
/** The Intel IPU3 packing: 25 10-bit samples in 32 bytes, of which the last 6 bits are padding. */
export const IPU3 = contiguous(10, 25, 32);
export const FLOAT: Packing = { ...LE32, float: true };

/** Three 10-bit samples in each little-endian 32-bit word, the first in its lowest bits. */
export const LE30: Packing = {
  ...word(4, 10, 0),
  samples: 3,
  locate: (n, row) => [bitField(row, [n.div(3)], n.mod(3).times(10), 10)],
};

/** The words of `LE30` in runs of 128 bytes (48 pixels), because v210 pads every row to a multiple of that length. */
export const V210: Packing = { ...LE30, samples: 96, words: 32 };

/**
 * The packing for each value of the `packing` setting. Each function takes the sample's bit depth, and the position of
 * its lowest bit in the 16-bit word of the standard format.
 */
export const OVERRIDES = {
  msb: (bits: number) => hi(bits),
  msb14: (bits: number) => word(2, bits, 14 - bits),
  'big-endian': byteSwapped,
  bitstream,
};
