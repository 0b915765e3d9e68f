import { convert } from '../backends/cpu/convert.js';
import { rowAddresses } from '../formats/address.js';
import { codeReader } from '../formats/codes.js';
import { isLoneField } from '../plan/fields.js';
import { type Reading, sensorSettings } from './reading.js';
import { componentName, contains, divisorsOf, type Point, photosite, sampleRow, storedRow } from './samples.js';

export interface ProbedSample {
  name: string;
  code: number;
  /** 32 for a float. */
  bits: number;
  plane: number;
  /** The bytes that hold its bits, in rising order, counted from the start of the plane's buffer. */
  offsets: number[];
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
function colourAt({ frame, plan }: Reading, { x: shownAt, y }: Point): number[] {
  const whole = frame.crop ?? { x: 0, y: 0, width: frame.width, height: frame.height };
  const eye = Math.floor((shownAt - whole.x) / whole.width);
  const x = shownAt - eye * whole.width;
  const scale = isLoneField(plan.settings.field) ? 2 : 1;
  const row = Math.floor(y / scale);
  const [left, top] = [Math.max(whole.x, x - REACH), Math.max(whole.y, row - REACH)];
  const width = Math.min(whole.x + whole.width, x + REACH) - left;
  const height = Math.min(whole.y + whole.height, row + REACH) - top;
  const part = { ...frame, crop: { x: left, y: top, width, height }, rotation: 0 as const, flip: false };
  const { data } = convert(part, { ...frame, ...sensorSettings(plan) });
  const at = 4 * (((y - top * scale) * plan.format.eyes + eye) * width + x - left);
  return [...data.subarray(at, at + 4)];
}

function sampleAt(reading: Reading, channel: number, { x, y }: Point): ProbedSample[] {
  const { plan } = reading;
  const component = plan.format.components[channel];
  const layout = component && plan.layout[component.plane.index];
  if (!component || !layout) return [];
  const column = Math.floor(x / divisorsOf(plan.format, channel)[0]);
  const row = sampleRow(plan, channel, y);
  const code = new Float64Array(1);
  codeReader(reading, channel, column, 1)(row, code);

  const offsets = rowAddresses(
    component,
    layout,
    Int32Array.of(column),
  )(row).flatMap(({ bytes, shifts, bits }) => {
    const shift = shifts[0] ?? 0;
    // A word may have bytes that hold only other samples.
    const own = bytes.toReversed().filter((_, i) => 8 * i < shift + bits && 8 * i + 8 > shift);
    return own.map((byte) => layout.offset + byte.base + (byte.offsets[0] ?? 0));
  });
  return [
    {
      name: plan.format.model === 'bayer' ? photosite(plan.format, x, row) : componentName(plan.format, channel),
      code: code[0] ?? 0,
      bits: component.bits,
      plane: component.plane.index,
      offsets: [...new Set(offsets)].sort((a, b) => a - b),
    },
  ];
}

/** What is stored for a pixel, where, and what it becomes. `point` counts in the whole frame, whatever the crop. */
export function probe(reading: Reading, point: Point): Probe | undefined {
  if (!contains(reading.plan, point)) return undefined;
  return {
    samples: reading.plan.format.components.flatMap(({ channel }) => sampleAt(reading, channel, point)),
    rgba: colourAt(reading, point),
    interpolated: storedRow(reading.plan, point.y).interpolated,
  };
}
