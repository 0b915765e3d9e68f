import { mustBe } from '../../errors.js';
import { frameLayout } from '../../formats/layout.js';
import type { FrameFormat } from '../../types.js';
import { sum } from '../../util/bytes.js';
import type { ByteSource } from '../byte-source.js';
import { checkFrameBytes, SourceError } from '../errors.js';
import type { Hints } from '../hints.js';
import { assembleFrame, type Frames, measureFrame, noSuchFrame } from './container.js';
import { padPartialFrame } from './partial.js';

/** What the vivid driver adds to `sizeimage` for its `data_offset`. */
const VIVID_DATA_OFFSET = 128;

/** One way in which frames may lie in the file: `pitch` bytes apart. */
interface Spacing {
  format: FrameFormat;
  pitch: number;
}

export function spacingOf(format: FrameFormat, sizeImage: NonNullable<Hints['sizeImage']>, partial = false): Spacing {
  const { name, planes, needed } = measureFrame(format);
  const sizes = [sizeImage].flat();
  const pitch = sum(sizes);
  checkFrameBytes(pitch, 'sizeImage');
  const each = sizes.length > 1 && !format.offsets;
  if (each && (sizes.length !== planes.length || planes.some(({ size }, i) => (sizes[i] ?? 0) < size))) {
    const least = planes.map(({ size }) => size).join(', ');
    throw mustBe('bad-option', 'sizeImage', `one number, or at least [${least}] for the planes of ${name}`, sizeImage);
  }
  if (pitch < needed && !partial)
    throw mustBe('bad-option', 'sizeImage', `at least ${needed}, to hold ${name}`, sizeImage);
  const offsets = sizes.map((_, i) => sum(sizes.slice(0, i)));
  const moved = each && planes.some(({ offset }, i) => offset !== offsets[i]);
  return { format: moved ? { ...format, offsets } : format, pitch };
}

/** `sizeimage` is what a buffer can hold, and `v4l2-ctl` writes only what was used. The file's length tells which. */
function chooseSpacing(
  format: FrameFormat,
  { sizeImage, partial }: Hints,
  length: number,
): Spacing & { note?: string } {
  const tight = { format, pitch: measureFrame(format).size };
  const stated = sizeImage === undefined ? tight : spacingOf(format, sizeImage, partial);
  const slack = stated.pitch - tight.pitch;
  if (slack <= 0) return stated;
  if (length % tight.pitch !== 0) {
    const unsure = slack === VIVID_DATA_OFFSET && length % stated.pitch !== 0;
    const note = `If frames drift, sizeImage counts a data_offset that is not in the file: set it to ${tight.pitch}.`;
    return unsure ? { ...stated, note } : stated;
  }
  if (length % stated.pitch === 0) {
    const note = `The length fits frames of both ${stated.pitch} and ${tight.pitch} bytes. If they drift, set sizeImage to ${tight.pitch}.`;
    return { ...stated, note };
  }
  if (slack === VIVID_DATA_OFFSET || length === tight.pitch) return tight;
  return {
    ...tight,
    note: `The length fits frames of ${tight.pitch} bytes, so sizeImage ${stated.pitch} was not used.`,
  };
}

/** Frames back to back, as `v4l2-ctl --stream-to` writes them. */
export function openRaw(source: ByteSource, given: FrameFormat, hints: Hints): Frames {
  const { skip = 0, partial } = hints;
  const length = () => Math.max(0, source.size - skip);
  const { format, pitch, note } = chooseSpacing(given, hints, length());
  const { name, size, needed, planes } = measureFrame(format);
  const least = partial ? 1 : needed;
  const wholeFrames = () => Math.floor((length() - least) / pitch) + 1;
  let highestRead = 0;

  /** Some versions of `v4l2-ctl` report a padded stride, and write rows without the padding. */
  function strideAdvice(): string {
    const unpadded = frameLayout({ ...format, bytesPerLine: undefined }).size;
    const fits = unpadded < size && length() > 0 && length() % unpadded === 0;
    return fits ? ' The length fits rows with no padding: try without the stride.' : '';
  }

  function tooShort(): SourceError {
    const has = `The file has ${length()} bytes${skip ? ` after the ${skip} skipped` : ''}`;
    const strides = planes.map((plane) => plane.bytesPerLine).join(', ');
    const padded = needed < size ? ` (${size} with the last row's padding)` : '';
    const needs = `a frame of ${name} with bytesPerLine ${strides} needs ${needed}${padded}`;
    return new SourceError('too-short', `${has}, but ${needs}.${strideAdvice()}`);
  }

  function leftOver(): string | undefined {
    const rest = length() - wholeFrames() * pitch;
    if (!(rest > 0)) return undefined;
    const cut = `The last frame is cut off: it has ${rest} of ${pitch} bytes.`;
    const shortFirst = `If it is only out of place, the first buffer was short: set skip to ${skip + rest}.`;
    return `${cut} If the picture looks wrong, so is the format, size or stride.${strideAdvice() || ` ${shortFirst}`}`;
  }

  if (length() < least) throw tooShort();
  return {
    format,
    get frameCount() {
      return Number.isFinite(source.size) ? Math.max(1, wholeFrames()) : highestRead + 2;
    },
    get frameCountIsExact() {
      return Number.isFinite(source.size);
    },
    get warnings() {
      return [leftOver(), note].filter((warning) => warning !== undefined);
    },
    async frame(index) {
      const at = skip + index * pitch;
      const bytes =
        index < wholeFrames()
          ? await source.read(at, Math.min(pitch < needed ? pitch : size, source.size - at))
          : undefined;
      if (bytes && bytes.length >= least) {
        highestRead = Math.max(highestRead, index);
        if (bytes.length >= needed) return assembleFrame(format, [{ bytes, at }]);
        return {
          ...assembleFrame(format, [{ bytes: padPartialFrame(format, bytes), at }]),
          missing: needed - bytes.length,
        };
      }
      if (length() < least) throw tooShort();
      if (index < wholeFrames()) throw new SourceError('unreadable', 'The file has shrunk since it was opened.');
      throw noSuchFrame(index, wholeFrames(), leftOver());
    },
  };
}
