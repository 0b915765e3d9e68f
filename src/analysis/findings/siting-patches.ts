// Small patches of a frame, each with how well shifted luma would explain its chroma.

import { gridReader } from '../../formats/codes.js';
import type { Job } from '../../renderer/plan/job.js';

/** Across and down. A shift of −½ is on the first pixel of a pair, and one of ½ is between the two. */
export type Pair = readonly [number, number];

/** A patch is so many chroma samples square, and there are at most so many patches each way. */
const SIDE = 3;
const PATCHES = 72;

/** A patch counts if luma explains this share of its chroma. */
const EXPLAINED = 0.15;

/**
 * No patch is believed to fit better than rounding allows, in 8-bit codes squared, or than a share of its luma's detail. The faint
 * colour on a strong edge is mostly a lens's fringe.
 */
const FLOOR = { rounding: 7, detail: 0.05 };

/** A patch's misfit under a shift `s` is `rest − 2·pull·s + sᵀ·[xx xy; xy yy]·s`. */
export interface Patch {
  /** Its middle, in the buffer's pixels. */
  x: number;
  y: number;
  /** The share of its chroma that luma explains. */
  explained: number;
  rest: number;
  floor: number;
  pull: Pair;
  xx: number;
  xy: number;
  yy: number;
}

export const misfit = ({ rest, pull, xx, xy, yy }: Patch, [x, y]: Pair) =>
  rest - 2 * (pull[0] * x + pull[1] * y) + xx * x * x + 2 * xy * x * y + yy * y * y;

/** Patches along one axis, whose pixels count from `start`. Each has its own pixels, and if they are paired, one more at each end. */
function spread(start: number, first: number, last: number, divisor: number) {
  const from = Math.ceil((first - start + divisor - 1) / divisor);
  const room = Math.floor((last - start + 2 - divisor) / divisor) - from;
  const count = Math.min(Math.max(Math.floor(room / SIDE), 0), PATCHES);
  const span = divisor * SIDE + 2 * (divisor - 1);
  const site = (patch: number) => from + Math.floor((patch * room) / count);
  const list = (each: number, at: (site: number) => number) =>
    new Int32Array(count * each).map((_, i) => at(site(Math.floor(i / each))) + (i % each));
  return {
    count,
    span,
    luma: list(span, (site) => start + divisor * site - divisor + 1),
    chroma: list(SIDE, (site) => Math.floor(start / divisor) + site),
  };
}

/** The sum of the products of two patches' steps from sample to sample, across and down. */
function steps(a: Float64Array, b: Float64Array): number {
  let total = 0;
  for (let i = 0; i < SIDE * SIDE; i++) {
    if (i % SIDE) total += (a[i]! - a[i - 1]!) * (b[i]! - b[i - 1]!);
    if (i >= SIDE) total += (a[i]! - a[i - SIDE]!) * (b[i]! - b[i - SIDE]!);
  }
  return total;
}

/**
 * Four pixels brought down to the first of the middle two, and to between them. The two blur alike, or soft chroma would seem to
 * lie where the softer one has it.
 */
const COSITED = [0.25, 0.5, 0.25, 0];
const CENTRED = [0.075, 0.425, 0.425, 0.075];
const HALFWAY = COSITED.map((tap, i) => (tap + CENTRED[i]!) / 2);
const SLOPE = COSITED.map((tap, i) => CENTRED[i]! - tap);
/** What a sharper or softer filter would add. */
const BEND = [-0.75, 1.25, -0.25, -0.25];

const filter = (taps: number[], values: Float64Array, at: number, step: number) =>
  taps[0]! * values[at]! +
  taps[1]! * values[at + step]! +
  taps[2]! * values[at + 2 * step]! +
  taps[3]! * values[at + 3 * step]!;

type Signals = Record<'luma' | 'across' | 'down' | 'bend' | 'cb' | 'cr', Float64Array>;

