import { columnsFrom, rowAddresses } from '../../formats/address.js';
import type { Component, Format, Plane } from '../../formats/format.js';
import { planeExtent } from '../../formats/layout.js';

/** Reads any one sample of a component, in a plane that is neither tiled nor line-interleaved. */
export interface Sampler {
  bits: number;
  /** Bytes of a row for each of this component's samples. */
  pitch: number;
  /** Sample `x` of the row that starts at byte `row`. */
  read(bytes: Uint8Array, row: number, x: number): number;
}

/** A format, ready to be tried on bytes. */
export interface Reader {
  format: Format;
  /** By channel, without alpha. */
  samplers: Sampler[];
  /** For each plane, the bits that hold no colour, in each byte of the run that repeats along a row. */
  spare: Uint8Array[];
  /** The same for formats that draw the same picture from the same bytes, such as NV12 and NV12M. */
  signature: string;
  /** The signature with Cb and Cr, or red and blue, swapped. */
  twin: string;
}

/** Whether a picture's rows are the rows in memory. */
export const isLinear = ({ planes, eyes }: Format) =>
  eyes === 1 &&
  planes.every(({ tiling, group, packing }) => !tiling && group.rows === 1 && !packing.decode && !packing.float);

/** The pixels and bytes after which a row's addresses repeat. */
function period(plane: Plane) {
  const pixels = plane.group.width * plane.packing.samples;
  return { pixels, length: planeExtent(plane, pixels, 1).rowBytes };
}

/** The pieces of each sample in one period, most significant first, each within one byte. */
function piecesOf(component: Component) {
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
    spans: { across: 0, down: 0 },
  };
  const fields = rowAddresses(component, layout, columnsFrom(0, count))(0);
  return Array.from({ length: count }, (_, x) =>
    fields.flatMap(({ bytes, shifts, bits }) =>
      bytes.flatMap(({ base, offsets }, i) => {
        const from = shifts[x]! - 8 * (bytes.length - 1 - i);
        const [low, high] = [Math.max(0, from), Math.min(8, from + bits)];
        return high > low ? [{ at: base + offsets[x]!, shift: low, bits: high - low }] : [];
      }),
    ),
  );
}

function createSampler({ plane, bits }: Component, samples: ReturnType<typeof piecesOf>): Sampler {
  const { length } = period(plane);
  const count = samples.length;
  return {
    bits,
    pitch: length / count,
    read(bytes, row, x) {
      const periods = (x / count) | 0;
      const pieces = samples[x - periods * count]!;
      let code = 0;
      for (let i = 0; i < pieces.length; i++) {
        const piece = pieces[i]!;
        const byte = bytes[row + periods * length + piece.at] ?? 0;
        code = (code << piece.bits) | ((byte >> piece.shift) & ((1 << piece.bits) - 1));
      }
      return code;
    },
  };
}

export function createReader(format: Format): Reader {
  const { model, divisors, planes, red } = format;
  const colours = format.components.slice(0, 3);
  const pieces = colours.map(piecesOf);
  const spare = planes.map((plane) => new Uint8Array(period(plane).length).fill(255));
  colours.forEach(({ plane }, channel) => {
    for (const { at, shift, bits } of pieces[channel]!.flat()) spare[plane.index]![at]! &= ~((2 ** bits - 1) << shift);
  });

  const places = colours.map(({ plane }, channel) => [plane.index, pieces[channel]]);
  const sign = (order: unknown[], cell: readonly number[]) =>
    JSON.stringify([model, divisors, spare.map((mask) => mask.length), order, model === 'bayer' && cell]);
  const swapped = model === 'yuv' ? [places[0], places[2], places[1]] : places.toReversed();
  return {
    format,
    samplers: colours.map((component, channel) => createSampler(component, pieces[channel]!)),
    spare,
    signature: sign(places, red),
    twin: sign(swapped, [1 - red[0], 1 - red[1]]),
  };
}
