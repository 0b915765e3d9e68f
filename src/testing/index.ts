import { type Comparison, compare as comparePictures } from '../analysis/inspect/compare.js';
import { type EncodedFrame, encode as encodePicture } from '../encode/index.js';
import { mustBe } from '../errors.js';
import { frameLayout } from '../formats/layout.js';
import { requireFormat } from '../formats/lookup.js';
import { MAX_FRAME_BYTES } from '../readers/errors.js';
import { copySettings } from '../settings/merge.js';
import { FRAME } from '../settings/table.js';
import type { FrameFormat } from '../types.js';
import { asPicture, type Rgba } from './rgba.js';

export { testPattern } from './pattern.js';

/**
 * A frame that holds `pixels` in any format, with all its planes in one new buffer. `format` is a frame's fields without size and data.
 *
 * Strides, offsets, packing, siting, `interlacedChroma`, matrix, range and hue encoding decide the bytes. The other fields, such as
 * `crop`, `rotation`, `field` and `transferFunction`, only label them. Grey is BT.601 luma. For a stereo format, `pixels` has the two
 * eyes side by side.
 *
 * @example
 * const frame = encode(testPattern(64, 48), { pixelFormat: 'NV12', bytesPerLine: 80, chromaSiting: 'left' });
 *
 * @throws {FrameError} if `pixels` is no RGBA picture, or the frame could not be drawn or would be over 512 MiB.
 */
export function encode(pixels: Rgba, format: Omit<FrameFormat, 'width' | 'height'>): EncodedFrame {
  if (typeof format !== 'object' || format === null) {
    throw mustBe('unknown-format', 'format', "an object, such as { pixelFormat: 'NV12' }", format);
  }
  const { views: eyes, info } = requireFormat(format.pixelFormat);
  const picture = asPicture(pixels, 'pixels');
  const { width, height } = picture;
  if (width % eyes) throw mustBe('bad-size', 'pixels.width', `even, for the two eyes of ${info.name}`, width);
  const frame = { ...copySettings(FRAME, format), pixelFormat: format.pixelFormat, width: width / eyes, height };
  const { size } = frameLayout(frame);
  if (size > MAX_FRAME_BYTES) throw mustBe('too-large', "The frame's size", `at most ${MAX_FRAME_BYTES} bytes`, size);
  return encodePicture(picture, frame);
}

/**
 * How far apart two pictures are in R, G and B; alpha is left out. Either may be bytes or floats. The result counts in 8-bit codes
 * either way, and keeps the floats' fractions.
 *
 * @example
 * expect(compare(await renderer.readPixels(), testPattern(64, 48)).psnr).toBeGreaterThan(40);
 *
 * @throws {FrameError} if one is no RGBA picture, or their sizes differ.
 */
export function compare(a: Rgba, b: Rgba): Comparison {
  return comparePictures(asPicture(a, 'a'), asPicture(b, 'b'));
}
