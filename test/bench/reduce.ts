// npm run bench:excerpt: what it costs a bridge to cut a frame down, on one core.

import { frameLayout } from '../../src/formats/layout';
import { FrameReducer } from '../../src/stream/reduce/index';
import { random } from '../support/sensor-scene';
import { fixed, table } from './table';

const next = random(1);
const noise = new Uint8Array(2 ** 16).map(() => 256 * next());

function cost(format, wish) {
  const excerpts = new FrameReducer();
  // Several, so that a frame is not in the processor's cache from the last round.
  const buffers = Array.from({ length: 8 }, () => Buffer.alloc(frameLayout(format).size, noise));
  const times = Array.from({ length: 150 }, (_, i) => {
    const start = performance.now();
    excerpts.reduce({ format, buffers: [buffers[i % buffers.length]] }, wish, Infinity);
    return performance.now() - start;
  });
  return fixed(times.sort((a, b) => a - b)[times.length >> 1]);
}

const view = (width) => ({ settings: {}, size: { width, height: (width * 9) / 16 } });
const part = { settings: { crop: { x: 400, y: 400, width: 640, height: 360 } } };
const full = [
  'YUYV',
  'NV12',
  'YUV420',
  'RGB24',
  'SRGGB8',
  'SRGGB10',
  'SRGGB10P',
  'P010',
  'NV12MT_16X16',
  'PISP_COMP1_RGGB',
];
const rows = [...full.map((name) => [name, 1920, 1080]), ['SRGGB10P', 3840, 2160]].map(
  ([pixelFormat, width, height]) => [
    `${pixelFormat} ${width}×${height}`,
    ...[view(480), view(640), part].map((wish) => cost({ pixelFormat, width, height }, wish)),
  ],
);
console.log(table('One frame, ms', ['Frame', 'To 480×270', 'To 640×360', 'A part of 640×360'], rows));
