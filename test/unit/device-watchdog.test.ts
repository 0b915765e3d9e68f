import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { DeviceWatchdog } from '../../src/bridge/device/watchdog';

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

/**
 * Runs a device for `seconds` on a fake clock. `hasFrame` is called with the seconds since the test began and since the
 * current run began. Returns the times at which frames arrived and at which the device was restarted.
 */
async function play(seconds, hasFrame, statusAt = () => ({ layout: 'A' })) {
  const frames = [];
  const restarts = [];
  let now = 0;
  let runStart = 0;
  const watchdog = new DeviceWatchdog(async () => statusAt(now));
  function restart() {
    watchdog.end();
    restarts.push(now);
    runStart = now;
    watchdog.begin(restart);
  }
  watchdog.begin(restart);
  while (++now <= seconds) {
    await vi.advanceTimersByTimeAsync(1000);
    if (now === runStart || !hasFrame(now, now - runStart)) continue;
    if (!(frames.at(-1) > runStart)) watchdog.setBaseline(statusAt(now));
    frames.push(now);
    watchdog.onFrame();
  }
  return { frames, restarts };
}

test('a device that hangs is restarted once', async () => {
  const { frames, restarts } = await play(100, (now, run) => now < 20 || run < now);
  expect(restarts).toEqual([24]);
  expect(frames.at(-1)).toBe(100);
});

test('a device that stays silent is restarted at growing intervals', async () => {
  expect((await play(3600, (now) => now < 10)).restarts).toEqual([14, 34, 114, 434, 1714]);
});

test('long exposures are never interrupted, not even the first', async () => {
  expect(await play(400, (_, run) => run % 100 === 0)).toEqual({ frames: [100, 200, 300, 400], restarts: [] });
});

test.each([
  ['after quick frames', (now, run) => now < 10 || run % 60 === 0],
  ['with a quick frame at each start', (_, run) => run % 60 === 1],
])('the timeout adapts to long exposures %s', async (_, hasFrame) => {
  const { frames, restarts } = await play(900, hasFrame);
  expect(restarts).toHaveLength(2);
  expect(frames.filter((time) => time > 300)).toHaveLength(10);
});

test('triggers that are minutes apart all give their frames, and the restarts cease', async () => {
  const { frames, restarts } = await play(3600, (now) => now % 300 === 1);
  expect(frames).toHaveLength(12);
  expect(restarts.at(-1)).toBeLessThan(300);
});

test('a new signal restarts a receiver that goes on sending, and a lost one does not', async () => {
  const statusAt = (now) => ({ layout: 'A', signal: now < 11 ? '720' : now < 21 ? undefined : '1080' });
  expect((await play(60, () => true, statusAt)).restarts).toEqual([22]);
});

test('a lasting change of buffer length causes one restart, and varying lengths cause none', async () => {
  const watchdog = new DeviceWatchdog(async () => ({ layout: 'A' }));
  async function run(...lengths) {
    watchdog.begin(() => {});
    watchdog.setBaseline({ layout: 'A' });
    const reasons = [];
    for (const length of lengths) reasons.push(await watchdog.checkLength(String(length), length >= 8));
    watchdog.end();
    return reasons.findIndex(Boolean);
  }
  expect(await run(3, 3, 3, 8, 9, 5, 10, 6, 8)).toBe(-1);
  expect(await run(8, 4, 4, 4)).toBe(3);
  expect(await run(8, 4, 4, 4)).toBe(-1);
  expect(await run(8, 16, 16, 16)).toBe(3);
});
