// Resolves `levels: 'auto'` and `whiteBalance: 'auto'` from a sparse sample of the frame. The values are computed here,
// on the CPU, so that every back end gets the same numbers.

import { estimateWhiteBalance } from '../../color/balance.js';
import { nominalRange } from '../../color/codes.js';
import { type Cells, grayLevels, replaceOutlyingEdges, sensorBlack, sensorLevels } from '../../color/exposure.js';
import { gridReader } from '../../formats/codes.js';
import { memoLast } from '../../util/memo.js';
import { mosaicSpan } from './fields.js';
import { planOperations } from './operations.js';
import type { Plan } from './plan.js';

/**
 * The number of cells to sample horizontally and vertically, whatever the frame's size. This many give a result that is
 * steady under noise. Compressed formats get fewer, because their samples cost more to read.
 */
const CELL_COUNTS = { plain: [56, 42], compressed: [32, 24] } as const;

/**
 * Returns up to `maxCount` pairs of adjacent positions between `first` and `last`. The pairs are spread evenly, with a
 * golden-ratio jitter so that they do not line up with a pattern in the picture. In each pair, the position with the
 * given `parity` is listed first.
 */
function spreadPairs([first, last]: readonly [number, number], maxCount: number, parity: number): Int32Array {
  const count = Math.min(maxCount, (last - first + 2) >> 1);
  return new Int32Array(2 * count).map((_, i) => {
    const nth = i >> 1;
    const start = first + Math.floor(((nth + ((nth * 0.618) % 1)) * (last - first)) / count);
    return Math.min(start + ((start ^ parity ^ i) & 1), last);
  });
}

/**
 * Returns a function that reads a sparse sample of the picture's 2×2 cells. That function reuses its output array, so
 * each call overwrites the previous result.
 */
const cellSamplerFor = memoLast((plan: Plan) => {
  const { format, picture, fieldLayout, samplingBounds } = plan;
  const [region, otherRegion] = fieldLayout.regions;
  // A crop of one row lies in only one of the fields, and the other field's region is then empty.
  const sampledRegion = region.last < region.first ? otherRegion : region;
  const [cellsX, cellsY] = CELL_COUNTS[format.components[0].plane.packing.decode ? 'compressed' : 'plain'];
  const isMosaic = format.model === 'bayer';
  const columns = spreadPairs(
    isMosaic ? samplingBounds[0].pixels[0] : [picture.x, picture.x + picture.width - 1],
    cellsX,
    format.red[0],
  );
  const rows = spreadPairs(
    isMosaic ? mosaicSpan(sampledRegion) : [sampledRegion.first, sampledRegion.last],
    cellsY,
    format.red[1],
  );
  const read = gridReader(plan, 0, columns, rows.length);
  const codes = new Float64Array(columns.length * rows.length);
  const cells = new Float32Array(codes.length);
  // The samples are read row by row, and `Cells` keeps the four samples of each cell together.
  const cellIndices = new Int32Array(codes.length).map((_, i) => {
    const column = i % columns.length;
    const row = Math.floor(i / columns.length);
    return (row & ~1) * columns.length + 2 * (column & ~1) + 2 * (row & 1) + (column & 1);
  });
  return (planes: readonly Uint8Array[]): Cells => {
    read(planes, rows, codes);
    replaceOutlyingEdges(codes, columns.length, rows.length);
    for (let i = 0; i < codes.length; i++) cells[cellIndices[i]!] = codes[i]!;
    return cells;
  };
});

export const sampleCells = (plan: Plan, planes: readonly Uint8Array[]) => cellSamplerFor(plan)(planes);

/** Returns the plan with its automatic levels and white balance gains measured from the frame's bytes. */
export function resolveAutoSettings(plan: Plan, planes: readonly Uint8Array[]): Plan {
  const { format, settings } = plan;
  const { auto } = settings;
  if (!auto.levels && !auto.whiteBalance) return plan;

  const cells = sampleCells(plan, planes);
  const range = nominalRange(format, settings.quantization);
  let { levels, whiteBalance } = settings;
  if (format.model === 'bayer') {
    const black = auto.levels ? sensorBlack(cells, range) : levels.zero;
    if (auto.whiteBalance) whiteBalance = estimateWhiteBalance(cells, black);
    if (auto.levels) levels = sensorLevels(cells, black, whiteBalance, range);
  } else {
    levels = grayLevels(cells, format.info.family === 'depth', range);
  }
  const measured = { ...settings, levels, whiteBalance };
  return { ...plan, settings: measured, operations: planOperations(format, measured, plan.fieldLayout) };
}
