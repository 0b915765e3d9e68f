// The fast path for 8-bit formats when WebAssembly is not available. Each loop combines several conversion steps in
// fixed-point arithmetic. Every `| 0` saves the JavaScript engine an overflow check.

import type { Affine } from '../../../color/matrix.js';
import { rowAddresses } from '../../../formats/address.js';
import type { Job } from '../../plan/job.js';
import { samplePositionAt, tapsAt } from './chroma.js';
import type { SamplePosition } from './kernels.js';
import type { RgbaRowSource } from './target.js';

/** One 8-bit channel, whose sample (x, y) is `data[start + x·step + y·stride]`. */
type ByteChannel = { data: Uint8Array } & Record<'start' | 'step' | 'stride', number>;

/** One phase of the chroma upsampling filter: pixels `x`, `x + period`, `x + 2·period`… all have the same weights. */
type UpsamplingPhase = SamplePosition & Record<'x' | 'period', number>;

/** Bilinear weights are multiples of 1/8, so chroma that is interpolated along both axes is a multiple of 1/64. */
const EIGHTHS = 8;

/**
 * Colours have 20 fractional bits and 10 integer bits. No matrix maps 8-bit input below −384 or above 639, so adding
 * `BIAS` gives an index from 0 to 1023 into the tables below.
 */
const FRACTION_BITS = 20;
const BIAS = 384;

/**
 * These tables clamp a channel and shift it to its place in an RGBA word. `RED` also sets the opaque alpha. A table
 * avoids branches, which a noisy picture would make the processor mispredict at every pixel.
 */
const RED = new Int32Array(1024).map((_, i) => Math.min(Math.max(i - BIAS, 0), 255) | 0xff000000);
const GREEN = RED.map((value) => (value & 255) << 8);
const BLUE = RED.map((value) => (value & 255) << 16);

/** Whether every channel consists of evenly spaced 8-bit samples, which is the only layout that this path can read. */
export function hasEvenlySpacedBytes({ plan }: Job): boolean {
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
    // The loops compute byte offsets as signed 32-bit integers.
    layout.every(({ size }) => size < 2 ** 31) &&
    textures[0]!.texel.type === 'unorm'
  );
}

function byteChannelOf({ plan, planes }: Job, channel: number, left: number): ByteChannel {
  const component = plan.format.components[channel] ?? plan.format.components[0];
  const { index, group } = component.plane;
  const layout = plan.layout[index]!;
  const { base, offsets } = rowAddresses(component, layout, Int32Array.of(left))(0)[0]!.bytes[0]!;
  const step = group.columns / component.columns.length;
  return { data: planes[index]!, start: base + offsets[0]!, step, stride: layout.bytesPerLine };
}

/**
 * Interpolates chroma vertically, `eighths` eighths of the way from row `upper` to row `lower`. Each word of `out`
 * holds Cb in its low half and Cr in its high half, both scaled by 8, so that one multiplication serves both.
 */
function blendChromaRows(
  out: Int32Array,
  cb: ByteChannel,
  cr: ByteChannel,
  upper: number,
  lower: number,
  eighths: number,
): void {
  const { data: cbData, step } = cb;
  const crData = cr.data;
  const cbBelow = ((lower - upper) * cb.stride) | 0;
  const crBelow = ((lower - upper) * cr.stride) | 0;
  const last = out.length - 2;
  for (let i = 1, u = (cb.start + upper * cb.stride) | 0, v = (cr.start + upper * cr.stride) | 0; i <= last; i++) {
    const above = cbData[u]! | (crData[v]! << 16);
    const below = cbData[(u + cbBelow) | 0]! | (crData[(v + crBelow) | 0]! << 16);
    out[i] = (above << 3) + Math.imul(eighths, below - above);
    u = (u + step) | 0;
    v = (v + step) | 0;
  }
  // The edge samples are repeated at both ends, so that horizontal interpolation needs no clamping.
  out[0] = out[1]!;
  out[last + 1] = out[last]!;
}

