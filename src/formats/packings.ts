import { Int } from './int.js';

/** A word's place in a plane, as if the plane were not tiled. */
export interface Place {
  column: Int;
  row: Int;
}

/** `bits` bits, from bit `shift` up, of the number made by joining `words`, most significant first. */
export interface BitField {
  words: Place[];
  shift: Int;
  bits: number;
}

/** How a run of samples is stored: `samples` of them fill `words` little-endian words of `wordBytes` each. */
export interface Packing {
  bits: number;
  wordBytes: 1 | 2 | 4;
  samples: number;
  words: number;
  /** The pieces of sample `n` of a row, most significant first. */
  locate(n: Int, row: Int): BitField[];
}

const field = (row: Int, columns: Int[], shift: Int | number, bits: number): BitField => ({
  words: columns.map((column) => ({ column, row })),
  shift: Int.of(shift),
  bits,
});

/** One sample in each little-endian word. */
function word(wordBytes: 1 | 2 | 4, bits: number, shift: number): Packing {
  return { bits, wordBytes, samples: 1, words: 1, locate: (n, row) => [field(row, [n], shift, bits)] };
}

/** One sample in each big-endian word, which is read as bytes. */
function bigEndian(bytes: number): Packing {
  const bits = 8 * bytes;
  const columns = (n: Int) => Array.from({ length: bytes }, (_, i) => n.times(bytes).plus(i));
  return { bits, wordBytes: 1, samples: 1, words: bytes, locate: (n, row) => [field(row, columns(n), 0, bits)] };
}

/** 10-bit samples end to end. Each starts on an even bit, so it always lies in exactly two bytes. */
function tenBitStream(samples: number, bytes: number, order: 'little' | 'big'): Packing {
  return {
    bits: 10,
    wordBytes: 1,
    samples,
    words: bytes,
    locate(n, row) {
      const bit = n.mod(samples).times(10).as('bit');
      const first = n.div(samples).times(bytes).plus(bit.div(8)).as('first');
      return order === 'little'
        ? [field(row, [first.plus(1), first], bit.mod(8), 10)]
        : [field(row, [first, first.plus(1)], bit.mod(8).times(-1).plus(6), 10)];
    },
  };
}

/** MIPI CSI-2: a byte of top bits for each sample of a group, then all their low bits as one little-endian number. */
export function mipi(bits: 10 | 12 | 14): Packing {
  const samples = bits === 12 ? 2 : 4;
  const bytes = (samples * bits) / 8;
  const low = bits - 8;
  return {
    bits,
    wordBytes: 1,
    samples,
    words: bytes,
    locate(n, row) {
      const i = n.mod(samples).as('index');
      const group = n.div(samples).times(bytes).as('group');
      const top = field(row, [group.plus(i)], 0, 8);
      const tail = group.plus(samples);
      if (bits < 14) return [top, field(row, [tail], i.times(low), low)];
      // Six low bits can straddle bytes. Of the tail's three, two samples lie in the first pair and two in the last.
      const pair = tail.plus(i.div(2));
      return [top, field(row, [pair.plus(1), pair], i.times(low).plus(i.div(2).times(-8)), low)];
    },
  };
}

/**
 * MediaTek's 10 bits: 16 samples × 4 rows fill 80 bytes, 16 of low bits and then 64 of top bits. The four samples whose
 * low bits share a byte are either a column or neighbours in a row.
 */
export function mediatek(lowBits: 'column' | 'row'): Packing {
  return {
    bits: 10,
    wordBytes: 1,
    samples: 16,
    words: 20,
    locate(n, row) {
      const [x, y] = [n.mod(16), row.mod(4)];
      // The 80 bytes are consecutive in a tile 20 bytes wide, so they count as four rows of 20.
      const byte = (index: Int, shift: Int | number, bits: number) =>
        field(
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

/** The top bits of a byte. */
export const hiByte = (bits: number) => word(1, bits, 8 - bits);
/** The top bits of a little-endian 16-bit word. */
export const hi = (bits: number) => word(2, bits, 16 - bits);
/** The bottom bits of a little-endian 16-bit word. */
export const lo = (bits: number) => word(2, bits, 0);

export const BYTE = word(1, 8, 0);
export const LE16 = word(2, 16, 0);
export const LE32 = word(4, 32, 0);
export const BE16 = bigEndian(2);
export const BE32 = bigEndian(4);
export const LE40 = tenBitStream(4, 5, 'little');
export const BE40 = tenBitStream(4, 5, 'big');
export const IPU3 = tenBitStream(25, 32, 'little');