/** Chroma is taken to be a multiple of shifted luma. What is left of each signal once luma's part is out tells the shift. */
function fitPatch({ luma, across, down, bend, cb, cr }: Signals, x: number, y: number): Patch | undefined {
  const detail = steps(luma, luma);
  const colour = steps(cb, cb) + steps(cr, cr);
  const blue = steps(cb, luma) / detail;
  const red = steps(cr, luma) / detail;
  const gain = blue * blue + red * red;
  const explained = (gain * detail) / colour;
  if (!(explained > EXPLAINED)) return undefined;
  const ways = [across, down, bend];
  const along = ways.map((way) => steps(way, luma));
  const pull = (i: number) => blue * steps(cb, ways[i]!) + red * steps(cr, ways[i]!) - gain * along[i]!;
  const product = (i: number, j: number) => gain * (steps(ways[i]!, ways[j]!) - (along[i]! * along[j]!) / detail);
  const floor = FLOOR.rounding + FLOOR.detail * detail;
  // Each patch may be as sharp as it likes, or the side of a hard edge would pass for a shift.
  const scale = Math.sqrt(product(2, 2) + floor);
  const bent = pull(2) / scale;
  const bentX = product(0, 2) / scale;
  const bentY = product(1, 2) / scale;
  return {
    x,
    y,
    explained,
    rest: colour - gain * detail - bent * bent,
    floor,
    pull: [pull(0) - bent * bentX, pull(1) - bent * bentY],
    xx: product(0, 0) - bentX * bentX,
    xy: product(0, 1) - bentX * bentY,
    yy: product(1, 1) - bentY * bentY,
  };
}

/** Those of a 4:2:0 or 4:2:2 frame's patches in which luma explains chroma. Of fields stored apart, one is read. */
export function samplePatches({ plan, planes }: Job): Patch[] {
  const { picture, fieldLayout, format } = plan;
  const [{ start, first, last }] = fieldLayout.regions;
  const rowsEach = format.divisors[1];
  const columns = spread(0, picture.x, picture.x + picture.width - 1, 2);
  const rows = spread(start, first, last, rowsEach);
  if (columns.count === 0) return [];

  const bandReader = (channel: number, kind: 'luma' | 'chroma', height: number) => {
    const read = gridReader(plan, channel, columns[kind], height);
    const codes = new Float64Array(columns[kind].length * height);
    const unit = 2 ** (format.components[channel]!.bits - 8);
    return (band: number) => {
      read(planes, rows[kind].subarray(band * height), codes);
      for (let i = 0; i < codes.length; i++) codes[i] = codes[i]! / unit;
      return codes;
    };
  };
  const readers = [bandReader(0, 'luma', rows.span), bandReader(1, 'chroma', SIDE), bandReader(2, 'chroma', SIDE)];
  const blank = () => new Float64Array(SIDE * SIDE);
  const signals = { luma: blank(), across: blank(), down: blank(), bend: blank(), cb: blank(), cr: blank() };
  const width = columns.luma.length;
  // Rows that are not paired are their own neighbours, so nothing shifts down.
  const below = (rowsEach - 1) * width;
  const strip = () => new Float64Array(SIDE * width);
  const level = strip();
  const rise = strip();
  const curve = strip();

  const patches: Patch[] = [];
  for (let band = 0; band < rows.count; band++) {
    const [luma, cb, cr] = readers.map((read) => read(band)) as [Float64Array, Float64Array, Float64Array];
    for (let y = 0; y < SIDE; y++) {
      for (let x = 0; x < width; x++) {
        level[y * width + x] = filter(HALFWAY, luma, y * rowsEach * width + x, below);
        rise[y * width + x] = filter(SLOPE, luma, y * rowsEach * width + x, below);
        curve[y * width + x] = filter(BEND, luma, y * rowsEach * width + x, below);
      }
    }
    for (let patch = 0; patch < columns.count; patch++) {
      for (let i = 0; i < SIDE * SIDE; i++) {
        const x = i % SIDE;
        const y = (i - x) / SIDE;
        const at = y * width + patch * columns.span + 2 * x;
        signals.luma[i] = filter(HALFWAY, level, at, 1);
        signals.across[i] = filter(SLOPE, level, at, 1);
        signals.down[i] = filter(HALFWAY, rise, at, 1);
        signals.bend[i] = filter(BEND, level, at, 1) + filter(HALFWAY, curve, at, 1);
        signals.cb[i] = cb[y * columns.chroma.length + patch * SIDE + x]!;
        signals.cr[i] = cr[y * columns.chroma.length + patch * SIDE + x]!;
      }
      const middle = ({ luma, span }: typeof rows, nth: number) => luma[nth * span + (span >> 1)]!;
      const fitted = fitPatch(signals, middle(columns, patch), middle(rows, band));
      if (fitted) patches.push(fitted);
    }
  }
  return patches;
}
