// The pixel probe: reports a pixel's stored samples, the bytes that hold them, and the colour that they convert to.

import { type RowField, rowAddresses } from '../../formats/address.js';
import { codeReader } from '../../formats/codes.js';
import type { Component } from '../../formats/format.js';
import { convert } from '../../renderer/backends/cpu/convert.js';
import { isSingleField } from '../../renderer/plan/fields.js';
import { type PreparedFrame, sensorSettings } from './prepared-frame.js';
import {
  bytesOfSample,
  componentName,
  contains,
  divisorsOf,
  type FramePoint,
  photosite,
  sampleRow,
  storedRow,
} from './samples.js';

export interface ProbedSample {
  name: string;
  /** The code value, or `undefined` if the file ends before the sample's bytes. */
  code: number | undefined;
  /** The sample's bit depth, which is 32 for a float. */
  bits: number;
  plane: number;
  /** The offsets of the bytes that hold the sample, in ascending order, from the start of the plane's buffer. */
  offsets: number[];
  /**
   * The word that contains the sample. It is present only if the word has set bits that no channel of the pixel uses.
   */
  word?: { value: number; bits: number };
}

export interface PixelProbe {
  samples: ProbedSample[];
  /** The pixel's colour, or `undefined` if one of its samples is not in the file. */
  rgba: number[] | undefined;
  /** Whether bob deinterlacing interpolates this row. If so, `samples` come from the stored row next to it. */
  interpolated: boolean;
}

/**
 * The margin in pixels that is converted around the probed one. It exceeds the widest filter, which reaches three
 * chroma samples of four pixels each, or twice that in a field.
 */
const FILTER_MARGIN = 32;

/** Converts only the pixel's surroundings, which gives the same colour as converting the full frame. */
function colorAt({ frame, plan }: PreparedFrame, { x: pictureX, y }: FramePoint): number[] {
  const bounds = frame.crop ?? { x: 0, y: 0, width: frame.width, height: frame.height };
  const view = Math.floor((pictureX - bounds.x) / bounds.width);
  const x = pictureX - view * bounds.width;
  const scale = isSingleField(plan.settings.field) ? 2 : 1;
  const row = Math.floor(y / scale);
  const left = Math.max(bounds.x, x - FILTER_MARGIN);
  const top = Math.max(bounds.y, row - FILTER_MARGIN);
  const width = Math.min(bounds.x + bounds.width, x + FILTER_MARGIN) - left;
  const height = Math.min(bounds.y + bounds.height, row + FILTER_MARGIN) - top;
  const part = { ...frame, crop: { x: left, y: top, width, height }, rotation: 0 as const, flip: false };
  const { data } = convert(part, { ...frame, ...sensorSettings(plan) });
  const start = 4 * (((y - top * scale) * plan.format.views + view) * width + x - left);
  return [...data.subarray(start, start + 4)];
}

/**
 * Returns the column, row and bit fields of a component's sample for a pixel. Each field lists its word's most
 * significant byte first.
 */
function locate({ plan }: PreparedFrame, component: Component, { x, y }: FramePoint) {
  const column = Math.floor(x / divisorsOf(plan.format, component.channel)[0]);
  const row = sampleRow(plan, component.channel, y);
  const layout = plan.layout[component.plane.index];
  const scalarField = ({ bytes, shifts, bits }: RowField) => ({
    bytes: bytes.map(({ base, offsets }) => base + (offsets[0] ?? 0)),
    shift: shifts[0] ?? 0,
    bits,
  });
  const rowFields = layout ? rowAddresses(component, layout, Int32Array.of(column))(row) : [];
  const offsets = [...new Set(bytesOfSample(rowFields, 0))].map((offset) => (layout?.offset ?? 0) + offset);
  return { component, column, row, fields: rowFields.map(scalarField), offsets: offsets.sort((a, b) => a - b) };
}

type SampleLocation = ReturnType<typeof locate>;

function wordWithStrayBits(
  { plan, planes, presentBytes = Number.POSITIVE_INFINITY }: PreparedFrame,
  { component: { plane }, fields }: SampleLocation,
  locations: SampleLocation[],
) {
  const bytes = fields[0]?.bytes;
  // If a word or group packs several samples, its other bits belong to other pixels.
  if (!bytes || plane.packing.samples > 1) return undefined;
  if ((plan.layout[plane.index]?.offset ?? 0) + Math.max(...bytes) >= presentBytes) return undefined;
  const wordValue = (order: number[]) =>
    order.reduce((value, offset) => 256 * value + (planes[plane.index]?.[offset] ?? 0), 0);
  const used = locations
    .flatMap((other) => (other.component.plane === plane ? other.fields : []))
    .reduce((mask, field) => (field.bytes[0] === bytes[0] ? mask | ((2 ** field.bits - 1) << field.shift) : mask), 0);
  if ((wordValue(bytes) & ~used) === 0) return undefined;
  return {
    value: wordValue(plan.format.override === 'big-endian' ? bytes.toReversed() : bytes),
    bits: 8 * bytes.length,
  };
}

function samplesAt(prepared: PreparedFrame, point: FramePoint): ProbedSample[] {
  const { format } = prepared.plan;
  const locations = format.components.map((component) => locate(prepared, component, point));
  return locations.map((location) => {
    const { component, column, row, offsets } = location;
    const code = new Float64Array(1);
    codeReader(prepared, component.channel, column, 1)(row, code);
    const isPresent = Math.max(...offsets) < (prepared.presentBytes ?? Number.POSITIVE_INFINITY);
    const word = wordWithStrayBits(prepared, location, locations);
    return {
      name: format.model === 'bayer' ? photosite(format, point.x, row) : componentName(format, component.channel),
      code: isPresent ? code[0] : undefined,
      bits: component.bits,
      plane: component.plane.index,
      offsets,
      ...(word && { word }),
    };
  });
}

/**
 * Returns a pixel's samples and colour, or `undefined` if it is outside the picture. `point` is relative to the full
 * frame, not to the crop.
 */
export function probe(prepared: PreparedFrame, point: FramePoint): PixelProbe | undefined {
  if (!contains(prepared.plan, point)) return undefined;
  const samples = samplesAt(prepared, point);
  return {
    samples,
    rgba: samples.every(({ code }) => code !== undefined) ? colorAt(prepared, point) : undefined,
    interpolated: storedRow(prepared.plan, point.y).interpolated,
  };
}
