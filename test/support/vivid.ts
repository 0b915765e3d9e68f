import { readFileSync } from 'node:fs';
import { brotliDecompressSync } from 'node:zlib';

function untar(tar) {
  const files = new Map();
  const text = (start, length) => tar.toString('latin1', start, start + length).split('\0')[0];
  for (let at = 0; tar[at]; ) {
    const size = Number.parseInt(text(at + 124, 12), 8);
    files.set(text(at, 100).replace('./', ''), tar.subarray(at + 512, at + 512 + size));
    at += 512 + Math.ceil(size / 512) * 512;
  }
  return files;
}

const files = untar(brotliDecompressSync(readFileSync(new URL('../fixtures/vivid/captures.tar.br', import.meta.url))));

/** A copy of any file in the archive, such as `'stream/YUYV.hdr.bin'`. */
export function vividFile(path) {
  if (!files.has(path)) throw new Error(`No ${path} among the driver's captures`);
  return new Uint8Array(files.get(path));
}

const manifest = JSON.parse(files.get('manifest.json').toString()).map((entry) => ({
  ...entry,
  name: entry.v4l2Name.replace('V4L2_PIX_FMT_', ''),
}));

/** The manifest's entries for one folder, each with its format's `name`. */
export const captures = (folder) => manifest.filter(({ file }) => file.startsWith(`${folder}/`));

/** Cases for `describe.each`, titled by `%s`: Vitest would cut a long `$file` short. */
export const byFile = (entries) => entries.map((entry) => [entry.file, entry]);

// What v4l2-ctl prints for each value in videodev2.h. The tests pass numbers, as a program that asks a driver would.
const enums = {
  field: {
    None: 1,
    Top: 2,
    Bottom: 3,
    Interlaced: 4,
    'Sequential Top-Bottom': 5,
    'Sequential Bottom-Top': 6,
    Alternating: 7,
    'Interlaced Top-Bottom': 8,
    'Interlaced Bottom-Top': 9,
  },
  colorspace: {
    'SMPTE 170M': 1,
    'SMPTE 240M': 2,
    'Rec. 709': 3,
    '470 System M': 5,
    '470 System BG': 6,
    sRGB: 8,
    opRGB: 9,
    'BT.2020': 10,
    'DCI-P3': 12,
  },
  xferFunc: { 'Rec. 709': 1, sRGB: 2, opRGB: 3, 'SMPTE 240M': 4, None: 5, 'DCI-P3': 6, 'SMPTE 2084': 7 },
  ycbcrEnc: {
    'ITU-R 601': 1,
    'Rec. 709': 2,
    'xvYCC 601': 3,
    'xvYCC 709': 4,
    'BT.2020': 6,
    'BT.2020 Constant Luminance': 7,
    'SMPTE 240M': 8,
    'HSV with Hue 0-179': 128,
    'HSV with Hue 0-255': 129,
  },
  quantization: { 'Full Range': 1, 'Limited Range': 2 },
};

function enumValue(entry, key) {
  const value = entry[key].startsWith('Default') ? 0 : enums[key][entry[key]];
  if (value === undefined) throw new Error(`${entry.file}: unknown ${key} '${entry[key]}'`);
  return value;
}

/** One buffer of a `.raw` capture as a Frame, described as the driver described it. */
export function vividFrame(path, index = 0) {
  const entry = manifest.find(({ file }) => file === path);
  const bytes = vividFile(path);
  let at = (index * bytes.length) / entry.buffers;
  const planes = entry.planes.map(({ sizeimage, dataOffsetNotInFile = 0 }) => {
    const start = at;
    at += sizeimage - dataOffsetNotInFile;
    return bytes.slice(start, at);
  });
  return {
    pixelFormat: Buffer.from(entry.fourcc).readUInt32LE() + (entry.bigEndian ? 2 ** 31 : 0),
    width: entry.width,
    height: entry.height,
    bytesPerLine: entry.planes.map((plane) => plane.bytesperline),
    field: enumValue(entry, 'field'),
    colorspace: enumValue(entry, 'colorspace'),
    transferFunction: enumValue(entry, 'xferFunc'),
    [entry.name.startsWith('HSV') ? 'hsvEncoding' : 'ycbcrEncoding']: enumValue(entry, 'ycbcrEnc'),
    quantization: enumValue(entry, 'quantization'),
    data: planes.length > 1 ? planes : planes[0],
  };
}

/** An RGB24 capture as rows of `[r, g, b]`. */
export function vividRows(path) {
  const { width, height, data } = vividFrame(path);
  const pixel = (i) => [...data.subarray(3 * i, 3 * i + 3)];
  return Array.from({ length: height }, (_, y) => Array.from({ length: width }, (_, x) => pixel(y * width + x)));
}
