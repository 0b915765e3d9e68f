// Reads single samples of any format from a dump. The guesser tries hundreds of formats and layouts on a few samples
// each, so a reader here is built once for each format and works at any stride.

import { columnRange, decodeExpression, rowAddresses } from '../../formats/address.js';
import { evaluate } from '../../formats/evaluate.js';
import type { Component, Format, Plane } from '../../formats/format.js';
import { planeExtent } from '../../formats/layout.js';

/** Reads any one sample of a channel, from a plane that is neither tiled nor line-interleaved. */
export interface ChannelReader {
  plane: number;
  bits: number;
  /** The number of bits below the sample, if it is in a little-endian 16-bit word. */
  bitsBelow: number | undefined;
  /** The mean distance in bytes from one of this channel's samples to the next in a row. */
  bytesPerSample: number;
  /** Returns sample `x` of the row that starts at byte offset `row`. */
  read(bytes: Uint8Array, row: number, x: number): number;
}

/** A format, prepared so that the guesser can try it on a dump. */
export interface FormatReader {
  format: Format;
  /** A reader for each channel except alpha. A stereo pair's right view, or a depth map's confidence, is channel 1. */
  channels: ChannelReader[];
  /**
   * For each plane, a mask of the bits that should hold nothing. It has an entry for each byte of a {@link rowPeriod}.
   */
  unusedBits: Uint8Array[];
  /** A key that is equal for formats that decode the same bytes to the same picture, such as NV12 and NV12M. */
  signature: string;
  /** The signature that the format would have with Cb and Cr, or red and blue, swapped. */
  twinSignature: string;
  /**
   * A key that is equal for formats that differ only in how many low bits they keep, such as Y16 and MSB-aligned Y10.
   */
  appearanceKey: string;
}

/**
 * Returns whether each row of the picture is one row in memory, which is not so in tiled or line-interleaved formats.
 */
export const hasLinearRows = ({ planes }: Format) => planes.every(({ tiling, group }) => !tiling && group.rows === 1);

/** Returns whether samples are in the upper bits of their words, in which case the bits below may hold anything. */
export const isMsbAligned = ({ override }: Format) => override === 'msb' || override === 'msb14';

/** The bits of a sample that lie in one byte. */
interface BytePiece {
  /** The byte's offset within the period. */
  byte: number;
  shift: number;
  bits: number;
}

/** Returns the period of a row: the number of pixels, and of bytes, after which the packing pattern repeats. */
function rowPeriod(plane: Plane) {
  const pixels = plane.group.width * plane.packing.samples;
  return { pixels, length: planeExtent(plane, pixels, 1).rowBytes };
}

/**
 * Returns the bit fields of each sample in one period, with each field split into pieces at byte boundaries. The most
 * significant bits come first. In a stereo format, the left view's samples come first.
 */
function fieldsOf(component: Component, views: number): BytePiece[][][] {
  const { plane, columns } = component;
  const { length } = rowPeriod(plane);
  const count = columns.length * plane.packing.samples;
  const layout = {
    plane,
    offset: 0,
    bytesPerLine: length,
    rowBytes: length,
    rows: 1,
    size: length,
    spans: { across: count / views, down: count / views },
  };
  const fields = rowAddresses(component, layout, columnRange(0, count))(0);
  return Array.from({ length: count }, (_, x) =>
    fields.map(({ bytes, shifts, bits }) =>
      bytes.flatMap(({ base, offsets }, i) => {
        const from = shifts[x]! - 8 * (bytes.length - 1 - i);
        const low = Math.max(0, from);
        const high = Math.min(8, from + bits);
        return high > low ? [{ byte: base + offsets[x]!, shift: low, bits: high - low }] : [];
      }),
    ),
  );
}

function readPieces(bytes: Uint8Array, start: number, pieces: BytePiece[]): number {
  let code = 0;
  for (let i = 0; i < pieces.length; i++) {
    const piece = pieces[i]!;
    code = (code << piece.bits) | (((bytes[start + piece.byte] ?? 0) >> piece.shift) & ((1 << piece.bits) - 1));
  }
  return code;
}

