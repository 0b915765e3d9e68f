// Dumps whose format is known, as `{ set, name, truth, bytes() }`.

import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { convertIndexedToRgb, decode } from 'fast-png';
import { encode } from '../../src/encode/index';
import { frameLayout } from '../../src/formats/layout';
import { findFormat } from '../../src/formats/lookup';
import { captures, vividFile } from '../support/vivid';
import { depthFrame, sensorFrame, stereoFrame, videoFrame } from './guess-cameras';

/** The formats that are most common in camera bring-up. */
const USUAL =
  `YUYV UYVY NV12 NV21 YUV420 NV16 RGB24 BGR24 XBGR32 RGB565 GREY Y10 Y16 P010 SRGGB8 SGRBG10 SBGGR12 SRGGB10P
  SGBRG12P`.split(/\s+/);

/** For each set of cases, the simulated camera and its formats. A format may have a `packing` after a colon. */
const CAMERAS = {
  'usual twin': [videoFrame, 'NV12 YUYV RGB24 YUV420'],
  'rarer twin': [videoFrame, 'NV21 YVYU BGR24 YVU420'],
  'sensor, usual twin': [sensorFrame, 'SRGGB10 SGRBG8 SRGGB12P SGRBG10P SGRBG12'],
  'sensor, rarer twin': [sensorFrame, 'SBGGR10 SGBRG8 SBGGR12P SGBRG10P SGBRG12'],
  'sensor, repacked': [
    sensorFrame,
    `SRGGB10:msb SGRBG10:msb14 SRGGB10:bitstream SRGGB12:big-endian Y12:msb SGRBG12:bitstream Y10:big-endian
    SGRBG12:msb14 Y10:bitstream`,
  ],
  'sensor, PiSP and CRU': [sensorFrame, 'PISP_COMP1_RGGB RAW_CRU10 PISP_COMP1_GRBG PISP_COMP1_MONO RAW_CRU12'],
  stereo: [stereoFrame, 'Y8I Y12I Y16I'],
  depth: [depthFrame, 'Z16 DEPTH16 DEPTH32F'],
};

const groupOf = (name) => (USUAL.includes(name) ? 'usual' : 'other');

export function driverCases() {
  return ['bars', 'detail', 'padded', 'colour', 'fields', 'stream'].flatMap((folder) =>
    captures(folder)
      .filter(({ container }) => container === 'raw')
      .map(({ file, name, width, height, planes }) => ({
        set: `vivid ${folder}${['bars', 'detail'].includes(folder) ? `, ${groupOf(name)}` : ''}`,
        name: file,
        truth: { pixelFormat: name, width, height, bytesPerLine: planes.map((plane) => plane.bytesperline) },
        bytes: () => vividFile(file),
      })),
  );
}

/** Part of a decoded PNG, as RGBA. */
function crop(png, left, width, height) {
  const [samples, channels] = png.palette
    ? [convertIndexedToRgb(png), png.palette[0].length]
    : [png.data, png.channels];
  const data = new Uint8Array(4 * width * height).fill(255);
  for (let i = 0; i < width * height; i++) {
    const at = (Math.floor(i / width) * png.width + left + (i % width)) * channels;
    for (let c = 0; c < 3; c++) data[4 * i + c] = samples[at + (channels < 3 ? 0 : c)] >> (png.depth === 16 ? 8 : 0);
  }
  return { width, height, data };
}

/** Picks `count` of the items. Each `round` continues where the previous one stopped. */
const pickInRotation = (items, count, round) =>
  Array.from({ length: Math.min(count, items.length) }, (_, i) => items[(round * count + i) % items.length]);

/** A picture as each kind of camera would write it. */
function cameraCases(name, png, formatsPerSet, round) {
  return Object.entries(CAMERAS).flatMap(([set, [camera, formats]]) =>
    pickInRotation(formats.split(/\s+/), formatsPerSet, round).map((format, i) => {
      const [pixelFormat, packing] = format.split(':');
      // The width is a whole number of pixel groups, because a width that ends inside a group cannot be guessed.
      const step = /CRU/.test(pixelFormat) ? 30 : 8;
      const truth = { pixelFormat, packing, width: png.width - (png.width % step), height: png.height & ~1 };
      return { set, name, truth, bytes: () => camera(crop(png, 0, truth.width, truth.height), truth, round + i) };
    }),
  );
}

/**
 * Encodes a picture in each common format, in three ways: at full size, cropped to an odd size with padded rows, and as
 * a pan that is truncated in its third frame.
 */
function encodedCases(name, png, formatsPerSet, round) {
  const variants = {
    whole: { width: png.width, height: png.height, frames: 1 },
    padded: { width: png.width - 38, height: png.height - 23, frames: 1, align: 64 },
    'cut off': { width: png.width - 16, height: png.height - 16, frames: 2.6 },
  };
  return Object.entries(variants).flatMap(([variant, { width, height, frames, align = 1 }], i) =>
    pickInRotation(USUAL, formatsPerSet, round + 6 * i).map((pixelFormat) => {
      const row = frameLayout({ pixelFormat, width, height }).planes[0].bytesPerLine;
      const truth = { pixelFormat, width, height, bytesPerLine: Math.ceil(row / align) * align };
      const frame = (_, i) => encode(crop(png, 3 * i, width, height), truth).data;
      const length = Math.floor(frames * frameLayout(truth).size);
      const bytes = () => Buffer.concat(Array.from({ length: Math.ceil(frames) }, frame), length);
      return { set: `encoded, ${variant}`, name: `${name} ${variant}`, truth, bytes };
    }),
  );
}

/** Makes a case from the first frame of a Y4M file, without its headers. */
function y4mCase(name, file) {
  const [header] = file.toString('latin1', 0, 256).split('\n');
  const [, sampling = '420', depth] = header.match(/ C(\d{3})(?:p(\d+))?/) ?? [];
  const [width, height] = [/ W(\d+)/, / H(\d+)/].map((tag) => Number(header.match(tag)[1]));
  const truth = { pixelFormat: `yuv${sampling}p${depth ? `${depth}le` : ''}`, width, height };
  const start = file.indexOf('\n', header.length + 1) + 1;
  return { set: 'raw and Y4M files', name, truth, bytes: () => file.subarray(start, start + frameLayout(truth).size) };
}

/**
 * Makes cases from a file. It may be a PNG, which is tried in `formatsPerSet` formats of every set, a Y4M file, or a
 * raw file named like `a-640x480.yuyv` or `a-640x480-NV21.raw`.
 */
export function fileCases(path, formatsPerSet, round) {
  const [name, file] = [basename(path), readFileSync(path)];
  if (name.endsWith('.png')) {
    const png = decode(file);
    return [encodedCases, cameraCases].flatMap((cases) => cases(name, png, formatsPerSet, round));
  }
  if (name.endsWith('.y4m')) return [y4mCase(name, file)];
  const [, width, height, pixelFormat = ''] = name.match(/(\d+)x(\d+)[.-](\w+)(?:\.raw)?$/) ?? [];
  if (!findFormat(pixelFormat)) throw new Error(`${name}: give a PNG, a Y4M file, or a name like a-640x480.yuyv`);
  return [
    { set: 'raw and Y4M files', name, truth: { pixelFormat, width: +width, height: +height }, bytes: () => file },
  ];
}
