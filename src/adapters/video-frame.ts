// Converts a WebCodecs `VideoFrame` to a frame. The samples are copied as they are if possible, and otherwise the
// browser converts them to RGBA.

import { FrameError, mustBe } from '../errors.js';
import { checkSize, frameLayout } from '../formats/layout.js';
import { findFormat, requireFormat } from '../formats/lookup.js';
import type { Rect } from '../geometry.js';
import type { Frame } from '../types.js';
import { PLANAR_RGB, toColorFields } from './video-color.js';

declare global {
  // This empty interface merges with a project's WebCodecs types. If it has none, it lets these declarations compile.
  interface VideoFrame {}
}

/** A `VideoFrame` with the `rotation` and `flip` properties, which only some browsers have. */
type OrientedVideoFrame = VideoFrame & Pick<Frame, 'rotation' | 'flip'>;

/** Computes `pixelAspect`. The display size is measured after rotation, but `pixelAspect` applies before it. */
function pixelAspectOf(
  { displayWidth, displayHeight, rotation = 0 }: OrientedVideoFrame,
  { width, height }: Rect,
): number {
  const [unrotatedWidth, unrotatedHeight] =
    rotation % 180 ? [displayHeight, displayWidth] : [displayWidth, displayHeight];
  return (unrotatedWidth * height) / (unrotatedHeight * width);
}

/**
 * Widens a range of pixels along one axis so that it covers complete chroma samples, each `divisor` pixels long.
 * `copyTo` cannot start inside a chroma sample, and Firefox drops the last one if the range ends inside it.
 */
function alignToChroma(
  start: number,
  length: number,
  divisor: number,
  codedSize: number,
): [start: number, length: number] {
  const alignedStart = start - (start % divisor);
  const alignedEnd = Math.min(Math.ceil((start + length) / divisor) * divisor, codedSize);
  return [alignedStart, alignedEnd - alignedStart];
}

function pixelFormatOf({ format, colorSpace }: VideoFrame): string | undefined {
  if (colorSpace.matrix !== 'rgb' || !format?.startsWith('I444')) return findFormat(`webcodecs:${format}`)?.name;
  if (format === 'I444') return PLANAR_RGB;
  // Falling back on the browser's conversion is not safe here, because Chromium may draw these planes as YUV.
  throw new FrameError(
    'unknown-format',
    `Planes of G, B and R (matrix 'rgb') are supported only in I444 frames; this frame is ${format}.`,
  );
}

/** Copies the samples unconverted. Returns `undefined` if they are not accessible, or a frame cannot describe them. */
function copyPlanes(source: OrientedVideoFrame, visible: Rect): Promise<Frame> | undefined {
  const pixelFormat = pixelFormatOf(source);
  if (!pixelFormat) return undefined;
  const format = requireFormat(pixelFormat);
  const color = toColorFields(source.colorSpace, format);
  if (!color) return undefined;

  const [x, width] = alignToChroma(visible.x, visible.width, format.divisors[0], source.codedWidth);
  const [y, height] = alignToChroma(visible.y, visible.height, format.divisors[1], source.codedHeight);
  const options = { rect: { x, y, width, height } };
  const size = source.allocationSize(options);
  // If the coded size is odd, the rectangle cannot be widened, and the browser may leave out the last chroma samples.
  if (size < frameLayout({ pixelFormat, width, height }).size) return undefined;

  const frame = {
    pixelFormat,
    width,
    height,
    crop: { x: visible.x - x, y: visible.y - y, width: visible.width, height: visible.height },
    ...color,
    pixelAspect: pixelAspectOf(source, visible),
    rotation: source.rotation ?? 0,
    flip: source.flip ?? false,
    data: new Uint8Array(size),
  };
  return source.copyTo(frame.data, options).then((copied) => {
    // WebCodecs orders RGB planes as G, B, R, and RGB8_Planar needs R, G, B.
    const planes = pixelFormat === PLANAR_RGB ? [...copied.slice(2), ...copied.slice(0, 2)] : copied;
    return { ...frame, bytesPerLine: planes.map(({ stride }) => stride), offsets: planes.map(({ offset }) => offset) };
  });
}

/**
 * Has the browser convert the frame to sRGB, with its orientation applied. This uses a canvas, which works even for
 * frames that `copyTo` cannot convert.
 */
function convertWithCanvas(source: VideoFrame): Frame {
  // Chromium first scales the frame to its display size, so a canvas of any other size would resample it twice.
  const { displayWidth: width, displayHeight: height } = source;
  checkSize({ width, height });
  // `willReadFrequently` is left off, because it makes Chromium convert YUV less accurately.
  const context = new OffscreenCanvas(width, height).getContext('2d');
  if (!context) throw new Error(`A 2D canvas of ${width}×${height} could not be created.`);
  context.drawImage(source, 0, 0);
  const { data } = context.getImageData(0, 0, width, height);
  // Shrinking the canvas frees its memory at once. Garbage collection would take many frames to do so.
  context.canvas.width = 0;
  return { pixelFormat: 'RGBA32', width, height, data };
}

/**
 * Copies a WebCodecs `VideoFrame` into a frame, with its layout, visible rectangle, colour space, pixel aspect ratio
 * and orientation. This function does not close `videoFrame`. You may close it as soon as the call returns, without
 * waiting for the promise.
 *
 * The browser converts the frame to 8-bit sRGB if its samples are not accessible (its `format` is `null`), or if V4L2
 * cannot express its colour space, as with HLG and Display P3.
 *
 * @example
 * renderer.draw(await fromVideoFrame(videoFrame));
 *
 * @throws {FrameError} The promise rejects if `videoFrame` is closed, is too large or cannot be read.
 */
export async function fromVideoFrame(videoFrame: VideoFrame): Promise<Frame> {
  if (videoFrame?.codedWidth === undefined) throw mustBe('unknown-format', 'videoFrame', 'a VideoFrame', videoFrame);
  const { visibleRect, format } = videoFrame;
  if (!visibleRect) {
    throw new FrameError(
      'buffer-too-small',
      'The VideoFrame is closed. Call fromVideoFrame before closing or transferring it.',
    );
  }
  checkSize(visibleRect);
  try {
    // The caller may close the frame once this line has started the copy, because a copy in progress survives `close`.
    return await (copyPlanes(videoFrame, visibleRect) ?? convertWithCanvas(videoFrame));
  } catch (cause) {
    if (cause instanceof FrameError) throw cause;
    const message = `The browser could not read this VideoFrame, whose format is ${format}: ${cause}`;
    throw Object.assign(new FrameError('unknown-format', message), { cause });
  }
}
