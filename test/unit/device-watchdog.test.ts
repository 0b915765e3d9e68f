import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { DeviceWatchdog } from '../../src/bridge/device/watchdog';

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

/**
 * Runs a device for so many seconds of a fake clock. `hasFrame` gets the seconds since the start, and since the run's.
 * Gives the seconds at which frames came and at which it was restarted.
 */
async function play(seconds, hasFrame, lookAt = () => ({ layout: 'A' })) {
  const [frames, restarts] = [[], []];
  let [now, begun] = [0, 0];
  const watch = new DeviceWatchdog(async () => lookAt(now));
  function restart() {
    watch.end();
    restarts.push(now);
    begun = now;
    watch.begin(restart);
  }
  watch.begin(restart);
  while (++now <= seconds) {
    await vi.advanceTimersByTimeAsync(1000);
    if (now === begun || !hasFrame(now, now - begun)) continue;
    if (!(frames.at(-1) > begun)) watch.expect(lookAt(now));
    frames.push(now);
    watch.hear();
  }
  return { frames, restarts };
}

test('a device that hangs is restarted once', async () => {
  const { frames, restarts } = await play(100, (now, run) => now < 20 || run < now);
  expect(restarts).toEqual([24]);
  expect(frames.at(-1)).toBe(100);
});

test('one that stays silent is restarted ever more seldom', async () => {
  expect((await play(3600, (now) => now < 10)).restarts).toEqual([14, 34, 114, 434, 1714]);
});

test('long exposures are never cut, from the first', async () => {
  expect(await play(400, (_, run) => run % 100 === 0)).toEqual({ frames: [100, 200, 300, 400], restarts: [] });
});

test.each([
  ['after quick frames', (now, run) => now < 10 || run % 60 === 0],
  ['with a quick frame at each start', (_, run) => run % 60 === 1],
])('long exposures %s come to be waited for', async (_, hasFrame) => {
  const { frames, restarts } = await play(900, hasFrame);
  expect(restarts).toHaveLength(2);
  expect(frames.filter((at) => at > 300)).toHaveLength(10);
});

test('triggers that are minutes apart all give their frames, and the restarts cease', async () => {
  const { frames, restarts } = await play(3600, (now) => now % 300 === 1);
  expect(frames).toHaveLength(12);
  expect(restarts.at(-1)).toBeLessThan(300);
});

test('a new signal restarts a receiver that goes on sending, and a lost one does not', async () => {
  const lookAt = (now) => ({ layout: 'A', signal: now < 11 ? '720' : now < 21 ? undefined : '1080' });
  expect((await play(60, () => true, lookAt)).restarts).toEqual([22]);
});

test('a new length that lasts is worth one restart, and lengths that vary are worth none', async () => {
  const watch = new DeviceWatchdog(async () => ({ layout: 'A' }));
  async function run(...lengths) {
    watch.begin(() => {});
    watch.expect({ layout: 'A' });
    const reasons = [];
    for (const length of lengths) reasons.push(await watch.weigh(String(length), length >= 8));
    watch.end();
    return reasons.findIndex(Boolean);
  }
  expect(await run(3, 3, 3, 8, 9, 5, 10, 6, 8)).toBe(-1);
  expect(await run(8, 4, 4, 4)).toBe(3);
  expect(await run(8, 4, 4, 4)).toBe(-1);
  expect(await run(8, 16, 16, 16)).toBe(3);
});
