// npm run bench:reduce: the time that the bridge takes to crop or downscale one frame, on one core.

import { frameLayout } from '../../src/formats/layout';
import { FrameReducer } from '../../src/stream/reduce/index';
import { random } from '../support/sensor-scene';
import { fixed, table } from './table';

const next = random(1);
const noise = new Uint8Array(2 ** 16).map(() => 256 * next());

function cost(format, viewRequest) {
  const reducer = new FrameReducer();
  // Several buffers are used in turn, so that a frame is not still in the processor's cache from the last round.
  const buffers = Array.from({ length: 8 }, () => Buffer.alloc(frameLayout(format).size, noise));
  const times = Array.from({ length: 150 }, (_, i) => {
    const start = performance.now();
    reducer.reduce({ format, buffers: [buffers[i % buffers.length]] }, viewRequest, Infinity);
    return performance.now() - start;
  });
  return fixed(times.sort((a, b) => a - b)[times.length >> 1]);
}

const view = (width) => ({ settings: {}, size: { width, height: (width * 9) / 16 } });
const cropOnly = { settings: { crop: { x: 400, y: 400, width: 640, height: 360 } } };
const fullHdFormats = [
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
const rows = [...fullHdFormats.map((name) => [name, 1920, 1080]), ['SRGGB10P', 3840, 2160]].map(
  ([pixelFormat, width, height]) => [
    `${pixelFormat} ${width}×${height}`,
    ...[view(480), view(640), cropOnly].map((viewRequest) => cost({ pixelFormat, width, height }, viewRequest)),
  ],
);
console.log(table('One frame, ms', ['Frame', 'To 480×270', 'To 640×360', 'Cropped to 640×360'], rows));
