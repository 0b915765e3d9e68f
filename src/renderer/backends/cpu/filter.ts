// The CPU's `filter` pass. It scales a picture with a separable triangle filter, vertically and then horizontally.

import type { RowSource } from '../../../formats/codes.js';
import type { Triangle } from '../../plan/filter.js';
import { isPremultiplied, type Pass } from '../../plan/passes.js';
import { unpremultiply } from './color.js';
import { allocatePixelRow, allocateTaps, type ByteRows, type FilterTaps, type Kernels } from './kernels.js';
import { combineIntoStep } from './operations.js';
import type { RowContext } from './rows.js';
import { packRows, type RgbaRowSource } from './target.js';

/** A texture in memory. `step` is the size of one texel, in bytes. */
export type ByteTexture = ByteRows & { step: number };

/** Filter taps whose `starts` are relative to texel `first`. The weights of pixel `i` add up to `totals[i]`. */
type TriangleTaps = FilterTaps & { first: number; totals: Float32Array };

/**
 * Computes a triangle filter's taps along one axis of the pass's area. Every pixel has the same number of taps, so some
 * weights are 0.
 */
function tapsAlong(kernels: Kernels, triangle: Triangle, { area }: Pass): TriangleTaps {
  const { direction, scale, offset, radius, first, last } = triangle;
  const [origin, length] = direction ? [area.y, area.height] : [area.x, area.width];
  const count = Math.max(Math.min(Math.ceil(2 * radius), last - first + 1), 0);
  const startOf = (center: number) => Math.min(Math.max(Math.floor(center - radius) + 1, first), last + 1 - count);
  const taps = {
    ...allocateTaps(kernels, length, count),
    first: startOf(origin * scale + offset),
    totals: kernels.allocateRow(Float32Array, length),
  };
  for (let i = 0; i < length; i++) {
    const center = (origin + i) * scale + offset;
    const start = startOf(center);
    taps.starts[i] = start - taps.first;
    for (let tap = 0; tap < count; tap++) {
      const weight = Math.max(radius - Math.abs(start + tap - center), 0);
      taps.weights[i * taps.weightStride + tap] = weight;
      taps.totals[i]! += weight;
    }
  }
  return taps;
}

/**
 * Returns a reader of one channel's filtered rows, or `undefined` if no grid holds that channel. At most two grids hold
 * a channel, and the result is the weighted average over both.
 */
function channelFilter(
  kernels: Kernels,
  pass: Pass<'filter'>,
  taps: TriangleTaps[],
  inputOf: (name: string) => ByteTexture,
  channel: number,
): RowSource | undefined {
  const parts = pass.grids.flatMap(({ channels, input, x, y }) => {
    const [, byte] = channels.find(([picture]) => picture === channel) ?? [];
    if (byte === undefined) return [];
    const xTaps = taps[x]!;
    const yTaps = taps[y]!;
    const texture = inputOf(input);
    const addRows = kernels.createRowAccumulator(texture, xTaps.first * texture.step + byte, texture.step);
    return { xTaps, yTaps, addRows, row: kernels.allocateRow(Float32Array, xTaps.starts.at(-1)! + xTaps.count) };
  });
  const [a, b] = parts;
  if (!a) return undefined;
  const totals = kernels.allocateRow(Float32Array, pass.area.width);
  const byteScale = 255 / pass.fullScale;
  return (y, out) => {
    out.fill(0);
    for (const { xTaps, yTaps, addRows, row } of parts) {
      row.fill(0);
      const top = yTaps.first + yTaps.starts[y]!;
      const firstWeight = y * yTaps.weightStride;
      for (let tap = 0; tap < yTaps.count; tap += 2) {
        const next = Math.min(tap + 1, yTaps.count - 1);
        addRows(row, top + tap, yTaps.weights[firstWeight + tap]!, top + next, yTaps.weights[firstWeight + tap + 1]!);
      }
      kernels.resample(out, row, xTaps);
    }
    kernels.weightedSum(
      totals,
      a.xTaps.totals,
      byteScale * a.yTaps.totals[y]!,
      (b ?? a).xTaps.totals,
      byteScale * (b?.yTaps.totals[y] ?? 0),
    );
    kernels.divide(out, totals);
  };
}

export function filteredRows(
  context: RowContext,
  pass: Pass<'filter'>,
  inputOf: (name: string) => ByteTexture,
): RgbaRowSource {
  const { kernels, plan } = context;
  const taps = pass.triangles.map((triangle) => tapsAlong(kernels, triangle, pass));
  const filters = [0, 1, 2, 3].map((channel) => channelFilter(kernels, pass, taps, inputOf, channel));
  const row = allocatePixelRow(kernels, pass.area.width);
  const applyOperations = combineIntoStep(context, pass.operations, pass.area.width);
  return packRows(kernels, (y) => {
    for (const [channel, filter] of filters.entries()) filter?.(y, row[channel]!);
    applyOperations(row);
    if (plan.hasAlpha && !isPremultiplied(pass)) unpremultiply(row);
    return row;
  });
}