function createChannelReader(plane: Plane, samples: BytePiece[][]): ChannelReader {
  const { length } = rowPeriod(plane);
  const count = samples.length;
  const bits = samples[0]!.reduce((sum, piece) => sum + piece.bits, 0);
  const lowest = samples[0]!.at(-1)!;
  return {
    plane: plane.index,
    bits,
    bitsBelow: plane.packing.wordBytes === 2 && bits > 8 && lowest.byte % 2 === 0 ? lowest.shift : undefined,
    bytesPerSample: length / count,
    read(bytes, row, x) {
      const periods = (x / count) | 0;
      return readPieces(bytes, row + periods * length, samples[x - periods * count]!);
    },
  };
}

/**
 * A cache of the decompressed periods of each dump, by byte offset. Decompression is slow, and many candidates read the
 * same periods.
 */
const decompressed = new WeakMap<Uint8Array, Map<number, Int32Array>>();

function createDecompressingReader(component: Component, fields: BytePiece[][][]): ChannelReader {
  const { length, pixels } = rowPeriod(component.plane);
  const values = fields[0]!.map(() => new Int32Array(pixels));
  const decode = evaluate(
    decodeExpression(component)!,
    Int32Array.from(fields.keys()),
    Object.fromEntries(values.map((field, i) => [`piece${i}`, () => field])),
  );
  let calls = 0;
  const decompress = (bytes: Uint8Array, start: number) => {
    values.forEach((field, i) => {
      for (let x = 0; x < pixels; x++) field[x] = readPieces(bytes, start, fields[x]![i]!);
    });
    // `decode` caches its result by row number, so each call passes a new one.
    return decode(++calls).slice();
  };
  return {
    plane: component.plane.index,
    bits: component.bits,
    bitsBelow: undefined,
    bytesPerSample: length / pixels,
    read(bytes, row, x) {
      if (!decompressed.has(bytes)) decompressed.set(bytes, new Map());
      const periods = decompressed.get(bytes)!;
      const start = row + Math.floor(x / pixels) * length;
      if (!periods.has(start)) periods.set(start, decompress(bytes, start));
      return periods.get(start)![x % pixels]!;
    },
  };
}

export function createFormatReader(format: Format): FormatReader {
  const { info, model, divisors, planes, red, views, components } = format;
  const channelBits = components.slice(0, 3).flatMap((component) => {
    const samples = fieldsOf(component, views).map((fields) => fields.flat());
    const perView = samples.length / views;
    const { plane } = component;
    return Array.from({ length: views }, (_, view) => ({
      plane,
      samples: samples.slice(view * perView, (view + 1) * perView),
    }));
  });
  // In DEPTH16, the bits above the depth hold a confidence value.
  if (info.family === 'depth' && info.depth < 16) {
    channelBits.push({ plane: planes[0]!, samples: [[{ byte: 1, shift: info.depth - 8, bits: 16 - info.depth }]] });
  }

  const unusedBits = planes.map((plane) => new Uint8Array(rowPeriod(plane).length).fill(255));
  for (const { plane, samples } of channelBits) {
    for (const { byte, shift, bits } of samples.flat()) {
      unusedBits[plane.index]![byte]! &= ~(2 ** (shift + bits) - (isMsbAligned(format) ? 1 : 2 ** shift));
    }
  }

  const kind = [model, info.family === 'depth', divisors, unusedBits.map((mask) => mask.length)];
  const keyOf = (order: unknown[], cell: readonly number[]) => JSON.stringify([kind, order, model === 'bayer' && cell]);
  const allBits = channelBits.map(({ plane, samples }) => [plane.index, samples]);
  const topBits = channelBits.map(({ plane, samples }) => [
    plane.index,
    samples.map(([top]) => [top!.byte, top!.shift + top!.bits]),
  ]);
  let swapped: unknown[] = allBits;
  if (model === 'yuv') swapped = [allBits[0], allBits[2], allBits[1]];
  else if (model === 'rgb') swapped = allBits.toReversed();
  return {
    format,
    channels: planes[0]!.packing.decode
      ? [createDecompressingReader(components[0], fieldsOf(components[0], views))]
      : channelBits.map(({ plane, samples }) => createChannelReader(plane, samples)),
    unusedBits,
    signature: keyOf(allBits, red),
    twinSignature: keyOf(swapped, [1 - red[0], 1 - red[1]]),
    appearanceKey: keyOf(topBits, red),
  };
}
