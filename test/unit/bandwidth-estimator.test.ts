// Runs the rate controller against a simulated bridge and network link. The assertions are bounds that follow from the
// link, so the controller can be retuned without changing them.

import { expect, test } from 'vitest';
import { BandwidthEstimator } from '../../src/stream/client/bandwidth-estimator';
import { LARGE_BYTES, MAX_WINDOW } from '../../src/stream/protocol';

const SOURCE_FPS = 30;
const PERIOD_MS = 1000 / SOURCE_FPS;
const FULL_FRAME = 1920 * 1080 * 2;
const VIEW_PIXELS = 640 * 360;
/** The lengths to which the bridge can reduce a frame. The first is all that the view can use. */
const REDUCED_SIZES = [460_800, 345_600, 259_200, 194_400, 124_416, 86_400, 63_000, 40_000, 20_000];
/** The time that the controller gets to adapt after each change of the link. */
const SETTLING_MS = 1500;

const bytesPerMs = ({ megabits }) => 125 * megabits;

/**
 * Returns a function that plays the stream for some more seconds over a link, and returns the frames that arrived after
 * the settling time. A link has these properties:
 * - `megabits`: its bandwidth in Mbit/s
 * - `roundTrip`: its round-trip time in milliseconds
 * - `burst`: the bytes at the start of each message that pass at once, as with a token bucket
 * - `overhead`: the milliseconds that each transfer takes regardless of its length
 * - `ratio`, `msPerByte`: how well frames compress, and what that costs the bridge
 */
function simulation(reducedSizes = REDUCED_SIZES) {
  const estimator = new BandwidthEstimator();
  const requestsInFlight = [];
  const framesInFlight = [];
  let now = 0;
  let request = { ...estimator.requestLimits(VIEW_PIXELS), acknowledged: 0 };
  let sent = { count: 0, sequence: -1, isLarge: false, encodedAt: 0, linkFreeAt: 0 };
  let receivedCount = 0;

  function runBridge(link) {
    const { roundTrip = 0, burst = 0, overhead = 0, ratio = 1, msPerByte = 1e-5 } = link;
    while (requestsInFlight[0]?.arrivalTime <= now) request = requestsInFlight.shift();
    const { maxFullBytes, targetBytes, probeBytes, compress, acknowledged } = request;
    const window = Math.min(request.window, sent.isLarge ? 1 : MAX_WINDOW);
    const sequence = Math.floor(now / PERIOD_MS);
    if (sequence === sent.sequence || sent.count - acknowledged >= window || now < sent.encodedAt) return;

    const reducedBytes = reducedSizes.find((size) => size <= targetBytes) ?? reducedSizes.at(-1);
    const frameBytes = FULL_FRAME <= maxFullBytes ? FULL_FRAME : reducedBytes;
    const messageBytes = Math.max(compress ? frameBytes / ratio : frameBytes, probeBytes);
    const encodedAt = now + (compress ? msPerByte * frameBytes : 0);
    const departure = Math.max(encodedAt, sent.linkFreeAt);
    const duration = overhead + Math.max(messageBytes - burst, 0) / bytesPerMs(link);
    const isLarge = messageBytes >= LARGE_BYTES;
    sent = { count: sent.count + 1, sequence, isLarge, encodedAt, linkFreeAt: departure + duration };
    const transfer = {
      startTime: departure + roundTrip / 2,
      endTime: departure + roundTrip / 2 + duration,
      messageBytes,
      frameBytes,
      fullFrameBytes: FULL_FRAME,
      roundTrip: roundTrip + departure - now,
      sequence,
      sourceTime: sequence * PERIOD_MS,
    };
    framesInFlight.push({ transfer, compression: compress && { ratio, msPerByte } });
  }

  function runClient({ roundTrip = 0 }) {
    if (!(framesInFlight[0]?.transfer.endTime <= now)) return undefined;
    const { transfer, compression } = framesInFlight.shift();
    if (compression) estimator.compression.add(compression.ratio, compression.msPerByte, now);
    estimator.add(transfer);
    const limits = estimator.requestLimits(VIEW_PIXELS);
    requestsInFlight.push({ ...limits, acknowledged: ++receivedCount, arrivalTime: now + roundTrip / 2 });
    const latency = transfer.endTime - transfer.sourceTime;
    return { bytes: transfer.frameBytes, latency, isCompressed: Boolean(compression), window: limits.window };
  }

  return function play(seconds, link) {
    const settledAt = now + SETTLING_MS;
    const end = now + 1000 * seconds;
    const frames = [];
    for (; now < end; now++) {
      runBridge(link);
      const frame = runClient(link);
      if (frame && now >= settledAt) frames.push(frame);
    }
    return {
      frames,
      fps: (1000 * frames.length) / (end - settledAt),
      maxLatency: Math.max(...frames.map(({ latency }) => latency)),
      smallestFrame: Math.min(...frames.map(({ bytes }) => bytes)),
      sizeChanges: frames.filter(({ bytes }, i) => i > 0 && bytes !== frames[i - 1].bytes).length,
      share: (predicate) => frames.filter(predicate).length / frames.length,
    };
  };
}

