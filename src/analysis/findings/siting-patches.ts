// Measures small patches of a frame for the siting check. Within a patch, changes in chroma are modelled as a multiple
// of the changes in luma, after luma has been downsampled at some unknown shift. The downsampled luma is linear in that
// shift, so a patch's squared error is a quadratic function of it. Each patch is reduced to the coefficients of that
// function, and siting-shift.ts minimises their weighted sum.

import { gridReader } from '../../formats/codes.js';
import type { Job } from '../../renderer/plan/job.js';

/**
 * A horizontal and a vertical value. A shift is in luma pixels: −½ puts chroma on the first pixel of a pair, and +½
 * puts it midway between the two.
 */
export type Vector2 = readonly [number, number];

/** The side of a patch, in chroma samples. */
const PATCH_SIDE = 3;
const MAX_PATCHES_PER_AXIS = 72;

/** A patch is used only if luma explains more than this share of the variation in its chroma. */
const MIN_EXPLAINED_SHARE = 0.15;

/**
 * The two parts of the smallest squared error that is credible for a patch. `rounding` is in 8-bit code values squared.
 * `detail` is a share of the luma's detail, because faint colour on a strong edge is mostly lens fringing.
 */
const ERROR_FLOOR = { rounding: 7, detail: 0.05 };

/** A patch's squared error at a shift `s` is `residual − 2·correlation·s + sᵀ·[xx xy; xy yy]·s`. */
export interface Patch {
  /** The patch's centre, in pixels of the buffer. */
  x: number;
  y: number;
  /** The share of the variation in the patch's chroma that luma explains. */
  explainedShare: number;
  /** The squared error at a shift of 0. */
  residual: number;
  /** The smallest squared error that is credible, which limits the patch's weight. */
  errorFloor: number;
  /** How well the unexplained chroma correlates with the effect of a shift, along each axis. */
  correlation: Vector2;
  xx: number;
  xy: number;
  yy: number;
}

export const squaredError = ({ residual, correlation, xx, xy, yy }: Patch, [x, y]: Vector2) =>
  residual - 2 * (correlation[0] * x + correlation[1] * y) + xx * x * x + 2 * xy * x * y + yy * y * y;

/**
 * Spreads patches along one axis, between the pixels `first` and `last` of a frame or field that begins at `start`.
 * Returns the luma and chroma indices to read. On a subsampled axis, each patch has one extra luma pixel at each end
 * for the filters.
 */
function patchPositions(start: number, first: number, last: number, divisor: number) {
  const firstSite = Math.ceil((first - start + divisor - 1) / divisor);
  const siteCount = Math.floor((last - start + 2 - divisor) / divisor) - firstSite;
  const count = Math.min(Math.max(Math.floor(siteCount / PATCH_SIDE), 0), MAX_PATCHES_PER_AXIS);
  const span = divisor * PATCH_SIDE + 2 * (divisor - 1);
  const site = (patch: number) => firstSite + Math.floor((patch * siteCount) / count);
  const list = (perPatch: number, firstIndex: (site: number) => number) =>
    new Int32Array(count * perPatch).map((_, i) => firstIndex(site(Math.floor(i / perPatch))) + (i % perPatch));
  return {
    count,
    span,
    luma: list(span, (site) => start + divisor * site - divisor + 1),
    chroma: list(PATCH_SIDE, (site) => Math.floor(start / divisor) + site),
  };
}

/**
 * Returns the dot product of two patches' gradients, which are the differences between adjacent samples on both axes.
 */
function gradientProduct(a: Float64Array, b: Float64Array): number {
  let total = 0;
  for (let i = 0; i < PATCH_SIDE * PATCH_SIDE; i++) {
    if (i % PATCH_SIDE) total += (a[i]! - a[i - 1]!) * (b[i]! - b[i - 1]!);
    if (i >= PATCH_SIDE) total += (a[i]! - a[i - PATCH_SIDE]!) * (b[i]! - b[i - PATCH_SIDE]!);
  }
  return total;
}

/**
 * Four-tap filters that downsample luma to the position of the second pixel (co-sited), and to midway between the
 * second and third (centred). They blur equally. Otherwise, blurred chroma would seem to have the siting of the softer
 * filter.
 */
const COSITED = [0.25, 0.5, 0.25, 0];
const CENTERED = [0.075, 0.425, 0.425, 0.075];
/** The filter for a shift of 0. The filter for a shift `s` is `HALFWAY + s·SLOPE`. */
const HALFWAY = COSITED.map((tap, i) => (tap + CENTERED[i]!) / 2);
const SLOPE = COSITED.map((tap, i) => CENTERED[i]! - tap);
/** The term that a sharper or softer downsampling filter would add. */
const SHARPNESS = [-0.75, 1.25, -0.25, -0.25];

const filter = (taps: number[], values: Float64Array, index: number, step: number) =>
  taps[0]! * values[index]! +
  taps[1]! * values[index + step]! +
  taps[2]! * values[index + 2 * step]! +
  taps[3]! * values[index + 3 * step]!;

type Signals = Record<'luma' | 'slopeX' | 'slopeY' | 'sharpness' | 'cb' | 'cr', Float64Array>;

/**
 * Fits chroma as a multiple of shifted luma. The part that unshifted luma explains is removed from each signal, and the
 * remainders determine the shift. Returns `undefined` if luma explains too little.
 */
