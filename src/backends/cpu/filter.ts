import type { Filter, Triangle } from '../../plan/filter.js';
import type { Pass } from '../../plan/passes.js';
import type { Pixels } from '../../types.js';
import { applyMatrix, newRow, storeBytes, unpremultiply } from './color.js';
import { rowPlaces } from './target.js';

/** A texture's bytes: `step` from one texel to the next, and `stride` from one row to the next. */
export interface ByteTexture {
  data: Uint8Array;
  step: number;
  stride: number;
}

/** Target pixel `i` takes `count` texels from `starts[i]` on, by `weights` from `i·count` on. Those sum to `totals[i]`. */
interface Taps {
  count: number;
  starts: Int32Array;
  weights: Float64Array;
  totals: Float64Array;
}

/** A triangle's weights along a pass's area. All pixels take as many texels, some with a weight of 0. */
function tapsAlong({ direction, scale, offset, radius, first, last }: Triangle, { area }: Pass): Taps {
  const [from, length] = direction ? [area.y, area.height] : [area.x, area.width];
  const count = Math.max(Math.min(Math.ceil(2 * radius), last - first + 1), 0);
  const taps = {
    count,
    starts: new Int32Array(length),
    weights: new Float64Array(length * count),
    totals: new Float64Array(length),
  };
  for (let i = 0; i < length; i++) {
    const centre = (from + i) * scale + offset;
    const start = Math.min(Math.max(Math.floor(centre - radius) + 1, first), last + 1 - count);
    taps.starts[i] = start;
    for (let tap = 0; tap < count; tap++) {
      const weight = Math.max(radius - Math.abs(start + tap - centre), 0);
      taps.weights[i * count + tap] = weight;
      taps.totals[i]! += weight;
    }
  }
  return taps;
}

/** Blends the rows that target row `y` takes, four at a sweep, from byte `left` of each. */
function blendDown(out: Float64Array, { data, step, stride }: ByteTexture, left: number, down: Taps, y: number): void {
  const { count, weights } = down;
  out.fill(0);
  for (let tap = 0; tap < count; tap += 4) {
    const weight = (n: number) => (tap + n < count ? weights[y * count + tap + n]! : 0);
    // Rows of their own, so that positions stay small whatever the plane's size.
    const row = (n: number) => data.subarray(left + (down.starts[y]! + Math.min(tap + n, count - 1)) * stride);
    const [a, b, wa, wb] = [row(0), row(1), weight(0), weight(1)];
    if (count - tap <= 2) {
      for (let i = 0, at = 0; i < out.length; i++, at += step) out[i]! += wa * a[at]! + wb * b[at]!;
      continue;
    }
    const [c, d, wc, wd] = [row(2), row(3), weight(2), weight(3)];
    for (let i = 0, at = 0; i < out.length; i++, at += step)
      out[i]! += wa * a[at]! + wb * b[at]! + wc * c[at]! + wd * d[at]!;
  }
}

/** Adds each target pixel's taps of `row`, which starts at texel `first`. */
function addAcross(out: Float64Array, row: Float64Array, first: number, across: Taps, gain: number): void {
  const { count, starts, weights } = across;
  for (let x = 0, tap = 0; x < out.length; x++) {
    let sum = 0;
    for (let at = starts[x]! - first, end = at + count; at < end; at++, tap++) sum += weights[tap]! * row[at]!;
    out[x]! += gain * sum;
  }
}

/** Writes one channel's weighted means along a target row, times `gain`. */
function channelFilter({ grids }: Filter, taps: Taps[], inputs: readonly ByteTexture[], channel: number, gain: number) {
  const holds = ({ channels }: Filter['grids'][number]) => channels.find(([picture]) => picture === channel);
  const parts = grids.filter(holds).map((grid) => {
    const [across, down] = [taps[grid.x]!, taps[grid.y]!];
    const [texture, first] = [inputs[grid.input]!, across.starts[0]!];
    const row = new Float64Array(across.starts.at(-1)! + across.count - first);
    return { across, down, texture, first, row, left: first * texture.step + holds(grid)![1] };
  });
  return (y: number, out: Float64Array) => {
    const [a, b] = parts;
    if (!a) return;
    out.fill(0);
    for (const { across, down, texture, first, row, left } of parts) {
      blendDown(row, texture, left, down, y);
      addAcross(out, row, first, across, gain);
    }
    // A channel lies in one grid or two.
    const [totalsA, totalsB] = [a.across.totals, (b ?? a).across.totals];
    const [downA, downB] = [a.down.totals[y]!, b?.down.totals[y] ?? 0];
    for (let x = 0; x < out.length; x++) out[x]! /= downA * totalsA[x]! + downB * totalsB[x]!;
  };
}

/** Carries out a pass that filters. `out` is its viewport. */
export function filterInto(pass: Pass<Filter>, inputs: readonly ByteTexture[], out: Pixels): void {
  const { plan, codeUnit, area } = pass;
  const placeOf = rowPlaces(pass.turn, area);
  const taps = pass.triangles.map((triangle) => tapsAlong(triangle, pass));
  const filters = [0, 1, 2, 3].map((channel) => channelFilter(pass, taps, inputs, channel, codeUnit ?? 1 / 255));
  const row = newRow(area.width);
  for (let y = 0; y < area.height; y++) {
    for (const [channel, filter] of filters.entries()) filter(y, row[channel]!);
    if (codeUnit) applyMatrix(row, plan.matrix);
    if (plan.steps.alpha !== 'opaque' && !pass.premultiply) unpremultiply(row);
    storeBytes(row, out.data, placeOf(y));
  }
}
