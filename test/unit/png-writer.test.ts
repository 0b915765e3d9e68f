import { buffer } from 'node:stream/consumers';
import { decode } from 'fast-png';
import { expect, test } from 'vitest';
import { convertInBands } from '../../src/cli/writers/bands';
import { pngWriter } from '../../src/cli/writers/png';
import { convert } from '../../src/index';
import { prepareJob } from '../../src/renderer/plan/job';
import { noiseFrame } from '../reference/noise';

const written = (frame, options = {}, depth = 8) => buffer(pngWriter({ options, depth, onWarning() {} })(frame, 0));
const bytesOf = (data) => Buffer.from(data.buffer, data.byteOffset, data.byteLength);

/** The hexadecimal content of the chunks between the header and the pixels. */
function chunksOf(png) {
  const chunks = {};
  for (let at = 33; png.toString('latin1', at + 4, at + 8) !== 'IDAT'; at += 12 + png.readUInt32BE(at))
    chunks[png.toString('latin1', at + 4, at + 8)] = png.toString('hex', at + 8, at + 8 + png.readUInt32BE(at));
  return chunks;
}

const SQUARE = '000000010000000100';
const OFF = { colorManagement: 'off' };

test.each([
  [{}, {}, { sRGB: '00', pHYs: SQUARE }],
  [{ pixelAspect: 10 / 11 }, {}, { sRGB: '00', pHYs: '0000000b0000000a00' }],
  [{ pixelAspect: 10 / 11, rotation: 90 }, {}, { sRGB: '00', pHYs: '0000000a0000000b00' }],
  [{ colorspace: 'bt2020', transferFunction: 'smpte2084' }, {}, { sRGB: '00', pHYs: SQUARE }],
  [{ colorspace: 'bt2020', transferFunction: 'smpte2084' }, OFF, { cICP: '09100001', pHYs: SQUARE }],
  [{ transferFunction: 'none' }, OFF, { cICP: '01080001', pHYs: SQUARE }],
  [{ colorspace: 'oprgb' }, OFF, { pHYs: SQUARE }],
])('the chunks for %j with %j', async (fields, options, chunks) => {
  const png = await written(noiseFrame({ pixelFormat: 'NV12', width: 4, height: 2, ...fields }), options);
  expect(chunksOf(png)).toEqual(chunks);
});

// Other tests compare the whole picture with the reference. This one shows that cutting it into bands changes nothing.
test.each([
  ['NV12', {}, {}],
  ['NV12', { field: 'interlaced', interlacedChroma: 'field' }, { chromaFilter: 'lanczos' }],
  ['YUV410', {}, { chromaFilter: 'guided' }],
  ['YUYV', { field: 'top' }, { chromaFilter: 'guided' }],
  ['NV12_4L4', { field: 'seq_bt' }, {}],
  ['SGRBG10P', {}, { levels: 'auto', whiteBalance: 'auto' }],
  ['Y12I', {}, { colorMap: 'turbo' }],
  ['ABGR32', {}, { alpha: 'keep' }],
])('bands of %s with %j and %j make up the whole picture in every orientation', (pixelFormat, fields, options) => {
  const crop = { x: 3, y: 1, width: 135, height: 69 };
  for (const rotation of [0, 90, 180, 270]) {
    for (const flip of [false, true]) {
      const frame = noiseFrame({ pixelFormat, width: 140, height: 72, crop, rotation, flip, ...fields });
      for (const type of ['uint8', 'float32']) {
        const bands = Array.from(convertInBands(prepareJob(frame, options), frame, options, type, 1), (band) =>
          bytesOf(band.slice()),
        );
        expect(bands.length).toBeGreaterThan(2);
        const isSame = Buffer.concat(bands).equals(bytesOf(convert(frame, { ...options, type }).data));
        expect(isSame, `${rotation} ${flip} ${type}`).toBe(true);
      }
    }
  }
});

test.each([
  [8, 0, (x, y) => [x, y]],
  [16, 90, (x, y) => [y, 1099 - x]],
])(
  'a PNG of several bands at %i bits and %i° has the pixels of the frame as it was',
  async (depth, rotation, sourceOf) => {
    const codeAt = (x, y) => (x * y + 3 * x + 7 * y) % 251;
    const data = new Uint8Array(2000 * 1100).map((_, i) => codeAt(i % 2000, Math.floor(i / 2000)));
    const file = written({ pixelFormat: 'GREY', width: 2000, height: 1100, rotation, data }, {}, depth);
    data.fill(0);
    const png = decode(await file, { checkCrc: true });
    const isWrong = (sample, i) =>
      i % 4 === 1 &&
      sample !== codeAt(...sourceOf((i >> 2) % png.width, Math.floor(i / 4 / png.width))) * (depth === 16 ? 257 : 1);
    expect([png.data.length, png.data.findIndex(isWrong)]).toEqual([4 * data.length, -1]);
  },
);
