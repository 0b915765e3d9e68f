import { columnsFrom, decoding, rowAddresses } from '../../formats/address.js';
import { evaluate } from '../../formats/evaluate.js';
import type { Component, Format, Plane } from '../../formats/format.js';
import { planeExtent } from '../../formats/layout.js';

/** Reads any one sample of a component, in a plane that is neither tiled nor line-interleaved. */
export interface Sampler {
  plane: number;
  bits: number;
  /** For a sample in a little-endian 16-bit word: the bits below it. */
  below: number | undefined;
  /** Bytes of a row for each of this component's samples. */
  pitch: number;
  /** Sample `x` of the row that starts at byte `row`. */
  read(bytes: Uint8Array, row: number, x: number): number;
}

/** A format, ready to be tried on bytes. */
export interface Reader {
  format: Format;
  /** By channel, without alpha. A right eye, or the confidence of a depth, counts as channel 1. */
  samplers: Sampler[];
  /** For each plane, the bits that should hold nothing, in each byte of the run that repeats along a row. */
  spare: Uint8Array[];
  /** The same for formats that draw the same picture from the same bytes, such as NV12 and NV12M. */
  signature: string;
  /** The signature with Cb and Cr, or red and blue, swapped. */
  twin: string;
  /** The same for formats that differ only in how many low bits they keep, such as Y16 and Y10 in the top bits. */
  likeness: string;
}

/** Whether a picture's rows are the rows in memory. */
export const hasRows = ({ planes }: Format) => planes.every(({ tiling, group }) => !tiling && group.rows === 1);

/** Whether, besides, it is one picture of plain integers. */
export const isLinear = (format: Format) =>
  hasRows(format) && format.views === 1 && format.planes.every(({ packing }) => !packing.decode && !packing.float);

/** Whether the bits below a sample may hold anything. */
export const isRaised = ({ override }: Format) => override === 'msb' || override === 'msb14';

/** Some bits of one byte. */
interface Piece {
  at: number;
  shift: number;
  bits: number;
}

/** The pixels and bytes after which a row's addresses repeat. */
function period(plane: Plane) {
  const pixels = plane.group.width * plane.packing.samples;
  return { pixels, length: planeExtent(plane, pixels, 1).rowBytes };
}

/** For each sample in one period, its bit fields, each as pieces. The most significant come first, and so does a left eye. */
function fieldsOf(component: Component, views: number): Piece[][][] {
  const { plane, columns } = component;
  const { length } = period(plane);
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
  const fields = rowAddresses(component, layout, columnsFrom(0, count))(0);
  return Array.from({ length: count }, (_, x) =>
    fields.map(({ bytes, shifts, bits }) =>
      bytes.flatMap(({ base, offsets }, i) => {
        const from = shifts[x]! - 8 * (bytes.length - 1 - i);
        const low = Math.max(0, from);
        const high = Math.min(8, from + bits);
        return high > low ? [{ at: base + offsets[x]!, shift: low, bits: high - low }] : [];
      }),
    ),
  );
}

function join(bytes: Uint8Array, start: number, pieces: Piece[]): number {
  let code = 0;
  for (let i = 0; i < pieces.length; i++) {
    const piece = pieces[i]!;
    code = (code << piece.bits) | (((bytes[start + piece.at] ?? 0) >> piece.shift) & ((1 << piece.bits) - 1));
  }
  return code;
}

function createSampler(plane: Plane, samples: Piece[][]): Sampler {
  const { length } = period(plane);
  const count = samples.length;
  const bits = samples[0]!.reduce((sum, piece) => sum + piece.bits, 0);
  const lowest = samples[0]!.at(-1)!;
  return {
    plane: plane.index,
    bits,
    below: plane.packing.wordBytes === 2 && bits > 8 && lowest.at % 2 === 0 ? lowest.shift : undefined,
    pitch: length / count,
    read(bytes, row, x) {
      const periods = (x / count) | 0;
      return join(bytes, row + periods * length, samples[x - periods * count]!);
    },
  };
}

/** The periods of a dump that have been decompressed, by where they start. That is slow, and readings ask for the same ones. */
const decompressed = new WeakMap<Uint8Array, Map<number, Int32Array>>();

function createDecompressor(component: Component, fields: Piece[][][]): Sampler {
  const { length, pixels } = period(component.plane);
  const values = fields[0]!.map(() => new Int32Array(pixels));
  const decode = evaluate(
    decoding(component)!,
    Int32Array.from(fields.keys()),
    Object.fromEntries(values.map((field, i) => [`piece${i}`, () => field])),
  );
  let calls = 0;
  const decompress = (bytes: Uint8Array, start: number) => {
    values.forEach((field, i) => {
      for (let x = 0; x < pixels; x++) field[x] = join(bytes, start, fields[x]![i]!);
    });
    // Only a new row number makes it work again.
    return decode(++calls).slice();
  };
  return {
    plane: component.plane.index,
    bits: component.bits,
    below: undefined,
    pitch: length / pixels,
    read(bytes, row, x) {
      if (!decompressed.has(bytes)) decompressed.set(bytes, new Map());
      const periods = decompressed.get(bytes)!;
      const start = row + Math.floor(x / pixels) * length;
      if (!periods.has(start)) periods.set(start, decompress(bytes, start));
      return periods.get(start)![x % pixels]!;
    },
  };
}

export function createReader(format: Format): Reader {
  const { info, model, divisors, planes, red, views, components } = format;
  const channels = components.slice(0, 3).flatMap((component) => {
    const samples = fieldsOf(component, views).map((fields) => fields.flat());
    const each = samples.length / views;
    const { plane } = component;
    return Array.from({ length: views }, (_, eye) => ({ plane, samples: samples.slice(eye * each, (eye + 1) * each) }));
  });
  // What a depth leaves of its word is its confidence.
  if (info.family === 'depth' && info.depth < 16) {
    channels.push({ plane: planes[0]!, samples: [[{ at: 1, shift: info.depth - 8, bits: 16 - info.depth }]] });
  }

  const spare = planes.map((plane) => new Uint8Array(period(plane).length).fill(255));
  for (const { plane, samples } of channels) {
    for (const { at, shift, bits } of samples.flat()) {
      spare[plane.index]![at]! &= ~(2 ** (shift + bits) - (isRaised(format) ? 1 : 2 ** shift));
    }
  }

  const kind = [model, info.family === 'depth', divisors, spare.map((mask) => mask.length)];
  const sign = (order: unknown[], cell: readonly number[]) => JSON.stringify([kind, order, model === 'bayer' && cell]);
  const places = channels.map(({ plane, samples }) => [plane.index, samples]);
  const tops = channels.map(({ plane, samples }) => [
    plane.index,
    samples.map(([top]) => [top!.at, top!.shift + top!.bits]),
  ]);
  const swapped = model === 'yuv' ? [places[0], places[2], places[1]] : model === 'rgb' ? places.toReversed() : places;
  return {
    format,
    samplers: planes[0]!.packing.decode
      ? [createDecompressor(components[0], fieldsOf(components[0], views))]
      : channels.map(({ plane, samples }) => createSampler(plane, samples)),
    spare,
    signature: sign(places, red),
    twin: sign(swapped, [1 - red[0], 1 - red[1]]),
    likeness: sign(tops, red),
  };
}
