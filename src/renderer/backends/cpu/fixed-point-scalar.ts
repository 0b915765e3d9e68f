// 8-bit formats with no WebAssembly, in loops that each do several steps. Each `| 0` spares the engine a check for overflow.

import type { Affine } from '../../../color/matrix.js';
import { rowAddresses } from '../../../formats/address.js';
import type { Job } from '../../plan/job.js';
import { phaseAt, tapsAt } from './chroma.js';
import type { Phase } from './kernels.js';
import type { WordRows } from './target.js';

/** A channel's bytes: the first is at `start`, the next `step` further, and the next row `stride` further. */
type Channel = { data: Uint8Array } & Record<'start' | 'step' | 'stride', number>;

/** The pixels of a row that are `period` apart from `x`. */
type Sweep = Phase & Record<'x' | 'period', number>;

/** Bilinear weights are exact in eighths, so blended chroma is a whole number of 64ths. */
const EIGHTHS = 8;

/** Colours have 20 bits after the point, and 10 before it: no matrix takes a byte below -384 or above 639. */
const POINT = 20;
const BIAS = 384;

/** Clamping by table has no branch to mispredict, which noise would do at every pixel. */
const RED = new Int32Array(1024).map((_, i) => Math.min(Math.max(i - BIAS, 0), 255) | 0xff000000);
const GREEN = RED.map((value) => (value & 255) << 8);
const BLUE = RED.map((value) => (value & 255) << 16);

/** Whether each channel is whole bytes at even distances, which is all that these loops can read. */
export function isPlainBytes({ plan }: Job): boolean {
  const { format, textures, layout } = plan;
  const evenlySpaced = format.components.every(
    ({ columns, plane: { group, tiling } }) =>
      !tiling &&
      group.rows === 1 &&
      columns.every((column, i) => column === columns[0]! + (i * group.columns) / columns.length),
  );
  return (
    evenlySpaced &&
    format.views === 1 &&
    (format.model === 'yuv' || format.planes.length === 1) &&
    // The loops count in 32 bits.
    layout.every(({ size }) => size < 2 ** 31) &&
    textures[0]!.texel.type === 'unorm'
  );
}

function bytesOf({ plan, planes }: Job, channel: number, left: number): Channel {
  const component = plan.format.components[channel] ?? plan.format.components[0];
  const { index, group } = component.plane;
  const layout = plan.layout[index]!;
  const { base, offsets } = rowAddresses(component, layout, Int32Array.of(left))(0)[0]!.bytes[0]!;
  const step = group.columns / component.columns.length;
  return { data: planes[index]!, start: base + offsets[0]!, step, stride: layout.bytesPerLine };
}

/** Fills `out` with Cb and Cr, in the two halves of a word, `share` eighths of the way from row `upper` to row `lower`. */
function blendRows(out: Int32Array, cb: Channel, cr: Channel, upper: number, lower: number, share: number): void {
  const { data: cbs, step } = cb;
  const crs = cr.data;
  const cbBelow = ((lower - upper) * cb.stride) | 0;
  const crBelow = ((lower - upper) * cr.stride) | 0;
  const last = out.length - 2;
  for (let i = 1, u = (cb.start + upper * cb.stride) | 0, v = (cr.start + upper * cr.stride) | 0; i <= last; i++) {
    const above = cbs[u]! | (crs[v]! << 16);
    const below = cbs[(u + cbBelow) | 0]! | (crs[(v + crBelow) | 0]! << 16);
    out[i] = (above << 3) + Math.imul(share, below - above);
    u = (u + step) | 0;
    v = (v + step) | 0;
  }
  // The edge sample again at each end, in place of clamping.
  out[0] = out[1]!;
  out[last + 1] = out[last]!;
}

