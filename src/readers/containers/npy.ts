// Reads a NumPy array as frames, by deciding which of its axes are frames, rows, columns and channels.

import { requireFormat } from '../../formats/lookup.js';
import { sum } from '../../util/bytes.js';
import { readExactly } from '../byte-reader.js';
import { hasFormat } from '../driver-format.js';
import { checkFrameBytes, SourceError } from '../errors.js';
import type { Hints } from '../hints.js';
import { type ArrayFile, type FrameArray, fromBigEndian } from './array.js';
import { fitFormat } from './array-format.js';
import { measureFrame } from './container.js';
import { NPY_MAGIC, type NpyHeader, type NpyType, readNpyHeader } from './npy-header.js';
import { spacingOf } from './raw.js';

/** A last axis up to this length is taken for channels, and a longer one for columns. */
const MAX_CHANNELS = 4;

/** The format that an array has unless the user names one, by data type and number of channels. */
const DEFAULT_FORMATS: Record<NpyType, Record<number, string>> = {
  u1: { 1: 'GREY', 3: 'RGB24', 4: 'RGBA32' },
  u2: { 1: 'Y16', 3: 'RGB48', 4: 'rgba64le' },
  u4: {},
  f4: { 1: 'DEPTH32F' },
};

const product = (lengths: readonly number[]) => lengths.reduce((total, length) => total * length, 1);
const sampleBytesOf = ({ type }: NpyHeader) => Number(type[1]);
const describe = ({ type, shape }: NpyHeader) =>
  `An NPY array of ${type[0] === 'f' ? 'float' : 'uint'}${8 * Number(type[1])} with the shape (${shape.join(', ')})`;

/** Reads the array as whole buffers, if each of its rows is long enough for one. */
function asBuffers(header: NpyHeader, hints: Hints): FrameArray | undefined {
  const { shape } = header;
  if (!hasFormat(hints) || shape.length > 2) return undefined;
  const { pixelFormat, width, height, bytesPerLine, offsets, packing } = hints;
  const layout = { pixelFormat, width, height, bytesPerLine, offsets, packing };
  const { name, size, needed } = measureFrame(layout);
  const rowBytes = product(shape.slice(-1)) * sampleBytesOf(header);
  if (shape.length === 2 && (rowBytes < needed || height === 1)) return undefined;
  if (rowBytes < needed) throw new SourceError('too-short', `${describe(header)} is too short for ${name}.`);
  const { format, frameStride } = spacingOf(layout, hints.sizeImage ?? size);
  const frameBytes = shape.length === 1 && rowBytes % frameStride === 0 ? frameStride : rowBytes;
  checkFrameBytes(frameBytes, describe(header));
  const note = `${describe(header)} is not a whole number of ${name} frames, so only the first is read.`;
  return {
    format,
    frameBytes,
    frameCount: (product(shape) * sampleBytesOf(header)) / frameBytes,
    notes: shape.length === 1 && frameBytes >= 2 * frameStride ? [note] : [],
  };
}

/** Reads the last axes as a picture: (rows, columns), (rows, columns, channels) or (planes, rows, columns). */
function asPictures(header: NpyHeader, hints: Hints): FrameArray {
  const { type, shape } = header;
  const axes = [...shape];
  const takeAxis = () => axes.pop() ?? 1;
  const channels = axes.length > 2 && Number(axes.at(-1)) <= MAX_CHANNELS ? takeAxis() : 1;
  const pixelFormat = hints.pixelFormat ?? DEFAULT_FORMATS[type][channels];
  if (type === 'f4' && channels > 1) {
    const advice = 'Scale it to the range 0 to 65535, and convert it with array.astype(numpy.uint16).';
    throw new SourceError(
      'not-raw',
      `${describe(header)} has ${channels} channels, but no format has more than one of floats. ${advice}`,
    );
  }
  if (shape.length < 2 || pixelFormat === undefined) {
    const example = type === 'u4' ? ' It needs a format with 32 bits for each pixel, such as XBGR32.' : '';
    const missing = shape.length < 2 ? 'pixel format, width and height' : 'pixel format';
    throw new SourceError('needs-format', `${describe(header)} does not state its ${missing}.${example}`);
  }
  const { planes, info } = requireFormat(pixelFormat);
  const columns = takeAxis();
  const height = takeAxis();
  const hasPlaneAxis = info.subsampling === '4:4:4' && axes.at(-1) === planes.length;
  const rows = hasPlaneAxis ? takeAxis() * height : height;
  const sampleBytes = sampleBytesOf(header);
  return {
    format: fitFormat({ rows, columns, channels, sampleBytes, isFloat: type === 'f4' }, pixelFormat, hints),
    frameBytes: rows * columns * channels * sampleBytes,
    frameCount: product(axes),
  };
}

/** Returns `length` bytes of an array in Fortran order, from the byte that would be at `start` in C order. */
function gatherInCOrder(array: Uint8Array, header: NpyHeader, start: number, length: number): Uint8Array {
  const { shape } = header;
  const sampleBytes = sampleBytesOf(header);
  const axes = shape.map((size, axis) => ({
    size,
    stride: sampleBytes * product(shape.slice(0, axis)),
    index: Math.floor(start / sampleBytes / product(shape.slice(axis + 1))) % size,
  }));
  const lastAxisFirst = axes.toReversed();
  const out = new Uint8Array(length);
  let from = sum(axes.map(({ index, stride }) => index * stride));
  for (let to = 0; to < length; to += sampleBytes) {
    for (let byte = 0; byte < sampleBytes; byte++) out[to + byte] = array[from + byte] ?? 0;
    for (const axis of lastAxisFirst) {
      from += axis.stride;
      if (++axis.index < axis.size) break;
      axis.index = 0;
      from -= axis.stride * axis.size;
    }
  }
  return out;
}

export const NPY: ArrayFile = {
  name: 'NPY header',
  magic: NPY_MAGIC,
  async readHeader(reader, hints) {
    const header = await readNpyHeader(reader);
    const { shape, isBigEndian, isFortranOrder } = header;
    if (shape.length === 0 || shape.includes(0))
      throw new SourceError('too-short', `${describe(header)} has no frame.`);
    const frames = asBuffers(header, hints) ?? asPictures(header, hints);
    const { format, frameCount, frameBytes } = frames;
    const array = { ...frames, ...(isBigEndian && fromBigEndian(format, sampleBytesOf(header))) };
    if (!isFortranOrder || shape.length === 1) return array;
    // In Fortran order, every frame has samples all through the array, so all of it must be in memory.
    checkFrameBytes(frameCount * frameBytes, `${describe(header)} is in Fortran order, so it is read whole. It`);
    const bytes = await readExactly(reader, frameCount * frameBytes, 'the NPY array');
    return { ...array, loadedFrame: (index) => gatherInCOrder(bytes, header, index * frameBytes, frameBytes) };
  },
};
