// npm run bench:exposure -- [PNG…]
// Measures the time that automatic levels and white balance take and, on the given photographs, their accuracy and
// their stability from frame to frame.

import { frameLayout } from '../../src/formats/layout';
import { prepareJob } from '../../src/renderer/plan/job';
import { toLinear } from '../reference/transfer';
import { random, sensorFrame } from '../support/sensor-scene';
import { readPhoto } from './findings-cases';

const AUTO = { levels: 'auto', whiteBalance: 'auto' };
const GAINS = [1.8, 1, 1.6];
const percentile = (values, share) =>
  Number(values.toSorted((a, b) => a - b)[Math.floor(share * (values.length - 1))].toFixed(2));

const next = random(1);
const noise = new Uint8Array(2 ** 16).map(() => 256 * next());
const costs = {};
for (const pixelFormat of ['Y16', 'DEPTH32F', 'SRGGB8', 'SRGGB10P', 'SRGGB14P', 'PISP_COMP1_RGGB']) {
  costs[pixelFormat] = {};
  for (const [width, height] of [
    [640, 480],
    [1920, 1080],
    [8192, 6144],
  ]) {
    const format = { pixelFormat, width, height };
    const data = Buffer.alloc(frameLayout(format).size, noise);
    const times = Array.from({ length: 300 }, () => {
      const start = performance.now();
      prepareJob({ ...format, data }, AUTO);
      return performance.now() - start;
    });
    costs[pixelFormat][`${width}×${height}, ms`] = percentile(times, 0.5);
  }
}
console.table(costs);

/** Returns the angle in degrees between true grey and the grey that these gains give. */
function error(gains) {
  const grey = gains.map((gain, channel) => gain / GAINS[channel]);
  return (180 / Math.PI) * Math.acos((grey[0] + grey[1] + grey[2]) / Math.hypot(...grey) / Math.sqrt(3));
}

function grayWorld({ width, data }) {
  const sums = [0, 0, 0];
  for (const [i, code] of new Uint16Array(data.buffer).entries())
    sums[(i % 2) + (Math.floor(i / width) % 2)] += code - 256;
  return [1 / sums[0], 2 / sums[1], 1 / sums[2]];
}

const LIGHT = Array.from({ length: 256 }, (_, code) => 0.7 * toLinear.srgb(code / 255));
const OBSTACLE_COLORS = [
  [200, 40, 40],
  [40, 160, 60],
  [40, 70, 200],
  [220, 200, 40],
];
const figures = {};
const record = (name, value) => {
  figures[name] = [...(figures[name] ?? []), value];
};
for (const [index, path] of process.argv.slice(2).entries()) {
  const { width, height, data } = readPhoto(path);
  const photo = (u, v) => {
    const offset = 4 * (Math.floor(v * height) * width + Math.floor(u * width));
    return [LIGHT[data[offset]], LIGHT[data[offset + 1]], LIGHT[data[offset + 2]]];
  };
  const hidden = (u, v) =>
    u < 0.5 ? OBSTACLE_COLORS[index % 4].map((code) => LIGHT[code] * (0.4 + 0.6 * v)) : photo(u, v);
  const shoot = (scene, seed) => sensorFrame(scene, { gains: GAINS, width: 640, height: 480, noise: 8, seed });
  for (const [name, scene] of Object.entries({ photograph: photo, 'half hidden': hidden })) {
    const frame = shoot(scene, 0);
    record(`${name}: our error, degrees`, error(prepareJob(frame, AUTO).plan.settings.whiteBalance));
    record(`${name}: grey world's`, error(grayWorld(frame)));
  }
  // The output value of mid-grey in each of several noisy frames of the same scene.
  const greys = [1, 2, 3, 4, 5, 6].map((seed) => {
    const { levels, whiteBalance } = prepareJob(shoot(photo, seed), AUTO).plan.settings;
    return whiteBalance.map(
      (gain, c) => 255 * ((gain * (256 + (3839 * LIGHT[128]) / GAINS[c] - levels.zero)) / levels.span) ** (1 / 2.2),
    );
  });
  const swing = (c) => Math.max(...greys.map((grey) => grey[c])) - Math.min(...greys.map((grey) => grey[c]));
  record('flicker of mid-grey, 8-bit codes', Math.max(swing(0), swing(1), swing(2)));
}
const summary = ([name, values]) => [
  name,
  { median: percentile(values, 0.5), '9 in 10 within': percentile(values, 0.9), worst: percentile(values, 1) },
];
console.table(Object.fromEntries(Object.entries(figures).map(summary)));
