import type { RowSource } from '../../../formats/codes.js';
import type { Triangle } from '../../plan/filter.js';
import { isPremultiplied, type Pass } from '../../plan/passes.js';
import { unpremultiply } from './color.js';
import { type ByteRows, type Kernels, newRow, newTaps, type Taps } from './kernels.js';
import { rowStep } from './operations.js';
import type { RowContext } from './rows.js';
import { packed, type WordRows } from './target.js';

/** `step` is the bytes from one texel to the next. */
export type ByteTexture = ByteRows & { step: number };

/** `starts` count from texel `first`, and pixel `i`'s weights sum to `totals[i]`. */
type TriangleTaps = Taps & { first: number; totals: Float32Array };

/** A triangle's weights along a pass's area. All pixels take as many texels, some with a weight of 0. */
function tapsAlong(kernels: Kernels, triangle: Triangle, { area }: Pass): TriangleTaps {
  const { direction, scale, offset, radius, first, last } = triangle;
  const [from, length] = direction ? [area.y, area.height] : [area.x, area.width];
  const count = Math.max(Math.min(Math.ceil(2 * radius), last - first + 1), 0);
  const startOf = (centre: number) => Math.min(Math.max(Math.floor(centre - radius) + 1, first), last + 1 - count);
  const taps = {
    ...newTaps(kernels, length, count),
    first: startOf(from * scale + offset),
    totals: kernels.row(Float32Array, length),
  };
  for (let i = 0; i < length; i++) {
    const centre = (from + i) * scale + offset;
    const start = startOf(centre);
    taps.starts[i] = start - taps.first;
    for (let tap = 0; tap < count; tap++) {
      const weight = Math.max(radius - Math.abs(start + tap - centre), 0);
      taps.weights[i * taps.pitch + tap] = weight;
      taps.totals[i]! += weight;
    }
  }
  return taps;
}

/** One channel's weighted means along a target row. A channel lies in one grid or two, or in none. */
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
    const across = taps[x]!;
    const down = taps[y]!;
    const texture = inputOf(input);
    const addRows = kernels.reducer(texture, across.first * texture.step + byte, texture.step);
    return { across, down, addRows, row: kernels.row(Float32Array, across.starts.at(-1)! + across.count) };
  });
  const [a, b] = parts;
  if (!a) return undefined;
  const totals = kernels.row(Float32Array, pass.area.width);
  const unit = 255 / pass.fullScale;
  return (y, out) => {
    out.fill(0);
    for (const { across, down, addRows, row } of parts) {
      row.fill(0);
      const top = down.first + down.starts[y]!;
      const at = y * down.pitch;
      for (let tap = 0; tap < down.count; tap += 2) {
        const next = Math.min(tap + 1, down.count - 1);
        addRows(row, top + tap, down.weights[at + tap]!, top + next, down.weights[at + tap + 1]!);
      }
      kernels.resample(out, row, across);
    }
    kernels.blend(
      totals,
      a.across.totals,
      unit * a.down.totals[y]!,
      (b ?? a).across.totals,
      unit * (b?.down.totals[y] ?? 0),
    );
    kernels.divide(out, totals);
  };
}

/** Carries out a pass that filters. */
export function filteredRows(work: RowContext, pass: Pass<'filter'>, inputOf: (name: string) => ByteTexture): WordRows {
  const { kernels, plan } = work;
  const taps = pass.triangles.map((triangle) => tapsAlong(kernels, triangle, pass));
  const filters = [0, 1, 2, 3].map((channel) => channelFilter(kernels, pass, taps, inputOf, channel));
  const row = newRow(kernels, pass.area.width);
  const finish = rowStep(work, pass.operations, pass.area.width);
  return packed(kernels, (y) => {
    for (const [channel, filter] of filters.entries()) filter?.(y, row[channel]!);
    finish(row);
    if (plan.hasAlpha && !isPremultiplied(pass)) unpremultiply(row);
    return row;
  });
}
