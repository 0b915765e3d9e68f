// npm run bench:fwht: how fast openClip decodes what the real v4l2-ctl sends. It needs v4l-utils and a C compiler.

import { bytesSource } from '../../src/readers/byte-source';
import { openClip } from '../../src/readers/clip';
import { record } from '../fixtures/fwht/real';
import { fixed, table } from './table';

const [FRAMES, PASSES] = [20, 5];
const PICTURES = {
  Clean: {},
  'Noise of ±12': { grain: 12 },
  'Noise of ±24': { grain: 24 },
  'Only noise': { picture: 'noise' },
};
const CASES = [
  ...['YUYV', 'NV12', 'XR24'].flatMap((fourcc) => Object.keys(PICTURES).map((name) => [fourcc, 1280, 720, name])),
  ['YUYV', 1920, 1080, 'Noise of ±24'],
];

/** CPU time counts the collector's threads too, so it is what one core would take. */
async function millisecondsAFrame(stream) {
  const clip = await openClip(bytesSource(new Uint8Array(stream)));
  const start = process.cpuUsage();
  for (let index = 0; index < FRAMES; index++) await clip.frame(index);
  const { user, system } = process.cpuUsage(start);
  return (user + system) / 1000 / FRAMES;
}

const rows = [];
for (const [fourcc, width, height, name] of CASES) {
  const stream = record({ fourcc, width, height, frames: FRAMES, ...PICTURES[name] });
  const times = [];
  while (times.length < PASSES) times.push(await millisecondsAFrame(stream));
  const median = times.sort((a, b) => a - b)[PASSES >> 1];
  const megabits = (stream.length * 8 * 30) / FRAMES / 1e6;
  rows.push([`${fourcc} ${width}×${height}`, name, fixed(megabits), fixed(median), fixed(1000 / median, 0)]);
}
console.log(table('FWHT', ['Frame', 'Picture', 'Mbit/s at 30 a second', 'ms a frame', 'Frames a second'], rows, 2));
