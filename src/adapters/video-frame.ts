import { FrameError, mustBe } from '../errors.js';
import { checkSize, frameLayout } from '../formats/layout.js';
import { findFormat, requireFormat } from '../formats/lookup.js';
import type { Rect } from '../geometry.js';
import type { Frame } from '../types.js';
import { colorOf, PLANAR_RGB } from './video-color.js';

declare global {
  // This merges with a project's WebCodecs types, and stands in where it has none.
  interface VideoFrame {}
}

/** Not every browser has these. */
type Oriented = VideoFrame & Pick<Frame, 'rotation' | 'flip'>;

/** The display size counts after the rotation, and `pixelAspect` before it. */
function pixelAspectOf({ displayWidth, displayHeight, rotation = 0 }: Oriented, { width, height }: Rect): number {
  const [across, down] = rotation % 180 ? [displayHeight, displayWidth] : [displayWidth, displayHeight];
  return (across * height) / (down * width);
}

/** Widens a span to whole chroma samples: `copyTo` cannot start inside one, and Firefox drops one that the span ends in. */
function widen(start: number, length: number, step: number, coded: number): [start: number, length: number] {
  const first = start - (start % step);
  return [first, Math.min(Math.ceil((start + length) / step) * step, coded) - first];
}

function pixelFormatOf({ format, colorSpace }: VideoFrame): string | undefined {
  if (colorSpace.matrix !== 'rgb' || !format?.startsWith('I444')) return findFormat(`webcodecs:${format}`)?.name;
  if (format === 'I444') return PLANAR_RGB;
  // The browser is no help: Chromium can draw such planes as if they were YUV.
  throw new FrameError(
    'unknown-format',
    `Planes of G, B and R (matrix 'rgb') can be drawn as I444, but not as ${format}.`,
  );
}

/** The frame's own samples, or `undefined` if they cannot be had or described. */
function copyPlanes(source: Oriented, visible: Rect): Promise<Frame> | undefined {
  const pixelFormat = pixelFormatOf(source);
  if (!pixelFormat) return undefined;
  const format = requireFormat(pixelFormat);
  const color = colorOf(source.colorSpace, format);
  if (!color) return undefined;

  const [x, width] = widen(visible.x, visible.width, format.divisors[0], source.codedWidth);
  const [y, height] = widen(visible.y, visible.height, format.divisors[1], source.codedHeight);
  const options = { rect: { x, y, width, height } };
  const size = source.allocationSize(options);
  // An odd coded size cannot be widened.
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
    // G, B, R to R, G, B.
    const planes = pixelFormat === PLANAR_RGB ? [...copied.slice(2), ...copied.slice(0, 2)] : copied;
    return { ...frame, bytesPerLine: planes.map(({ stride }) => stride), offsets: planes.map(({ offset }) => offset) };
  });
}

/** The browser's own picture in sRGB, already turned. A canvas gives it even where `copyTo` cannot convert. */
function paint(source: VideoFrame): Frame {
  // Chromium scales to this size first, so any other would be resampled twice.
  const { displayWidth: width, displayHeight: height } = source;
  checkSize({ width, height });
  // With willReadFrequently, Chromium converts YUV less exactly.
  const context = new OffscreenCanvas(width, height).getContext('2d');
  if (!context) throw new Error(`There is no 2D canvas of ${width}×${height}.`);
  context.drawImage(source, 0, 0);
  const { data } = context.getImageData(0, 0, width, height);
  // Frees its memory now, and not many frames later.
  context.canvas.width = 0;
  return { pixelFormat: 'RGBA32', width, height, data };
}

/**
 * A copy of a WebCodecs frame, with its layout, visible rectangle, colour, pixel aspect and orientation. `videoFrame` is
 * not closed, and may be as soon as this returns. One that is opaque, or whose colours V4L2 cannot name (HLG, Display P3),
 * is converted to sRGB by the browser.
 *
 * @example
 * renderer.draw(await fromVideoFrame(videoFrame));
 *
 * @throws {FrameError} as a rejection, if `videoFrame` is closed, too large or cannot be read.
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
    // Nothing reads the frame after this line, and a copy that has begun outlives `close`.
    return await (copyPlanes(videoFrame, visibleRect) ?? paint(videoFrame));
  } catch (cause) {
    if (cause instanceof FrameError) throw cause;
    const message = `The browser could not read this VideoFrame, whose format is ${format}: ${cause}`;
    throw Object.assign(new FrameError('unknown-format', message), { cause });
  }
}
