import { type RowField, rowAddresses } from '../../formats/address.js';
import { codeReader } from '../../formats/codes.js';
import type { Component } from '../../formats/format.js';
import { convert } from '../../renderer/backends/cpu/convert.js';
import { isSingleField } from '../../renderer/plan/fields.js';
import { type PreparedFrame, sensorSettings } from './prepared-frame.js';
import { componentName, contains, divisorsOf, type Point, photosite, sampleRow, storedRow } from './samples.js';

export interface ProbedSample {
  name: string;
  code: number;
  /** 32 for a float. */
  bits: number;
  plane: number;
  /** The bytes that hold its bits, in rising order, counted from the start of the plane's buffer. */
  offsets: number[];
  /** The whole word that it is in, if that has bits set which no code of the pixel uses. */
  word?: { value: number; bits: number };
}

export interface Probe {
  samples: ProbedSample[];
  rgba: number[];
  /** The row is made up by bobbing, and the samples are those of the stored row next to it. */
  interpolated: boolean;
}

/** Further than any filter reaches: three chroma samples of four pixels, in a field. */
const REACH = 32;

/** Converts only the pixel's surroundings, which gives the same colour as the whole frame would. */
function colourAt({ frame, plan }: PreparedFrame, { x: shownAt, y }: Point): number[] {
  const whole = frame.crop ?? { x: 0, y: 0, width: frame.width, height: frame.height };
  const eye = Math.floor((shownAt - whole.x) / whole.width);
  const x = shownAt - eye * whole.width;
  const scale = isSingleField(plan.settings.field) ? 2 : 1;
  const row = Math.floor(y / scale);
  const left = Math.max(whole.x, x - REACH);
  const top = Math.max(whole.y, row - REACH);
  const width = Math.min(whole.x + whole.width, x + REACH) - left;
  const height = Math.min(whole.y + whole.height, row + REACH) - top;
  const part = { ...frame, crop: { x: left, y: top, width, height }, rotation: 0 as const, flip: false };
  const { data } = convert(part, { ...frame, ...sensorSettings(plan) });
  const at = 4 * (((y - top * scale) * plan.format.views + eye) * width + x - left);
  return [...data.subarray(at, at + 4)];
}

/** Where a component's sample for a pixel is: its column and row, and its bit fields, with each word's top byte first. */
function locate({ plan }: PreparedFrame, component: Component, { x, y }: Point) {
  const column = Math.floor(x / divisorsOf(plan.format, component.channel)[0]);
  const row = sampleRow(plan, component.channel, y);
  const layout = plan.layout[component.plane.index];
  const placed = ({ bytes, shifts, bits }: RowField) => ({
    bytes: bytes.map(({ base, offsets }) => base + (offsets[0] ?? 0)),
    shift: shifts[0] ?? 0,
    bits,
  });
  const fields = layout ? rowAddresses(component, layout, Int32Array.of(column))(row).map(placed) : [];
  return { component, column, row, fields, start: layout?.offset ?? 0 };
}

type Located = ReturnType<typeof locate>;

function strayWord({ plan, planes }: PreparedFrame, { component: { plane }, fields }: Located, all: Located[]) {
  const bytes = fields[0]?.bytes;
  // In a run of several samples, the other bits are other pixels'.
  if (!bytes || plane.packing.samples > 1) return undefined;
  const numberOf = (order: number[]) => order.reduce((value, at) => 256 * value + (planes[plane.index]?.[at] ?? 0), 0);
  const used = all
    .flatMap((other) => (other.component.plane === plane ? other.fields : []))
    .reduce((mask, field) => (field.bytes[0] === bytes[0] ? mask | ((2 ** field.bits - 1) << field.shift) : mask), 0);
  if ((numberOf(bytes) & ~used) === 0) return undefined;
  return {
    value: numberOf(plan.format.override === 'big-endian' ? bytes.toReversed() : bytes),
    bits: 8 * bytes.length,
  };
}

function samplesAt(prepared: PreparedFrame, point: Point): ProbedSample[] {
  const { format } = prepared.plan;
  const all = format.components.map((component) => locate(prepared, component, point));
  return all.map((located) => {
    const { component, column, row, fields, start } = located;
    const code = new Float64Array(1);
    codeReader(prepared, component.channel, column, 1)(row, code);
    // A word may have bytes that hold only other samples.
    const own = fields.flatMap(({ bytes, shift, bits }) =>
      bytes.toReversed().filter((_, i) => 8 * i < shift + bits && 8 * i + 8 > shift),
    );
    const word = strayWord(prepared, located, all);
    return {
      name: format.model === 'bayer' ? photosite(format, point.x, row) : componentName(format, component.channel),
      code: code[0] ?? 0,
      bits: component.bits,
      plane: component.plane.index,
      offsets: [...new Set(own)].map((at) => start + at).sort((a, b) => a - b),
      ...(word && { word }),
    };
  });
}

/** What is stored for a pixel, where, and what it becomes. `point` counts in the whole frame, whatever the crop. */
export function probe(prepared: PreparedFrame, point: Point): Probe | undefined {
  if (!contains(prepared.plan, point)) return undefined;
  return {
    samples: samplesAt(prepared, point),
    rgba: colourAt(prepared, point),
    interpolated: storedRow(prepared.plan, point.y).interpolated,
  };
}
