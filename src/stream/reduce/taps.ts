// Which of a frame's samples are averaged into each sample of a smaller one.

import type { Channel, Format } from '../../formats/format.js';
import { sitingOffsets } from '../../renderer/plan/chroma.js';
import type { Plan } from '../../renderer/plan/plan.js';

/** Along one axis: new sample `k` is the mean of the samples `at[k·count]` to `at[k·count + count − 1]`. */
export interface Taps {
  count: number;
  at: Int32Array;
}

/** Samples at `origin + i·pitch`, counted in the frame's pixels, for `i` from `first` to `last`. */
interface Grid {
  origin: number;
  pitch: number;
  first: number;
  last: number;
}

/**
 * Spreads `into` over `span` of a grid's samples, around a place. Each tap rounds at another threshold, so that their mean stays
 * at that place even where it lies between samples:
 *
 *     samples   ●   ●   ●   ●   ●
 *     taps      ╵   ╵   ╵│      ╵      four around 1.75
 */
function spread(into: Int32Array, place: number, span: number, { origin, pitch, first, last }: Grid): Int32Array {
  const count = into.length;
  for (let i = 0; i < count; i++) {
    const share = (i + 0.5) / count;
    const nth = Math.floor((place - origin) / pitch + (share - 0.5) * span + share);
    into[i] = Math.min(Math.max(nth, first), last);
  }
  return into;
}

/** The picture's first and last pixel along an axis. Of fields that are stored apart, one is enough for a smaller picture. */
function extent({ picture, fieldLayout, samplingBounds: windows }: Plan, axis: 0 | 1) {
  const field = windows.findIndex((_, i) => fieldLayout.regions[i]!.first <= fieldLayout.regions[i]!.last);
  const { first, last } = axis
    ? fieldLayout.regions[field]!
    : { first: picture.x, last: picture.x + picture.width - 1 };
  return { first, last, window: windows[field]! };
}

/** For one channel of a picture that is to be `length` pixels long in `format`, with at most `most` taps for a sample. */
export function tapsFor(plan: Plan, channel: Channel, axis: 0 | 1, format: Format, length: number, most: number): Taps {
  const { first, last, window } = extent(plan, axis);
  const scale = (last - first + 1) / length;
  const isChroma = channel === 1 || channel === 2;
  const divisor = isChroma ? format.divisors[axis] : 1;
  const site = isChroma ? sitingOffsets(plan.settings.chromaSiting, format.divisors)[axis] : 0;
  const chroma = window.chroma[axis];
  const own = isChroma
    ? { ...chroma, origin: -chroma.offset / chroma.scale, pitch: 1 / chroma.scale }
    : { origin: 0, pitch: 1, first, last };
  const span = (scale * divisor) / own.pitch;
  const count = Math.max(1, Math.min(Math.round(span), Math.round(scale), most));

  const at = new Int32Array(Math.ceil(length / divisor) * count);
  const [low, high] = window.pixels[axis];
  for (let k = 0; k * count < at.length; k++) {
    const taps = at.subarray(k * count, (k + 1) * count);
    const place = first + (k * divisor + site + 0.5) * scale - 0.5;
    if (format.model !== 'bayer') spread(taps, place, span, own);
    else {
      // A photosite is made of its own colour, around its own place, so that the colours stay in register.
      const parity = k & 1;
      const colour = { origin: parity, pitch: 2, first: (low - parity + 1) >> 1, last: (high - parity) >> 1 };
      taps.set(spread(taps, place, span, colour).map((nth) => Math.min(Math.max(2 * nth + parity, low), high)));
    }
  }
  return { count, at };
}
