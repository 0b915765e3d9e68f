// The inner loops for 8-bit formats. Each `| 0` tells the engine that it need not check for overflow.

import type { Affine } from '../../color/matrix.js';
import type { RowPlace } from './target.js';

/** A channel's bytes: the first is at `start`, the next `step` further, and the next row `stride` further. */
export interface ByteChannel {
  data: Uint8Array;
  start: number;
  step: number;
  stride: number;
}

/** The pixels of a row that are `period` apart from `x`, each `share` eighths past a chroma sample, from `first` on. */
export interface Phase {
  x: number;
  period: number;
  count: number;
  first: number;
  share: number;
}

/** Bilinear weights are exact in eighths, so blended chroma is a whole number of 64ths. */
export const EIGHTHS = 8;

/** Colours have 20 bits after the point, and 10 before it: no matrix takes a byte below -384 or above 639. */
const POINT = 20;
const BIAS = 384;

/** Clamping by table has no branch to mispredict, which noise would do at every pixel. */
const RED = new Int32Array(1024).map((_, i) => Math.min(Math.max(i - BIAS, 0), 255) | 0xff000000);
const GREEN = RED.map((value) => (value & 255) << 8);
const BLUE = RED.map((value) => (value & 255) << 16);

/** An opaque pixel, as a little-endian word. */
const pack = (luma: number, r: number, g: number, b: number) =>
  RED[((luma + r) >> POINT) & 1023]! | GREEN[((luma + g) >> POINT) & 1023]! | BLUE[((luma + b) >> POINT) & 1023]!;

/** The terms that a Y'CbCr matrix has: luma's weight; Cr in red, Cb and Cr in green, Cb in blue; and three offsets. */
export function fixedPoint([red, green, blue]: Affine): Int32Array {
  const chroma = [red[2], green[1], green[2], blue[1]].map((weight) => (255 * weight) / EIGHTHS ** 2);
  const offsets = [red, green, blue].map((row) => 255 * row[3] + BIAS + 0.5);
  return Int32Array.from([255 * red[0], ...chroma, ...offsets], (value) => Math.round(value * 2 ** POINT));
}

/** Fills `out` with Cb and Cr, in the two halves of a word, `share` eighths of the way from row `upper` to row `lower`. */
export function blendRows(
  out: Int32Array,
  cb: ByteChannel,
  cr: ByteChannel,
  upper: number,
  lower: number,
  share: number,
): void {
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
  out[0] = out[1]!;
  out[last + 1] = out[last]!;
}

export function paintPhase(
  out: Int32Array,
  place: RowPlace,
  phase: Phase,
  luma: ByteChannel,
  y: number,
  chroma: Int32Array,
  k: Int32Array,
): void {
  const [ky, rv, gu, gv, bu, r0, g0, b0] = [k[0]!, k[1]!, k[2]!, k[3]!, k[4]!, k[5]!, k[6]!, k[7]!];
  const { data } = luma;
  const [period, share, step, end] = [
    (phase.period * place.step) | 0,
    phase.share | 0,
    (phase.period * luma.step) | 0,
    (phase.first + phase.count) | 0,
  ];
  let at = (luma.start + y * luma.stride + phase.x * luma.step) | 0;
  let left = chroma[phase.first]!;
  for (let i = (phase.first + 1) | 0, o = (place.start + phase.x * place.step) | 0; i <= end; i++) {
    const right = chroma[i]!;
    const both = ((left << 3) + Math.imul(share, right - left)) | 0;
    const u = both & 0xffff;
    const v = both >> 16;
    const green = (Math.imul(gu, u) + Math.imul(gv, v) + g0) | 0;
    out[o] = pack(Math.imul(ky, data[at]!), (Math.imul(rv, v) + r0) | 0, green, (Math.imul(bu, u) + b0) | 0);
    left = right;
    at = (at + step) | 0;
    o = (o + period) | 0;
  }
}

/** Paints `rows` rows, 1 or 2, from row `y`, in blocks two pixels wide that share a chroma sample. */
export function paintBlocks(
  out: Int32Array,
  place: RowPlace,
  nextStart: number,
  width: number,
  rows: number,
  luma: ByteChannel,
  cb: ByteChannel,
  cr: ByteChannel,
  y: number,
  k: Int32Array,
): void {
  const [ky, rv, gu, gv, bu, r0, g0, b0] = [k[0]!, k[1]! << 6, k[2]! << 6, k[3]! << 6, k[4]! << 6, k[5]!, k[6]!, k[7]!];
  const [data, cbs, crs] = [luma.data, cb.data, cr.data];
  const [step, stride, chromaStep] = [luma.step | 0, luma.stride | 0, cb.step | 0];
  const [beside, below] = [place.step | 0, (nextStart - place.start) | 0];
  let at = (luma.start + y * stride) | 0;
  let cbAt = (cb.start + (y / rows) * cb.stride) | 0;
  let crAt = (cr.start + (y / rows) * cr.stride) | 0;
  for (let o = place.start | 0, end = (o + width * beside) | 0; o !== end; o = (o + 2 * beside) | 0) {
    const u = cbs[cbAt]!;
    const v = crs[crAt]!;
    const r = (Math.imul(rv, v) + r0) | 0;
    const g = (Math.imul(gu, u) + Math.imul(gv, v) + g0) | 0;
    const b = (Math.imul(bu, u) + b0) | 0;
    const next = (at + step) | 0;
    out[o] = pack(Math.imul(ky, data[at]!), r, g, b);
    out[(o + beside) | 0] = pack(Math.imul(ky, data[next]!), r, g, b);
    if (rows === 2) {
      out[(o + below) | 0] = pack(Math.imul(ky, data[(at + stride) | 0]!), r, g, b);
      out[(o + below + beside) | 0] = pack(Math.imul(ky, data[(next + stride) | 0]!), r, g, b);
    }
    at = (next + step) | 0;
    cbAt = (cbAt + chromaStep) | 0;
    crAt = (crAt + chromaStep) | 0;
  }
}

/** Paints a row from three channels of one plane, each through its own 256 entries of `tables`. */
export function paintChannels(
  out: Int32Array,
  place: RowPlace,
  width: number,
  channels: ByteChannel[],
  y: number,
  tables: Uint8ClampedArray,
): void {
  const { data, step, stride, start: red } = channels[0]!;
  const [green, blue] = [(channels[1]!.start - red) | 0, (channels[2]!.start - red) | 0];
  const beside = place.step | 0;
  let at = (red + y * stride) | 0;
  for (let o = place.start | 0, end = (o + width * beside) | 0; o !== end; o = (o + beside) | 0, at = (at + step) | 0) {
    const g = tables[256 + data[(at + green) | 0]!]!;
    const b = tables[512 + data[(at + blue) | 0]!]!;
    out[o] = tables[data[at]!]! | (g << 8) | (b << 16) | 0xff000000;
  }
}