/** Checks throughput, latency and stability. `gain` is the compression ratio that the controller should exploit. */
function expectGoodPlayback(result, link, gain = 1) {
  const label = JSON.stringify(link);
  const bytesPerPeriod = bytesPerMs(link) * PERIOD_MS * gain;
  expect(result.fps, `frame rate over ${label}`).toBeGreaterThanOrEqual(0.9 * SOURCE_FPS);
  // The controller may leave up to 30% of the link unused as headroom.
  const smallestAcceptable = [FULL_FRAME, ...REDUCED_SIZES].find((size) => size <= 0.7 * bytesPerPeriod);
  expect(result.smallestFrame, `frame size over ${label}`).toBeGreaterThanOrEqual(smallestAcceptable);
  // A frame may wait one period at the bridge and take another to cross the link. Any longer delay is a queue.
  const latencyLimit = (link.roundTrip ?? 0) / 2 + 2 * PERIOD_MS;
  expect(result.maxLatency, `latency over ${label}`).toBeLessThanOrEqual(latencyLimit);
  expect(result.sizeChanges, `changes of size over ${label}`).toBeLessThanOrEqual(1);
}

test.each([8, 20, 35, 50, 75, 100, 200, 2000])('playback over %i Mbit/s is smooth, sharp and prompt', (megabits) => {
  for (const roundTrip of megabits < 1000 ? [0, 20, 60] : [0]) {
    const link = { megabits, roundTrip };
    expectGoodPlayback(simulation()(6, link), link);
  }
});

test('playback settles within a second and a half when the bandwidth falls or rises', () => {
  const play = simulation();
  const links = [100, 20, 200, 2000, 100].map((megabits) => ({ megabits, roundTrip: megabits === 20 ? 20 : 0 }));
  for (const link of links) expectGoodPlayback(play(4, link), link);
});

test('the frame size does not flicker when the bandwidth wavers by 4%', () => {
  for (let megabits = 40; megabits <= 130; megabits += 5) {
    const play = simulation();
    play(2, { megabits });
    const sizes = [1.04, 1, 1.04, 1, 1.04, 1].map((scale) => play(2, { megabits: scale * megabits }).smallestFrame);
    const changes = sizes.filter((size, i) => i > 0 && size !== sizes[i - 1]);
    expect(changes.length, `${megabits} Mbit/s`).toBeLessThanOrEqual(1);
  }
});

test("over a very long round trip, the controller fills the protocol's window and does not exceed it", () => {
  const roundTrip = 600;
  const result = simulation()(15, { megabits: 100, roundTrip });
  expect(result.fps).toBeGreaterThanOrEqual((0.9 * 1000 * MAX_WINDOW) / (roundTrip + PERIOD_MS));
  expect(result.maxLatency).toBeLessThanOrEqual(roundTrip / 2 + 2 * PERIOD_MS);
  expect(result.share(({ window }) => window > MAX_WINDOW)).toBe(0);
});

test.each([
  ['discovers that a link is fast', { megabits: 2000 }],
  ['does not mistake a burst for a fast link', { megabits: 20, burst: 65_536 }],
])('a client with a tiny view %s', (_, link) => {
  const result = simulation([20_000])(9, link);
  // The probes that a burst provokes are padded, so they cost some latency, but far less than one full frame would.
  expect(result.maxLatency).toBeLessThanOrEqual(4 * PERIOD_MS);
  expect(result.fps).toBeGreaterThanOrEqual(0.8 * SOURCE_FPS);
  expect(result.share(({ bytes }) => bytes === FULL_FRAME)).toBe(link.burst ? 0 : 1);
});

test('compression buys a larger picture on a slow link', () => {
  const link = { megabits: 20, ratio: 2.8 };
  expectGoodPlayback(simulation()(6, link), link, link.ratio);
});

test.each([
  ['the picture is noise', { megabits: 20, ratio: 1.01 }],
  ['the bridge is too slow', { megabits: 20, ratio: 2.8, msPerByte: 3e-4 }],
  ['the view fits the link', { megabits: 200, ratio: 2.8 }],
])('compression is at most an occasional trial when %s', (_, link) => {
  const result = simulation()(30, link);
  expectGoodPlayback(result, link);
  expect(result.share(({ isCompressed }) => isCompressed)).toBeLessThan(0.05);
});

test('full frames arrive over a fast link whose overhead makes it seem slow for small frames', () => {
  const link = { megabits: 1200, overhead: 5 };
  const result = simulation()(4, link);
  expect(result.smallestFrame).toBe(FULL_FRAME);
  expectGoodPlayback(result, link);
});

test('trials of full frames become rare on a link that is slightly too slow for them', () => {
  const play = simulation();
  const link = { megabits: 400 };
  play(40, link);
  const result = play(60, link);
  expect(result.share(({ bytes }) => bytes === FULL_FRAME)).toBeLessThan(0.005);
  expect(result.fps).toBeGreaterThanOrEqual(0.9 * SOURCE_FPS);
  expect(result.smallestFrame).toBeGreaterThanOrEqual(REDUCED_SIZES[0]);
});
