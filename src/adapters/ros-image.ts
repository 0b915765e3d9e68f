import { describeValue, FrameError, isIntegerAtLeast, mustBe } from '../errors.js';
import { viewPlanes } from '../formats/buffers.js';
import { foreignNames } from '../formats/foreign.js';
import type { Format } from '../formats/format.js';
import { describeFrame, frameLayout, placePlanes, planeExtent } from '../formats/layout.js';
import { findFormat, requireFormat } from '../formats/lookup.js';
import type { Size } from '../geometry.js';
import type { Bytes, Frame } from '../types.js';
import { bytesOf } from './ros-data.js';

/** The fields of a ROS 1 or 2 `sensor_msgs/Image` that make its picture. */
export interface RosImage {
  readonly width: number;
  readonly height: number;
  /** A name from `sensor_msgs/image_encodings`, such as `'rgb8'`. */
  readonly encoding: string;
  /** Bytes from one row to the next. */
  readonly step: number;
  /** Default: `false`. */
  readonly is_bigendian?: boolean | number | undefined;
  /** Bytes, base64 as rosbridge sends it, or a list of numbers. */
  readonly data: Bytes | string | readonly number[];
}

/** Names what was passed in place of an image. */
function notAnImage(message: unknown): FrameError {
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

function formatOf(encoding: string): Format {
  // An OpenCV type with no count has one channel.
  const found = findFormat(`ros:${encoding.replace(/^(\d+[USF])C?$/, '$1C1')}`);
  if (found) return requireFormat(found.name);
  const isMatrix = (name: string) => /^\d+[USF](C\d*)?$/.test(name);
  const alike = foreignNames().filter(({ owner, name }) => owner === 'ros' && isMatrix(name) === isMatrix(encoding));
  const cause = isMatrix(encoding)
    ? "is a matrix of numbers that names no picture. Of OpenCV's types, these can be drawn"
    : "is not one of ROS's. These can be drawn";
  throw new FrameError(
    'unknown-format',
    `encoding ${describeValue(encoding)} ${cause}: ${alike.map(({ name }) => name).join(', ')}.`,
  );
}

/** A copy in little-endian order, since `packing` swaps only 16-bit words. */
function swapFloats(bytes: Uint8Array, { width, height }: Size, step: number): Uint8Array {
  const swapped = new Uint8Array(bytes.length);
  for (let y = 0; y < height; y++) {
    for (let i = 0; i < 4 * width; i++) swapped[y * step + i] = bytes[y * step + (i ^ 3)] ?? 0;
  }
  return swapped;
}

/**
 * The frame in a ROS 1 or 2 `sensor_msgs/Image`. Where `data` is bytes, the frame shares them.
 *
 * @example
 * topic.subscribe((message) => renderer.draw(fromRosImage(message)));
 *
 * @throws {FrameError} if the message is bad, or its encoding is not a picture's.
 */
export function fromRosImage(message: RosImage): Frame {
  const encoding = message?.encoding;
  if (typeof encoding !== 'string') throw notAnImage(message);
  const format = formatOf(encoding);
  const { width, height, step, is_bigendian: order } = message;
  const described = { pixelFormat: format.info.name, width, height };
  const unpadded = frameLayout(described);

  const isWide = format.info.depth > 8;
  if (isWide && typeof (order ?? false) !== 'boolean' && !isIntegerAtLeast(order, 0)) {
    throw mustBe('bad-option', 'is_bigendian', 'a boolean, 0 or 1', order);
  }
  const { plane } = format.components[0];
  const row = planeExtent(plane, width, height).rowBytes;
  if (!isIntegerAtLeast(step, row)) {
    const rule = `a whole number of at least ${row}, to hold a row of ${describeFrame(format, described)}`;
    throw mustBe('bad-stride', 'step', rule, step);
  }

  const data = bytesOf(message.data);
  // The message's definition has step × height bytes in all, which in nv12 and the like makes step count the chroma too.
  const countsAllPlanes = data.length === unpadded.size && data.length === step * height;
  const frame = { ...described, bytesPerLine: countsAllPlanes ? row : step, data };
  viewPlanes(format, frame, placePlanes(format, frame, 'one'));
  if (!isWide || !order) return frame;
  return plane.packing.float ? { ...frame, data: swapFloats(data, frame, step) } : { ...frame, packing: 'big-endian' };
}
