// Converts a ROS `sensor_msgs/Image` message to a frame.

import { describeValue, FrameError, isIntegerAtLeast, mustBe } from '../errors.js';
import { viewPlanes } from '../formats/buffers.js';
import { foreignNames } from '../formats/foreign-names.js';
import type { Format } from '../formats/format.js';
import { describeFrame, frameLayout, placePlanes, planeExtent } from '../formats/layout.js';
import { findFormat, requireFormat } from '../formats/lookup.js';
import type { Size } from '../geometry.js';
import type { Bytes, Frame } from '../types.js';
import { rosDataToBytes } from './ros-data.js';

/** The fields of a ROS 1 or ROS 2 `sensor_msgs/Image` message that describe its picture. */
export interface RosImage {
  /** The width in pixels, from 1 to 16384. */
  readonly width: number;
  /** The height in pixels, from 1 to 16384. */
  readonly height: number;
  /** The pixel format, as a name from `sensor_msgs/image_encodings` such as `'rgb8'`. */
  readonly encoding: string;
  /** The stride, which is the number of bytes from the start of one row to the start of the next. */
  readonly step: number;
  /** Whether samples of more than 8 bits are big-endian, as a boolean or as 0 or 1. The default is `false`. */
  readonly is_bigendian?: boolean | number | undefined;
  /** The image data, as bytes, as base64 text (which rosbridge sends), or as an array of numbers from 0 to 255. */
  readonly data: Bytes | string | readonly number[];
}

/** Creates the error for a value that is not an image message. It recognises the common mistakes. */
function notAnImageError(message: unknown): FrameError {
  const { msg, format, encoding } = Object(message) as Record<string, unknown>;
  if (msg) return new FrameError('unknown-format', "The message is in rosbridge's envelope: pass its msg.");
  if (typeof format === 'string') {
    const advice = 'Subscribe to the raw topic, or decode it first.';
    return new FrameError('unknown-format', `The message is a CompressedImage (${describeValue(format)}). ${advice}`);
  }
  return typeof message === 'object' && message !== null
    ? mustBe('unknown-format', 'encoding', "a name such as 'rgb8'", encoding)
    : mustBe('unknown-format', 'The message', 'a sensor_msgs/Image', message);
}

/** Tests whether an encoding is an OpenCV matrix type, such as `8UC3`, which does not name its channels. */
const isOpenCvType = (encoding: string) => /^\d+[USF](C\d*)?$/.test(encoding);

function formatOfEncoding(encoding: string): Format {
  // An OpenCV type without a channel count, such as `16U`, has one channel.
  const found = findFormat(`ros:${encoding.replace(/^(\d+[USF])C?$/, '$1C1')}`);
  if (found) return requireFormat(found.name);
  const supported = foreignNames()
    .filter(({ owner, name }) => owner === 'ros' && isOpenCvType(name) === isOpenCvType(encoding))
    .map(({ name }) => name);
  const problem = isOpenCvType(encoding)
    ? 'is a matrix type that cannot be drawn as a picture. The supported OpenCV types are'
    : 'is not a supported ROS encoding. The supported encodings are';
  throw new FrameError('unknown-format', `encoding ${describeValue(encoding)} ${problem}: ${supported.join(', ')}.`);
}

/** Returns a little-endian copy of big-endian 32-bit floats. The `packing` setting can swap only 16-bit words. */
function swapFloats(bytes: Uint8Array, { width, height }: Size, step: number): Uint8Array {
  const swapped = new Uint8Array(bytes.length);
  for (let y = 0; y < height; y++) {
    for (let i = 0; i < 4 * width; i++) swapped[y * step + i] = bytes[y * step + (i ^ 3)] ?? 0;
  }
  return swapped;
}

/**
 * Converts a ROS 1 or ROS 2 `sensor_msgs/Image` message to a frame. If the message's `data` is a buffer or a typed
 * array, the frame shares its memory. The exception is big-endian `32FC1` data, which is copied.
 *
 * @example
 * topic.subscribe((message) => renderer.draw(fromRosImage(message)));
 *
 * @throws {FrameError} if the message is invalid, or if its encoding cannot be drawn.
 */
export function fromRosImage(message: RosImage): Frame {
  const encoding = message?.encoding;
  if (typeof encoding !== 'string') throw notAnImageError(message);
  const format = formatOfEncoding(encoding);
  const { width, height, step, is_bigendian: isBigEndian } = message;
  const frameFormat = { pixelFormat: format.info.name, width, height };
  const unpadded = frameLayout(frameFormat);

  const isMultiByte = format.info.depth > 8;
  if (isMultiByte && typeof (isBigEndian ?? false) !== 'boolean' && !isIntegerAtLeast(isBigEndian, 0)) {
    throw mustBe('bad-option', 'is_bigendian', 'a boolean, 0 or 1', isBigEndian);
  }
  const { plane } = format.components[0];
  const { rowBytes } = planeExtent(plane, width, height);
  if (!isIntegerAtLeast(step, rowBytes)) {
    const rule = `a whole number of at least ${rowBytes}, to hold a row of ${describeFrame(format, frameFormat)}`;
    throw mustBe('bad-stride', 'step', rule, step);
  }

  const data = rosDataToBytes(message.data);
  // The message definition says that `data` has step × height bytes. A publisher that follows it for a format with two
  // planes, such as nv12, includes the chroma in `step`, which is then not the stride.
  const stepIncludesChroma = data.length === unpadded.size && data.length === step * height;
  const frame = { ...frameFormat, bytesPerLine: stepIncludesChroma ? rowBytes : step, data };
  // The views are not needed, but creating them throws if `data` is too short.
  viewPlanes(format, frame, placePlanes(format, frame, 'one'));
  if (!isMultiByte || !isBigEndian) return frame;
  return plane.packing.float ? { ...frame, data: swapFloats(data, frame, step) } : { ...frame, packing: 'big-endian' };
}
