// Reads a file of frames with no headers, as `v4l2-ctl --stream-to` writes it. The format comes from the hints, and the
// file's length helps to decide how far apart the frames are.

import { mustBe } from '../../errors.js';
import { frameLayout } from '../../formats/layout.js';
import type { FrameFormat } from '../../types.js';
import { sum } from '../../util/bytes.js';
import type { ByteSource } from '../byte-source.js';
import { checkFrameBytes, SourceError } from '../errors.js';
import type { Hints } from '../hints.js';
import { assembleFrame, type FrameSequence, measureFrame, noSuchFrame } from './container.js';
import { padPartialFrame } from './partial.js';

/** The bytes that the vivid driver adds to `sizeimage` for its `data_offset`. */
const VIVID_DATA_OFFSET = 128;

/** The placement of frames in a raw file. */
interface Spacing {
  format: FrameFormat;
  /** The distance from the start of one frame to the start of the next, in bytes. */
  frameStride: number;
}

/**
 * Returns the spacing that `sizeImage` implies. If it lists a size for each plane, that also sets the planes' offsets.
 */
export function spacingOf(format: FrameFormat, sizeImage: NonNullable<Hints['sizeImage']>, partial = false): Spacing {
  const { name, planes, needed } = measureFrame(format);
  const sizes = [sizeImage].flat();
  const frameStride = sum(sizes);
  checkFrameBytes(frameStride, 'sizeImage');
  const isPerPlane = sizes.length > 1 && !format.offsets;
  if (isPerPlane && (sizes.length !== planes.length || planes.some(({ size }, i) => (sizes[i] ?? 0) < size))) {
    const minSizes = planes.map(({ size }) => size).join(', ');
    throw mustBe(
      'bad-option',
      'sizeImage',
      `one number, or at least [${minSizes}] for the planes of ${name}`,
      sizeImage,
    );
  }
  if (frameStride < needed && !partial)
    throw mustBe('bad-option', 'sizeImage', `at least ${needed}, to hold ${name}`, sizeImage);
  const offsets = sizes.map((_, i) => sum(sizes.slice(0, i)));
  const needsOffsets = isPerPlane && planes.some(({ offset }, i) => offset !== offsets[i]);
  return { format: needsOffsets ? { ...format, offsets } : format, frameStride };
}

/**
 * Chooses between frames that are `sizeImage` bytes apart and frames that are tightly packed. `sizeimage` is the
 * capacity of a buffer, but `v4l2-ctl` writes only the bytes that were used, so either is possible. The file's length
 * decides.
 */
function chooseSpacing(
  format: FrameFormat,
  { sizeImage, partial }: Hints,
  length: number,
): Spacing & { note?: string } {
  const tight: Spacing = { format, frameStride: measureFrame(format).size };
  const declared = sizeImage === undefined ? tight : spacingOf(format, sizeImage, partial);
  const padding = declared.frameStride - tight.frameStride;
  if (padding <= 0) return declared;
  if (length % tight.frameStride !== 0) {
    const isDoubtful = padding === VIVID_DATA_OFFSET && length % declared.frameStride !== 0;
    const note =
      'If the picture drifts from frame to frame, sizeImage includes a data_offset that is not in the file. ' +
      `Set sizeImage to ${tight.frameStride}.`;
    return isDoubtful ? { ...declared, note } : declared;
  }
  if (length % declared.frameStride === 0) {
    const note =
      `The file's length fits frames of both ${declared.frameStride} and ${tight.frameStride} bytes. ` +
      `If the picture drifts from frame to frame, set sizeImage to ${tight.frameStride}.`;
    return { ...declared, note };
  }
  if (padding === VIVID_DATA_OFFSET || length === tight.frameStride) return tight;
  return {
    ...tight,
    note: `The file's length fits frames of ${tight.frameStride} bytes, so sizeImage ${declared.frameStride} was not used.`,
  };
}

export function openRaw(source: ByteSource, hintedFormat: FrameFormat, hints: Hints): FrameSequence {
  const { skip = 0, partial } = hints;
  const length = () => Math.max(0, source.size - skip);
  const { format, frameStride, note } = chooseSpacing(hintedFormat, hints, length());
  const { name, size, needed, planes } = measureFrame(format);
  const minBytes = partial ? 1 : needed;
  const countFrames = () => Math.floor((length() - minBytes) / frameStride) + 1;
  let highestRead = 0;

  /** Some versions of `v4l2-ctl` report a padded stride, and write rows without the padding. */
  function strideAdvice(): string {
    const unpadded = frameLayout({ ...format, bytesPerLine: undefined }).size;
    const fits = unpadded < size && length() > 0 && length() % unpadded === 0;
    return fits ? " The file's length fits rows with no padding: try without the stride." : '';
  }

  function tooShortError(): SourceError {
    const actual = `The file has ${length()} bytes${skip ? ` after the ${skip} skipped` : ''}`;
    const strides = planes.map((plane) => plane.bytesPerLine).join(', ');
    const withPadding = needed < size ? ` (${size} with the last row's padding)` : '';
    const expected = `a frame of ${name} with bytesPerLine ${strides} needs ${needed}${withPadding}`;
    return new SourceError('too-short', `${actual}, but ${expected}.${strideAdvice()}`);
  }

  function truncationWarning(): string | undefined {
    const remainder = length() - countFrames() * frameStride;
    if (!(remainder > 0)) return undefined;
    const cutOff = `The last frame is cut off: it has ${remainder} of ${frameStride} bytes.`;
    const advice = strideAdvice() || ' The extra bytes may also be a header, a trailer or extra rows.';
    return `${cutOff} If the picture looks wrong, check the format, size and stride.${advice}`;
  }

  if (length() < minBytes) throw tooShortError();
  return {
    format,
    get frameCount() {
      // While the file's length is unknown, assume that one more frame follows the last one that was read.
      return Number.isFinite(source.size) ? Math.max(1, countFrames()) : highestRead + 2;
    },
    get frameCountIsExact() {
      return Number.isFinite(source.size);
    },
    get warnings() {
      return [truncationWarning(), note].filter((warning) => warning !== undefined);
    },
    async frame(index) {
      const fileOffset = skip + index * frameStride;
      const bytes =
        index < countFrames()
          ? await source.read(fileOffset, Math.min(frameStride < needed ? frameStride : size, source.size - fileOffset))
          : undefined;
      if (bytes && bytes.length >= minBytes) {
        highestRead = Math.max(highestRead, index);
        if (bytes.length >= needed) return assembleFrame(format, [{ bytes, fileOffset }]);
        return {
          ...assembleFrame(format, [{ bytes: padPartialFrame(format, bytes), fileOffset }]),
          missing: needed - bytes.length,
        };
      }
      if (length() < minBytes) throw tooShortError();
      if (index < countFrames()) throw new SourceError('unreadable', 'The file has shrunk since it was opened.');
      throw noSuchFrame(index, countFrames(), truncationWarning());
    },
  };
}
