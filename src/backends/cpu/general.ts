import type { RowSource } from '../../formats/codes.js';
import { upsampler } from './chroma.js';
import { colorMapper, constantLuminanceToRgb, hsvToRgb, manager, scale, unpremultiply } from './color.js';
import { demosaicer } from './demosaic.js';
import { guidedUpsampler } from './guided.js';
import { newRow, type Row } from './kernels.js';
import { floatReader, type Work } from './rows.js';
import type { FloatRows } from './target.js';

/** Codes along a buffer row, with alpha in 0..1. */
function reader(work: Work, field: number): RowSource<Row> {
  const { format, steps, picture } = work.plan;
  const components = format.components.slice(0, steps.alpha === 'opaque' ? 3 : 4);
  const chroma = steps.chromaFilter && (steps.chromaFilter === 'guided' ? guidedUpsampler : upsampler)(work, field);
  const columns = { left: picture.x, count: picture.width };
  const sources = components.map(
    ({ channel, bits }) =>
      chroma?.[channel - 1] ?? floatReader(work, channel, columns, 0, channel === 3 ? 1 / (2 ** bits - 1) : 1),
  );
  return (y, out) => {
    for (const [channel, source] of sources.entries()) source(y, out[channel]!);
    for (const absent of out.slice(sources.length, 3)) absent.fill(0);
  };
}

/** R'G'B' and alpha along a buffer row. */
function decoder(work: Work, field: number): RowSource<Row> {
  const { matrix, steps, picture, windows } = work.plan;
  if (steps.demosaic) return demosaicer(work, windows[field]!);
  const [read, transform] = [reader(work, field), work.kernels.transform(matrix)];
  const colorMap = steps.colorMap && colorMapper(work.kernels, steps.colorMap);
  const depths = steps.holes && new Float32Array(picture.width);
  return (y, out) => {
    read(y, out);
    if (depths) depths.set(out[0]);
    transform(out);
    if (steps.signal === 'hsv') hsvToRgb(out);
    if (steps.signal === 'constant-luminance') constantLuminanceToRgb(out);
    colorMap?.(out);
    if (depths) scale(out, (x) => Math.sign(depths[x]!));
  };
}

/** R'G'B' and alpha along a picture row. */
function scanner(work: Work): RowSource<Row> {
  const { kernels, plan } = work;
  const { scan, picture } = plan;
  const decode = decoder(work, 0);
  if (scan.mode === 'frame') return decode;
  if (scan.mode === 'weave') {
    const fields = [decode, decoder(work, 1)];
    return (y, out) => fields[y & 1]!(scan.regions[y & 1]!.start + scan.pitch * (y >> 1), out);
  }
  const { first, last, shift } = scan.bob;
  const fieldRow: RowSource<Row> = (y, out) =>
    decode(scan.regions[0].start + scan.pitch * (Math.min(Math.max(y, first), last) >> shift), out);
  const other = newRow(kernels, picture.width);
  return (y, out) => {
    if (((y ^ first) & 1) === 0) return fieldRow(y, out);
    fieldRow(y - 1, out);
    fieldRow(y + 1, other);
    for (const [c, channel] of out.entries()) kernels.blend(channel, channel, 0.5, other[c]!, 0.5);
  };
}

/** Carries out any plan, a row at a time, in the shaders' steps. */
export function generalRows(work: Work, forFloats = false): FloatRows {
  const { picture, steps } = work.plan;
  const [scan, manage, row] = [scanner(work), manager(work, forFloats), newRow(work.kernels, picture.width)];
  return (y) => {
    scan(picture.y + y, row);
    if (steps.alpha === 'premultiplied') unpremultiply(row);
    manage?.(row);
    return row;
  };
}