function fitPatch({ luma, slopeX, slopeY, sharpness, cb, cr }: Signals, x: number, y: number): Patch | undefined {
  const detail = gradientProduct(luma, luma);
  const chromaDetail = gradientProduct(cb, cb) + gradientProduct(cr, cr);
  const blue = gradientProduct(cb, luma) / detail;
  const red = gradientProduct(cr, luma) / detail;
  const gain = blue * blue + red * red;
  const explainedShare = (gain * detail) / chromaDetail;
  if (!(explainedShare > MIN_EXPLAINED_SHARE)) return undefined;
  const regressors = [slopeX, slopeY, sharpness];
  const lumaProducts = regressors.map((regressor) => gradientProduct(regressor, luma));
  const correlation = (i: number) =>
    blue * gradientProduct(cb, regressors[i]!) + red * gradientProduct(cr, regressors[i]!) - gain * lumaProducts[i]!;
  const product = (i: number, j: number) =>
    gain * (gradientProduct(regressors[i]!, regressors[j]!) - (lumaProducts[i]! * lumaProducts[j]!) / detail);
  const errorFloor = ERROR_FLOOR.rounding + ERROR_FLOOR.detail * detail;
  // Sharpness is fitted separately for each patch. Otherwise, one side of a hard edge would be mistaken for a shift.
  const scale = Math.sqrt(product(2, 2) + errorFloor);
  const sharpnessFit = correlation(2) / scale;
  const sharpnessX = product(0, 2) / scale;
  const sharpnessY = product(1, 2) / scale;
  return {
    x,
    y,
    explainedShare,
    residual: chromaDetail - gain * detail - sharpnessFit * sharpnessFit,
    errorFloor,
    correlation: [correlation(0) - sharpnessFit * sharpnessX, correlation(1) - sharpnessFit * sharpnessY],
    xx: product(0, 0) - sharpnessX * sharpnessX,
    xy: product(0, 1) - sharpnessX * sharpnessY,
    yy: product(1, 1) - sharpnessY * sharpnessY,
  };
}

/**
 * Returns the patches of a 4:2:0 or 4:2:2 frame in which luma explains chroma. If the fields are stored separately,
 * only one is read.
 */
export function samplePatches({ plan, planes }: Job): Patch[] {
  const { picture, fieldLayout, format } = plan;
  const [{ start, first, last }] = fieldLayout.regions;
  const divisorY = format.divisors[1];
  const columns = patchPositions(0, picture.x, picture.x + picture.width - 1, 2);
  const rows = patchPositions(start, first, last, divisorY);
  if (columns.count === 0) return [];

  const bandReader = (channel: number, kind: 'luma' | 'chroma', height: number) => {
    const read = gridReader(plan, channel, columns[kind], height);
    const codes = new Float64Array(columns[kind].length * height);
    const scale = 2 ** (format.components[channel]!.bits - 8);
    return (band: number) => {
      read(planes, rows[kind].subarray(band * height), codes);
      for (let i = 0; i < codes.length; i++) codes[i] = codes[i]! / scale;
      return codes;
    };
  };
  const readers = [
    bandReader(0, 'luma', rows.span),
    bandReader(1, 'chroma', PATCH_SIDE),
    bandReader(2, 'chroma', PATCH_SIDE),
  ];
  const newPatch = () => new Float64Array(PATCH_SIDE * PATCH_SIDE);
  const signals = {
    luma: newPatch(),
    slopeX: newPatch(),
    slopeY: newPatch(),
    sharpness: newPatch(),
    cb: newPatch(),
    cr: newPatch(),
  };
  const width = columns.luma.length;
  // In 4:2:2 the step is 0, so all the vertical taps read the same row, and no vertical shift is measured.
  const rowStep = (divisorY - 1) * width;
  const newStrip = () => new Float64Array(PATCH_SIDE * width);
  const columnLuma = newStrip();
  const columnSlope = newStrip();
  const columnSharpness = newStrip();

  const patches: Patch[] = [];
  for (let band = 0; band < rows.count; band++) {
    const [luma, cb, cr] = readers.map((read) => read(band)) as [Float64Array, Float64Array, Float64Array];
    for (let y = 0; y < PATCH_SIDE; y++) {
      for (let x = 0; x < width; x++) {
        columnLuma[y * width + x] = filter(HALFWAY, luma, y * divisorY * width + x, rowStep);
        columnSlope[y * width + x] = filter(SLOPE, luma, y * divisorY * width + x, rowStep);
        columnSharpness[y * width + x] = filter(SHARPNESS, luma, y * divisorY * width + x, rowStep);
      }
    }
    for (let patch = 0; patch < columns.count; patch++) {
      for (let i = 0; i < PATCH_SIDE * PATCH_SIDE; i++) {
        const x = i % PATCH_SIDE;
        const y = (i - x) / PATCH_SIDE;
        const index = y * width + patch * columns.span + 2 * x;
        signals.luma[i] = filter(HALFWAY, columnLuma, index, 1);
        signals.slopeX[i] = filter(SLOPE, columnLuma, index, 1);
        signals.slopeY[i] = filter(HALFWAY, columnSlope, index, 1);
        signals.sharpness[i] = filter(SHARPNESS, columnLuma, index, 1) + filter(HALFWAY, columnSharpness, index, 1);
        signals.cb[i] = cb[y * columns.chroma.length + patch * PATCH_SIDE + x]!;
        signals.cr[i] = cr[y * columns.chroma.length + patch * PATCH_SIDE + x]!;
      }
      const middle = ({ luma, span }: typeof rows, patchIndex: number) => luma[patchIndex * span + (span >> 1)]!;
      const fitted = fitPatch(signals, middle(columns, patch), middle(rows, band));
      if (fitted) patches.push(fitted);
    }
  }
  return patches;
}
