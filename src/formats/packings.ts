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
  /** Whether a row may end with the byte that its last sample ends in, and not with a whole run. */
  endsEarly?: boolean;
  /** For a driver whose `bytesperline` counts samples: what it rounds them up to. */
  samplesPerLineStep?: number;
  /** The pieces of sample `n` of a row. Its code is all of them joined, most significant first, unless this has `decode`. */
  locate(n: Int, row: Int): BitField[];
  /** A compressed sample's code, from its pieces' values. */
  decode?(pieces: Int[], n: Int): Int;
  /** Whether the code's bits are a 32-bit float's. One that is not a positive number counts as 0. */
  float?: boolean;
}

const piece = (row: Int, columns: Int[], shift: Int | number, bits: number): BitField => ({
  words: columns.map((column) => ({ column, row })),
  shift: Int.of(shift),
  bits,
});

/** One sample in each little-endian word. */
function word(wordBytes: 1 | 2 | 4, bits: number, shift: number): Packing {
  return { bits, wordBytes, samples: 1, words: 1, locate: (n, row) => [piece(row, [n], shift, bits)] };
}

/** One sample in each big-endian word, which is read as bytes. */
function bigEndian(bytes: number): Packing {
  const bits = 8 * bytes;
  const columns = (n: Int) => Array.from({ length: bytes }, (_, i) => n.times(bytes).plus(i));
  return { bits, wordBytes: 1, samples: 1, words: bytes, locate: (n, row) => [piece(row, columns(n), 0, bits)] };
}

/** The same word with its bytes swapped. The word is still read whole, so tiles and textures stay as they are. */
function swapped(bits: number, shift: number): Packing {
  const low = 8 - shift;
  const locate = (n: Int, row: Int) => [piece(row, [n], 0, bits - low), piece(row, [n], 8 + shift, low)];
  return { ...word(2, bits, shift), locate };
}

/** Samples end to end, in runs of so many that fill so many bytes. Little-endian, the first is in the lowest bits. */
function run(bits: number, samples: number, bytes: number, order: 'little' | 'big' = 'little'): Packing {
  const latestStart = Math.max(...Array.from({ length: samples }, (_, i) => (i * bits) % 8));
  const span = Math.ceil((latestStart + bits) / 8);
  return {
    bits,
    wordBytes: 1,
    samples,
    words: bytes,
    locate(n, row) {
      const bit = n.mod(samples).times(bits).as('bit');
      const first = n.div(samples).times(bytes).plus(bit.div(8)).as('first');
      const columns = Array.from({ length: span }, (_, i) => first.plus(i));
      return order === 'little'
        ? [piece(row, columns.reverse(), bit.mod(8), bits)]
        : [
            piece(
              row,
              columns,
              bit
                .mod(8)
                .times(-1)
                .plus(8 * span - bits),
              bits,
            ),
          ];
    },
  };
}

/** A little-endian stream of bits, in which only a row's start falls on a byte. */
export function stream(bits: number): Packing {
  const samples = [1, 2, 4].find((count) => (count * bits) % 8 === 0) ?? 8;
  return { ...run(bits, samples, (samples * bits) / 8), endsEarly: true };
}

/** Renesas's CRU: as many samples as fit in each little-endian 64-bit unit. */
export const cru = (bits: number) => run(bits, Math.floor(64 / bits), 8);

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
      const top = piece(row, [group.plus(i)], 0, 8);
      const tail = group.plus(samples);
      if (bits < 14) return [top, piece(row, [tail], i.times(low), low)];
      // Six low bits can straddle bytes. Of the tail's three, two samples lie in the first pair and two in the last.
      const pair = tail.plus(i.div(2));
      return [top, piece(row, [pair.plus(1), pair], i.times(low).plus(i.div(2).times(-8)), low)];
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
    samplesPerLineStep: 64,
    locate(n, row) {
      const x = n.mod(16);
      const y = row.mod(4);
      // The 80 bytes are consecutive in a tile 20 bytes wide, so they count as four rows of 20.
      const byte = (index: Int, shift: Int | number, bits: number) =>
        piece(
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
export const LE40 = run(10, 4, 5);
export const BE40 = run(10, 4, 5, 'big');
export const IPU3 = run(10, 25, 32);
export const FLOAT: Packing = { ...LE32, float: true };

/** Three 10-bit samples in each little-endian 32-bit word, the first in its lowest bits. */
export const LE30: Packing = {
  ...word(4, 10, 0),
  samples: 3,
  locate: (n, row) => [piece(row, [n.div(3)], n.mod(3).times(10), 10)],
};

/** For each value of the `packing` setting: how a sample of so many bits lies, which V4L2 puts at `shift` in a 16-bit word. */
export const OVERRIDES = {
  msb: (bits: number) => hi(bits),
  msb14: (bits: number) => word(2, bits, 14 - bits),
  'big-endian': swapped,
  bitstream: (bits: number) => stream(bits),
};
