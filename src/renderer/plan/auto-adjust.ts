// `levels: 'auto'` and `whiteBalance: 'auto'`. They are found here, on the CPU, so every back end gets the same numbers.

import { findGains } from '../../color/balance.js';
import { nominalRange } from '../../color/codes.js';
import { type Cells, greyLevels, sensorBlack, sensorLevels } from '../../color/exposure.js';
import { gridReader } from '../../formats/codes.js';
import { memoLast } from '../../util/memo.js';
import { mosaicSpan } from './fields.js';
import { planOperations } from './operations.js';
import type { Plan } from './plan.js';

/** Cells across and down: enough to be steady under noise, and as many at any size. Compressed ones cost more to read. */
const GRIDS = { plain: [56, 42], compressed: [32, 24] } as const;

/** Pairs of neighbours from `first` to `last`, spread evenly but out of step with any pattern. The first has this `parity`. */
function pairs([first, last]: readonly [number, number], most: number, parity: number): Int32Array {
  const count = Math.min(most, (last - first + 2) >> 1);
  return new Int32Array(2 * count).map((_, i) => {
    const nth = i >> 1;
    const start = first + Math.floor(((nth + ((nth * 0.618) % 1)) * (last - first)) / count);
    return Math.min(start + ((start ^ parity ^ i) & 1), last);
  });
}

/** What takes a sparse sample of the picture's 2×2 cells. Each call overwrites the last one's. */
const samplerFor = memoLast((plan: Plan) => {
  const { format, picture, fieldLayout, samplingBounds } = plan;
  const [region, other] = fieldLayout.regions;
  // A crop of one row holds one field alone.
  const held = region.last < region.first ? other : region;
  const [across, down] = GRIDS[format.components[0].plane.packing.decode ? 'compressed' : 'plain'];
  const isMosaic = format.model === 'bayer';
  const columns = pairs(
    isMosaic ? samplingBounds[0].pixels[0] : [picture.x, picture.x + picture.width - 1],
    across,
    format.red[0],
  );
  const rows = pairs(isMosaic ? mosaicSpan(held) : [held.first, held.last], down, format.red[1]);
  const read = gridReader(plan, 0, columns, rows.length);
  const codes = new Float64Array(columns.length * rows.length);
  const cells = new Float32Array(codes.length);
  const places = new Int32Array(codes.length).map((_, i) => {
    const column = i % columns.length;
    const row = Math.floor(i / columns.length);
    return (row & ~1) * columns.length + 2 * (column & ~1) + 2 * (row & 1) + (column & 1);
  });
  return (planes: readonly Uint8Array[]): Cells => {
    read(planes, rows, codes);
    for (let i = 0; i < codes.length; i++) cells[places[i]!] = codes[i]!;
    return cells;
  };
});

export const sampleCells = (plan: Plan, planes: readonly Uint8Array[]) => samplerFor(plan)(planes);

/** The plan, with what it leaves to the frame's bytes filled in. */
export function resolveAutoSettings(plan: Plan, planes: readonly Uint8Array[]): Plan {
  const { format, settings } = plan;
  const { auto } = settings;
  if (!auto.levels && !auto.whiteBalance) return plan;

  const cells = sampleCells(plan, planes);
  const range = nominalRange(format, settings.quantization);
  let { levels, whiteBalance } = settings;
  if (format.model === 'bayer') {
    const black = auto.levels ? sensorBlack(cells, range) : levels.zero;
    if (auto.whiteBalance) whiteBalance = findGains(cells, black);
    if (auto.levels) levels = sensorLevels(cells, black, whiteBalance, range);
  } else levels = greyLevels(cells, format.info.family === 'depth', range);
  const measured = { ...settings, levels, whiteBalance };
  return { ...plan, settings: measured, operations: planOperations(format, measured, plan.fieldLayout) };
}
