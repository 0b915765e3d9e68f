// The `v4l2-canvas/testing` entry point, with helpers that make test frames and compare pictures.

import { type Comparison, compare as comparePictures } from '../analysis/inspect/compare.js';
import { type EncodedFrame, encode as encodePicture } from '../encode/index.js';
import { mustBe } from '../errors.js';
import { frameLayout } from '../formats/layout.js';
import { requireFormat } from '../formats/lookup.js';
import { MAX_FRAME_BYTES } from '../readers/errors.js';
import { copySettings } from '../settings/merge.js';
import { FRAME } from '../settings/table.js';
import type { FrameFormat } from '../types.js';
import { checkPicture, type Rgba } from './rgba.js';

export { testPattern } from './pattern.js';

/**
 * Encodes an RGBA picture as a frame in any supported format, with all its planes in one new buffer. `format` has the
 * fields of a frame, except for `width`, `height` and `data`.
 *
 * The strides, offsets, packing, chroma siting, `interlacedChroma`, Y′CbCr matrix, range and hue encoding determine the
 * bytes. The other fields, such as `crop`, `rotation`, `field` and `transferFunction`, are only copied to the frame.
 * Grey formats store BT.601 luma. For a stereo format, `pixels` holds the left and right views side by side.
 *
 * @example
 * const frame = encode(testPattern(64, 48), { pixelFormat: 'NV12', bytesPerLine: 80, chromaSiting: 'left' });
 *
 * @throws {FrameError} if `pixels` is not an RGBA picture, or if the frame would be invalid or larger than 512 MiB.
 */
export function encode(pixels: Rgba, format: Omit<FrameFormat, 'width' | 'height'>): EncodedFrame {
  if (typeof format !== 'object' || format === null) {
    throw mustBe('unknown-format', 'format', "an object, such as { pixelFormat: 'NV12' }", format);
  }
  const { views, info } = requireFormat(format.pixelFormat);
  const picture = checkPicture(pixels, 'pixels');
  const { width, height } = picture;
  if (width % views) throw mustBe('bad-size', 'pixels.width', `even, for the two stereo views of ${info.name}`, width);
  const frame = { ...copySettings(FRAME, format), pixelFormat: format.pixelFormat, width: width / views, height };
  const { size } = frameLayout(frame);
  if (size > MAX_FRAME_BYTES) throw mustBe('too-large', "The frame's size", `at most ${MAX_FRAME_BYTES} bytes`, size);
  return encodePicture(picture, frame);
}

/**
 * Measures the difference between two pictures in R, G and B, and ignores alpha. Each picture may hold bytes (0 to 255)
 * or floats (0 to 1). The largest difference is always in 8-bit code values, and can be fractional if a picture holds
 * floats. The PSNR is in dB.
 *
 * @example
 * expect(compare(await renderer.readPixels(), testPattern(64, 48)).psnr).toBeGreaterThan(40);
 *
 * @throws {FrameError} if either argument is not an RGBA picture, or if their sizes differ.
 */
export function compare(a: Rgba, b: Rgba): Comparison {
  return comparePictures(checkPicture(a, 'a'), checkPicture(b, 'b'));
}
