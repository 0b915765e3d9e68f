import { expect, test } from 'vitest';
import { BandwidthEstimator } from '../../src/stream/client/bandwidth-estimator';

const WHOLE = 1920 * 1080 * 2;

/** Plays a source of 30 frames a second over a model link, on a model clock. The bridge can cut frames to these sizes. */
function model(sizes = [460_800, 345_600, 194_400, 86_400, 63_000, 20_000]) {
  const link = new BandwidthEstimator();
  let now = 0;
  return (seconds, { megabits, roundTrip = 0, burst = 0, overhead = 0, ratio = 1, cost = 1e-5 }) => {
    const sent = [];
    for (const end = now + 1000 * seconds; now < end; ) {
      const {
        maxFullBytes: whole,
        targetBytes: bytes,
        probeBytes: pad,
        compress: pack,
        window,
      } = link.terms(640 * 360);
      const frameBytes = WHOLE <= whole ? WHOLE : (sizes.find((size) => size <= bytes) ?? sizes.at(-1));
      if (pack) link.packing.add(ratio, cost, now);
      const length = Math.max(frameBytes / (pack ? ratio : 1), pad);
      const ms = overhead + Math.max(length - burst, 0) / (125 * megabits);
      const sequence = Math.floor(now * 0.03);
      link.add({
        began: now,
        ended: now + ms,
        bytes: length,
        frameBytes,
        wholeBytes: WHOLE,
        roundTrip,
        sequence,
        time: sequence / 0.03,
      });
      sent.push({ left: end - now, frameBytes, window, pack });
      now += Math.max(ms, 1000 / 30);
    }
    const last = sent.filter(({ left }) => left < 1000 * (seconds - 1.5));
    return {
      sizes: [...new Set(last.map((each) => each.frameBytes))],
      window: sent.at(-1).window,
      packed: last.every(({ pack }) => pack),
    };
  };
}

test('it settles on one size within a second and a half, down and up', () => {
  const play = model();
  expect(play(4, { megabits: 100 })).toMatchObject({ sizes: [345_600], window: 2 });
  expect(play(4, { megabits: 20, roundTrip: 20 })).toMatchObject({ sizes: [63_000], window: 2 });
  expect(play(4, { megabits: 200 }).sizes).toEqual([460_800]);
  expect(play(4, { megabits: 2000 }).sizes).toEqual([WHOLE]);
  expect(play(4, { megabits: 100 }).sizes).toEqual([345_600]);
});

test('a long round trip keeps more frames under way, but only so many', () => {
  expect([60, 600].map((roundTrip) => model()(2, { megabits: 100, roundTrip }).window)).toEqual([3, 4]);
});

test('a tiny view finds out that the link is fast, and is not fooled by a burst that it is', () => {
  expect(model([20_000])(3, { megabits: 2000 }).sizes).toEqual([WHOLE]);
  expect(model([20_000])(9, { megabits: 20, burst: 65_536 }).sizes).toEqual([20_000]);
});

test.each([
  ['wins on a slow link', { megabits: 20, ratio: 2.8 }, 194_400, true],
  ['loses on noise', { megabits: 20, ratio: 1.01 }, 63_000, false],
  ['loses on a slow board', { megabits: 20, ratio: 2.8, cost: 3e-4 }, 63_000, false],
  ['is not needed where the view fits', { megabits: 100, ratio: 2.8 }, 345_600, false],
])('packing %s', (_, link, size, packed) => {
  expect(model()(4, link)).toMatchObject({ sizes: [size], packed });
});

test('a link that only seems too slow for whole frames is tried, and one that is too slow is tried ever less', () => {
  expect(model()(3, { megabits: 1200, overhead: 5 }).sizes).toEqual([WHOLE]);
  const play = model();
  play(40, { megabits: 400 });
  expect(play(20, { megabits: 400 }).sizes).toEqual([460_800]);
});