function paintPhase(out: Int32Array, phase: Sweep, luma: Channel, y: number, chroma: Int32Array, k: Int32Array): void {
  const ky = k[0]!;
  const rv = k[1]!;
  const gu = k[2]!;
  const gv = k[3]!;
  const bu = k[4]!;
  const r0 = k[5]!;
  const g0 = k[6]!;
  const b0 = k[7]!;
  const { data } = luma;
  const period = phase.period | 0;
  const share = (EIGHTHS * phase.share) | 0;
  const step = (phase.period * luma.step) | 0;
  let at = (luma.start + y * luma.stride + phase.x * luma.step) | 0;
  let left = chroma[phase.first]!;
  for (
    let i = (phase.first + 1) | 0, x = phase.x | 0;
    x < out.length;
    i++, x = (x + period) | 0, at = (at + step) | 0
  ) {
    const right = chroma[i]!;
    const both = ((left << 3) + Math.imul(share, right - left)) | 0;
    const u = both & 0xffff;
    const v = both >> 16;
    const light = Math.imul(ky, data[at]!);
    out[x] =
      RED[((light + Math.imul(rv, v) + r0) >> POINT) & 1023]! |
      GREEN[((light + Math.imul(gu, u) + Math.imul(gv, v) + g0) >> POINT) & 1023]! |
      BLUE[((light + Math.imul(bu, u) + b0) >> POINT) & 1023]!;
    left = right;
  }
}

/** Blends two rows of chroma, then sweeps the row once for each phase, within which the weights are constant. */
function yuvRows(job: Job, matrix: Affine): WordRows {
  const { picture, samplingBounds, format } = job.plan;
  const { kernels, chroma: axes } = samplingBounds[0];
  const [red, green, blue] = matrix;
  const [period] = format.divisors;
  const [across, down] = axes;
  const luma = bytesOf(job, 0, picture.x);
  const cb = bytesOf(job, 1, across.first);
  const cr = bytesOf(job, 2, across.first);
  const ofChroma = [red[2], green[1], green[2], blue[1]].map((weight) => (255 * weight) / EIGHTHS ** 2);
  const offsets = matrix.map((row) => 255 * row[3] + BIAS + 0.5);
  const terms = Int32Array.from([255 * red[0], ...ofChroma, ...offsets], (value) => Math.round(value * 2 ** POINT));
  const chroma = new Int32Array(across.last - across.first + 3);
  const phases = Array.from({ length: Math.min(period, picture.width) }, (_, x) => {
    return { x, period, ...phaseAt(picture.x + x, across, kernels[0]) };
  });
  return (nth, out) => {
    const y = picture.y + nth;
    const { samples, weights } = tapsAt(y, down, kernels[1]);
    blendRows(chroma, cb, cr, samples[0]!, samples.at(-1)!, EIGHTHS * (weights[1] ?? 0));
    for (const phase of phases) paintPhase(out, phase, luma, y, chroma, terms);
  };
}

function paintChannels(out: Int32Array, channels: Channel[], y: number, tables: Uint8ClampedArray): void {
  const { data, step, stride, start: red } = channels[0]!;
  const green = (channels[1]!.start - red) | 0;
  const blue = (channels[2]!.start - red) | 0;
  for (let x = 0, at = (red + y * stride) | 0; x < out.length; x++, at = (at + step) | 0) {
    const g = tables[256 + data[(at + green) | 0]!]!;
    const b = tables[512 + data[(at + blue) | 0]!]!;
    out[x] = tables[data[at]!]! | (g << 8) | (b << 16) | 0xff000000;
  }
}

/** In RGB and grey, each channel of the result depends on one byte, so a table has the answer. */
function rgbRows(job: Job, matrix: Affine): WordRows {
  const { picture, format } = job.plan;
  const channels = [0, 1, 2].map((channel) => bytesOf(job, channel, picture.x));
  const tables = new Uint8ClampedArray(3 * 256).map((_, i) => {
    const row = matrix[i >> 8]!;
    return 255 * (row[format.model === 'rgb' ? i >> 8 : 0]! * (i & 255) + row[3]);
  });
  return (y, out) => paintChannels(out, channels, picture.y + y, tables);
}

export const byteRows = (job: Job, matrix: Affine) =>
  (job.plan.format.model === 'yuv' ? yuvRows : rgbRows)(job, matrix);
