import { expect, test } from 'vitest';
import { Link } from '../../src/live/link';

const WHOLE = 1920 * 1080 * 2;

/** Plays a source of 30 frames a second over a model link, on a model clock. The bridge can cut frames to these sizes. */
function model(sizes = [460_800, 345_600, 194_400, 86_400, 63_000, 20_000]) {
  const link = new Link();
  let now = 0;
  return (seconds, { megabits, roundTrip = 0, burst = 0 }) => {
    const sent = [];
    for (const end = now + 1000 * seconds; now < end; ) {
      const { whole, bytes, pad, window } = link.terms;
      const frameBytes = WHOLE <= whole ? WHOLE : (sizes.find((size) => size <= bytes) ?? sizes.at(-1));
      const length = Math.max(frameBytes, pad);
      const ms = Math.max(length - burst, 0) / (125 * megabits);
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
      sent.push({ left: end - now, frameBytes, window });
      now += Math.max(ms, 1000 / 30);
    }
    const last = sent.filter(({ left }) => left < 1000 * (seconds - 1.5));
    return { sizes: [...new Set(last.map((each) => each.frameBytes))], window: sent.at(-1).window };
  };
}

test('it settles on one size within a second and a half, down and up', () => {
  const play = model();
  expect(play(4, { megabits: 100 })).toEqual({ sizes: [345_600], window: 2 });
  expect(play(4, { megabits: 20, roundTrip: 20 })).toEqual({ sizes: [63_000], window: 2 });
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
