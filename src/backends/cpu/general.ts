import { codeReader } from '../../formats/codes.js';
import type { Job } from '../../plan/job.js';
import { upsampler } from './chroma.js';
import {
  applyColorMap,
  applyMatrix,
  constantLuminanceToRgb,
  hsvToRgb,
  manage,
  newRow,
  type Row,
  scale,
  storeBytes,
  unpremultiply,
} from './color.js';
import { demosaicer } from './demosaic.js';
import { guidedUpsampler } from './guided.js';
import type { RowPlace, RowPlaces } from './target.js';

type RowStep = (y: number, out: Row) => void;

/** Codes along a buffer row, with alpha in 0..1. */
function reader(job: Job, field: number): RowStep {
  const { format, steps, picture, windows } = job.plan;
  if (steps.demosaic) return demosaicer(job, windows[field]!);
  const components = format.components.slice(0, steps.alpha === 'opaque' ? 3 : 4);
  const guided = steps.chromaFilter === 'guided' ? guidedUpsampler(job, field) : undefined;
  const sources = components.map(({ channel }) => {
    const isChroma = steps.chromaFilter && (channel === 1 || channel === 2);
    return isChroma
      ? (guided?.[channel - 1] ?? upsampler(job, channel, field))
      : codeReader(job, channel, picture.x, picture.width);
  });
  const opaque = components[3] && 2 ** components[3].bits - 1;
  return (y, out) => {
    for (const [channel, source] of sources.entries()) source(y, out[channel]!);
    if (opaque) for (let x = 0; x < picture.width; x++) out[3][x]! /= opaque;
  };
}

/** R'G'B' and alpha along a buffer row. */
function decoder(job: Job, field: number): RowStep {
  const { matrix, steps, picture } = job.plan;
  const read = reader(job, field);
  const depths = steps.holes && new Float64Array(picture.width);
  return (y, out) => {
    read(y, out);
    if (depths) depths.set(out[0]);
    applyMatrix(out, matrix);
    if (steps.signal === 'hsv') hsvToRgb(out);
    if (steps.signal === 'constant-luminance') constantLuminanceToRgb(out);
    if (steps.colorMap) applyColorMap(out, steps.colorMap);
    if (depths) scale(out, (x) => Math.sign(depths[x]!));
  };
}

/** R'G'B' and alpha along a picture row. */
function scanner(job: Job): RowStep {
  const { scan, picture } = job.plan;
  const decode = decoder(job, 0);
  if (scan.mode === 'frame') return decode;
  if (scan.mode === 'weave') {
    const fields = [decode, decoder(job, 1)];
    return (y, out) => fields[y & 1]!(scan.regions[y & 1]!.start + scan.pitch * (y >> 1), out);
  }
  const { first, last, shift } = scan.bob;
  const fieldRow: RowStep = (y, out) =>
    decode(scan.regions[0].start + scan.pitch * (Math.min(Math.max(y, first), last) >> shift), out);
  const other = newRow(picture.width);
  return (y, out) => {
    if (((y ^ first) & 1) === 0) return fieldRow(y, out);
    fieldRow(y - 1, out);
    fieldRow(y + 1, other);
    out.forEach((channel, c) => {
      for (let x = 0, below = other[c]!; x < channel.length; x++) channel[x] = (channel[x]! + below[x]!) / 2;
    });
  };
}

function storeFloats(row: Row, out: Float32Array, { start, step }: RowPlace): void {
  row.forEach((channel, c) => {
    for (let x = 0; x < channel.length; x++) out[4 * (start + x * step) + c] = Math.min(Math.max(channel[x]!, 0), 1);
  });
}

/** Carries out any plan, a row at a time, in the shaders' steps. */
export function convertGeneral(job: Job, out: Uint8ClampedArray | Float32Array, placeOf: RowPlaces): void {
  const { picture, steps } = job.plan;
  const scan = scanner(job);
  const row = newRow(picture.width);
  for (let y = 0; y < picture.height; y++) {
    scan(picture.y + y, row);
    if (steps.alpha === 'premultiplied') unpremultiply(row);
    manage(row, job.plan);
    if (out instanceof Float32Array) storeFloats(row, out, placeOf(y));
    else storeBytes(row, out, placeOf(y));
  }
}