/** Interpolates `chroma` horizontally, and converts the pixels of one phase of row `y` to RGBA. */
function yuvPhaseToRgba(
  out: Int32Array,
  phase: UpsamplingPhase,
  luma: ByteChannel,
  y: number,
  chroma: Int32Array,
  coefficients: Int32Array,
): void {
  const ky = coefficients[0]!;
  const rv = coefficients[1]!;
  const gu = coefficients[2]!;
  const gv = coefficients[3]!;
  const bu = coefficients[4]!;
  const r0 = coefficients[5]!;
  const g0 = coefficients[6]!;
  const b0 = coefficients[7]!;
  const { data } = luma;
  const period = phase.period | 0;
  const eighths = (EIGHTHS * phase.fraction) | 0;
  const step = (phase.period * luma.step) | 0;
  let offset = (luma.start + y * luma.stride + phase.x * luma.step) | 0;
  let left = chroma[phase.index]!;
  for (
    let i = (phase.index + 1) | 0, x = phase.x | 0;
    x < out.length;
    i++, x = (x + period) | 0, offset = (offset + step) | 0
  ) {
    const right = chroma[i]!;
    const cbCr = ((left << 3) + Math.imul(eighths, right - left)) | 0;
    const u = cbCr & 0xffff;
    const v = cbCr >> 16;
    const lumaTerm = Math.imul(ky, data[offset]!);
    out[x] =
      RED[((lumaTerm + Math.imul(rv, v) + r0) >> FRACTION_BITS) & 1023]! |
      GREEN[((lumaTerm + Math.imul(gu, u) + Math.imul(gv, v) + g0) >> FRACTION_BITS) & 1023]! |
      BLUE[((lumaTerm + Math.imul(bu, u) + b0) >> FRACTION_BITS) & 1023]!;
    left = right;
  }
}

/** For each row, blends two chroma rows and then converts one phase at a time, so each loop has constant weights. */
function yuvRows(job: Job, matrix: Affine): RgbaRowSource {
  const { picture, samplingBounds, format } = job.plan;
  const { kernels, chroma: axes } = samplingBounds[0];
  const [red, green, blue] = matrix;
  const [period] = format.divisors;
  const [xAxis, yAxis] = axes;
  const luma = byteChannelOf(job, 0, picture.x);
  const cb = byteChannelOf(job, 1, xAxis.first);
  const cr = byteChannelOf(job, 2, xAxis.first);
  const chromaWeights = [red[2], green[1], green[2], blue[1]].map((weight) => (255 * weight) / EIGHTHS ** 2);
  const offsets = matrix.map((row) => 255 * row[3] + BIAS + 0.5);
  const coefficients = Int32Array.from([255 * red[0], ...chromaWeights, ...offsets], (value) =>
    Math.round(value * 2 ** FRACTION_BITS),
  );
  const chroma = new Int32Array(xAxis.last - xAxis.first + 3);
  const phases = Array.from({ length: Math.min(period, picture.width) }, (_, x) => {
    return { x, period, ...samplePositionAt(picture.x + x, xAxis, kernels[0]) };
  });
  return (row, out) => {
    const y = picture.y + row;
    const { samples, weights } = tapsAt(y, yAxis, kernels[1]);
    blendChromaRows(chroma, cb, cr, samples[0]!, samples.at(-1)!, EIGHTHS * (weights[1] ?? 0));
    for (const phase of phases) yuvPhaseToRgba(out, phase, luma, y, chroma, coefficients);
  };
}

function applyChannelLuts(out: Int32Array, channels: ByteChannel[], y: number, tables: Uint8ClampedArray): void {
  const { data, step, stride, start: red } = channels[0]!;
  const green = (channels[1]!.start - red) | 0;
  const blue = (channels[2]!.start - red) | 0;
  for (let x = 0, offset = (red + y * stride) | 0; x < out.length; x++, offset = (offset + step) | 0) {
    const g = tables[256 + data[(offset + green) | 0]!]!;
    const b = tables[512 + data[(offset + blue) | 0]!]!;
    out[x] = tables[data[offset]!]! | (g << 8) | (b << 16) | 0xff000000;
  }
}

/** In RGB and grey formats, each output channel depends on a single input byte, so three lookup tables are enough. */
function rgbRows(job: Job, matrix: Affine): RgbaRowSource {
  const { picture, format } = job.plan;
  const channels = [0, 1, 2].map((channel) => byteChannelOf(job, channel, picture.x));
  const tables = new Uint8ClampedArray(3 * 256).map((_, i) => {
    const row = matrix[i >> 8]!;
    return 255 * (row[format.model === 'rgb' ? i >> 8 : 0]! * (i & 255) + row[3]);
  });
  return (y, out) => applyChannelLuts(out, channels, picture.y + y, tables);
}

/** Returns the rows of a picture for which `hasEvenlySpacedBytes` holds. `matrix` comes from `fixedPointMatrix`. */
export const fixedPointScalarRows = (job: Job, matrix: Affine) =>
  (job.plan.format.model === 'yuv' ? yuvRows : rgbRows)(job, matrix);
