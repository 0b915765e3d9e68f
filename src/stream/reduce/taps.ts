// Computes the taps of the box filter that downscales a frame: which source samples are averaged into each output
// sample. All taps have the same weight.

import type { Channel, Format } from '../../formats/format.js';
import { sitingOffsets } from '../../renderer/plan/chroma.js';
import type { Plan } from '../../renderer/plan/plan.js';

/** The taps along one axis. Output sample `k` is the average of `count` source samples, listed from `k · count`. */
export interface Taps {
  count: number;
  indices: Int32Array;
}

/** A channel's samples along one axis. Sample `i`, from `first` to `last`, lies at pixel `origin + i · spacing`. */
interface SampleGrid {
  origin: number;
  spacing: number;
  first: number;
  last: number;
}

/**
 * Fills `taps` with sample indices that cover `span` samples around the pixel position `center`. Each tap is rounded at
 * a different threshold, so that the average position of the taps is `center` even when that lies between samples:
 *
 *     samples   ●   ●   ●   ●   ●
 *     taps      ╵   ╵   ╵│      ╵      four around 1.75
 */
function spreadTaps(
  taps: Int32Array,
  center: number,
  span: number,
  { origin, spacing, first, last }: SampleGrid,
): Int32Array {
  const count = taps.length;
  for (let i = 0; i < count; i++) {
    const fraction = (i + 0.5) / count;
    const index = Math.floor((center - origin) / spacing + (fraction - 0.5) * span + fraction);
    taps[i] = Math.min(Math.max(index, first), last);
  }
  return taps;
}

/**
 * Returns the picture's first and last pixel along an axis, and its sampling bounds. If the fields are stored
 * separately, only one is used, because it has enough rows for a downscaled picture.
 */
function pictureExtent({ picture, fieldLayout, samplingBounds }: Plan, axis: 0 | 1) {
  const field = samplingBounds.findIndex((_, i) => fieldLayout.regions[i]!.first <= fieldLayout.regions[i]!.last);
  const { first, last } = axis
    ? fieldLayout.regions[field]!
    : { first: picture.x, last: picture.x + picture.width - 1 };
  return { first, last, bounds: samplingBounds[field]! };
}

/**
 * Returns one channel's taps along an axis (0 is horizontal, 1 is vertical). The output is `length` pixels long and has
 * the chroma subsampling of `format`.
 */
export function tapsFor(
  plan: Plan,
  channel: Channel,
  axis: 0 | 1,
  format: Format,
  length: number,
  maxTaps: number,
): Taps {
  const { first, last, bounds } = pictureExtent(plan, axis);
  const scale = (last - first + 1) / length;
  const isChroma = channel === 1 || channel === 2;
  const divisor = isChroma ? format.divisors[axis] : 1;
  const site = isChroma ? sitingOffsets(plan.settings.chromaSiting, format.divisors)[axis] : 0;
  const chroma = bounds.chroma[axis];
  const grid = isChroma
    ? { ...chroma, origin: -chroma.offset / chroma.scale, spacing: 1 / chroma.scale }
    : { origin: 0, spacing: 1, first, last };
  const span = (scale * divisor) / grid.spacing;
  const count = Math.max(1, Math.min(Math.round(span), Math.round(scale), maxTaps));

  const indices = new Int32Array(Math.ceil(length / divisor) * count);
  const [low, high] = bounds.pixels[axis];
  for (let k = 0; k * count < indices.length; k++) {
    const taps = indices.subarray(k * count, (k + 1) * count);
    const center = first + (k * divisor + site + 0.5) * scale - 0.5;
    if (format.model !== 'bayer') spreadTaps(taps, center, span, grid);
    else {
      // Each output photosite averages only photosites of its colour, centred on its own position, so that the colour
      // planes stay aligned.
      const parity = k & 1;
      const colorGrid = { origin: parity, spacing: 2, first: (low - parity + 1) >> 1, last: (high - parity) >> 1 };
      taps.set(
        spreadTaps(taps, center, span, colorGrid).map((index) => Math.min(Math.max(2 * index + parity, low), high)),
      );
    }
  }
  return { count, indices };
}
