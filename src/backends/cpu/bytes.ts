import { rowAddresses } from '../../formats/address.js';
import type { Job } from '../../plan/job.js';
import { tapsAt } from './chroma.js';
import { type ByteChannel, blendRows, EIGHTHS, fixedPoint, paintBlocks, paintChannels, paintPhase } from './kernels.js';
import type { RowPlaces } from './target.js';

/** A channel whose samples along a row are bytes, from sample `left` on. */
function bytesOf({ plan, planes }: Job, channel: number, left: number): ByteChannel {
  const component = plan.format.components[channel] ?? plan.format.components[0];
  const { index, group } = component.plane;
  const layout = plan.layout[index]!;
  const { base, offsets } = rowAddresses(component, layout, Int32Array.of(left))(0)[0]!.bytes[0]!;
  return {
    data: planes[index]!,
    start: base + offsets[0]!,
    step: group.columns / component.columns.length,
    stride: layout.bytesPerLine,
  };
}

/** Whether a plan is plain enough for {@link convertBytes}: what 8-bit cameras give, with default options. */
export function isPlainBytes({ plan: { format, steps, textures, layout } }: Job): boolean {
  const evenlySpaced = format.components.every(
    ({ columns, plane: { group, tiling } }) =>
      !tiling &&
      group.rows === 1 &&
      columns.every((column, i) => column === columns[0]! + (i * group.columns) / columns.length),
  );
  return (
    evenlySpaced &&
    format.eyes === 1 &&
    (format.model === 'yuv' || format.planes.length === 1) &&
    // The kernels count in 32 bits.
    layout.every(({ size }) => size < 2 ** 31) &&
    textures[0]!.texel.normalized &&
    [undefined, 'nearest', 'bilinear'].includes(steps.chromaFilter) &&
    !steps.demosaic &&
    !steps.colorMap &&
    !steps.transfer &&
    steps.signal === 'rgb' &&
    steps.scan === 'frame' &&
    steps.alpha === 'opaque'
  );
}

/** In RGB and grey, each channel of the result depends on one byte, so a table has the answer. */
function convertChannels(job: Job, out: Int32Array, placeOf: RowPlaces): void {
  const { picture, matrix, format } = job.plan;
  const channels = [0, 1, 2].map((channel) => bytesOf(job, channel, picture.x));
  const tables = new Uint8ClampedArray(3 * 256).map((_, i) => {
    const row = matrix[i >> 8]!;
    return 255 * (row[format.model === 'rgb' ? i >> 8 : 0]! * (i & 255) + row[3]);
  });
  for (let y = 0; y < picture.height; y++)
    paintChannels(out, placeOf(y), picture.width, channels, picture.y + y, tables);
}

/** Nearest chroma over whole blocks of 2×2 or 2×1 pixels, which share all the work on it. */
function convertBlocks(job: Job, out: Int32Array, placeOf: RowPlaces): void {
  const { picture, matrix, format } = job.plan;
  const [luma, cb, cr] = [bytesOf(job, 0, picture.x), bytesOf(job, 1, picture.x / 2), bytesOf(job, 2, picture.x / 2)];
  const weights = fixedPoint(matrix);
  const down = format.divisors[1];
  for (let y = 0; y < picture.height; y += down) {
    paintBlocks(out, placeOf(y), placeOf(y + 1).start, picture.width, down, luma, cb, cr, picture.y + y, weights);
  }
}

/** Blends two rows of chroma, then sweeps the row once for each phase, within which the weights are constant. */
function convertFiltered(job: Job, out: Int32Array, placeOf: RowPlaces): void {
  const { picture, matrix, windows, format } = job.plan;
  const { kernels } = windows[0];
  const [across, down] = windows[0].chroma;
  const [luma, cb, cr] = [bytesOf(job, 0, picture.x), bytesOf(job, 1, across.first), bytesOf(job, 2, across.first)];
  const weights = fixedPoint(matrix);
  const period = format.divisors[0];
  // It has the edge sample again at each end, in place of clamping.
  const chroma = new Int32Array(across.last - across.first + 3);
  const phases = Array.from({ length: Math.min(period, picture.width) }, (_, x) => {
    const at = (picture.x + x) * across.scale + across.offset;
    const share = kernels[0].taps > 1 ? EIGHTHS * (at - Math.floor(at)) : 0;
    return {
      x,
      period,
      count: Math.ceil((picture.width - x) / period),
      first: Math.floor(at) - across.first + 1,
      share,
    };
  });
  for (let y = 0; y < picture.height; y++) {
    const rows = tapsAt(picture.y + y, down, kernels[1]);
    blendRows(chroma, cb, cr, rows.samples[0]!, rows.samples.at(-1)!, EIGHTHS * (rows.weights[1] ?? 0));
    for (const phase of phases) paintPhase(out, placeOf(y), phase, luma, picture.y + y, chroma, weights);
  }
}

/** The general path's result for 8-bit formats, in whole numbers. */
export function convertBytes(job: Job, out: Int32Array, placeOf: RowPlaces): void {
  const { format, steps, picture } = job.plan;
  const [across, down] = format.divisors;
  const wholeBlocks =
    across === 2 && (picture.x | picture.width) % 2 === 0 && (picture.y | picture.height) % down === 0;
  if (format.model !== 'yuv') convertChannels(job, out, placeOf);
  else if (steps.chromaFilter === 'nearest' && wholeBlocks) convertBlocks(job, out, placeOf);
  else convertFiltered(job, out, placeOf);
}
