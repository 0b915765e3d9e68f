// Derives hints from a file name such as `cam_1920x1080_nv12.yuv`, and checks them against the file's length.

import { ambiguityNote } from '../formats/ambiguous-names.js';
import { requireFormat } from '../formats/lookup.js';
import type { FrameFormat } from '../types.js';
import type { ByteSource } from './byte-source.js';
import { detectContainer, isSelfDescribing } from './clip.js';
import { measureFrame } from './containers/container.js';
import { type Hints, mergeHints } from './hints.js';
import { BIT_DEPTH, formatInName, relatedFormats } from './name-formats.js';

/** Matches `640x480`, but not the tile size in NV12MT_16X16 or the suffix of a media bus code such as SRGGB10_1X10. */
const SIZE = /(?<!\d|NV12MT_)(?!(?<=[a-z]\d+_)[12]X(?:8|1[0246]|24)(?!\d))([1-9]\d{0,4})[x×]([1-9]\d{0,4})(?!\d)/gi;
/** Matches `w640_h480`, `width640_height480` or `w[640]_h[480]`. */
const LABELED_SIZE = /(?<![a-z])w(?:idth)?[-_=[]?([1-9]\d{0,4})\]?[-_, ]?h(?:eight)?[-_=[]?([1-9]\d{0,4})(?!\d)/gi;
/** Matches `stride2048`, `bpl=2048`, or a stride for each plane, as in `stride128,160`. */
const STRIDE = /(?<![a-z])(?:stride|bpl)[-_=[]?([1-9]\d{0,5}(?:,[1-9]\d{0,5}){0,3})(?![\dx×]|[-_]\d+(?![\dx×]))/i;

function dimensionsInName(name: string): Hints {
  const sizes = [...name.matchAll(SIZE)];
  const [size, ...others] = sizes.length > 0 ? sizes : name.matchAll(LABELED_SIZE);
  const strides = (STRIDE.exec(name) ?? STRIDE.exec(name.replace(BIT_DEPTH, ' ')))?.[1]?.split(',').map(Number);
  return {
    ...(size &&
      others.every(([, width, height]) => width === size[1] && height === size[2]) && {
        width: Number(size[1]),
        height: Number(size[2]),
      }),
    ...(strides && { bytesPerLine: strides.length > 1 ? strides : strides[0] }),
  };
}

function parseName(path: string) {
  // No common file system allows a name longer than 255 characters, and the limit bounds the time spent matching.
  const name = path.slice(Math.max(path.lastIndexOf('/'), path.lastIndexOf('\\')) + 1).slice(-255);
  return { dimensions: dimensionsInName(name), ...formatInName(name.replace(SIZE, ' ')) };
}

function tryMeasureFrame(hints: Hints) {
  try {
    return measureFrame(hints as FrameFormat);
  } catch {
    // Invalid or incomplete hints are reported when the file is opened.
    return undefined;
  }
}

/** Returns the number of frames in a raw file, or 0 if the file's length is not that of an integer number of frames. */
function exactFrameCount(hints: Hints, fileSize: number): number {
  const { size = 0, needed = 0 } = tryMeasureFrame(hints) ?? {};
  const length = fileSize - (hints.skip ?? 0);
  const frames = Math.ceil(length / size);
  return size > 0 && length >= (frames - 1) * size + needed ? frames : 0;
}

/**
 * Returns the format, packing, size and stride that a file's name specifies. Folder names are ignored. A name with two
 * different sizes yields no size, and a name with two formats yields no format unless one is the extension.
 *
 * Some names have several interpretations: `raw10` may be packed or unpacked. The first one that fits `fileSize`, when
 * combined with `userHints`, is chosen.
 */
export function hintsFromName(path: string, fileSize = Number.NaN, userHints: Hints = {}): Hints {
  const { dimensions, candidates, fallback } = parseName(path);
  const fits = (candidate: Hints | undefined) =>
    exactFrameCount(mergeHints({ ...candidate, ...dimensions }, userHints), fileSize) > 0;
  const candidate = [...candidates, fallback].find(fits) ?? candidates[0];
  return { ...candidate, ...dimensions };
}

/** Suggests other formats or a stride that make the file exactly one frame long. Returns a sentence, or `''`. */
function suggestAlternatives(hints: Hints, fileSize: number): string {
  const formats = relatedFormats(requireFormat(hints.pixelFormat))
    .filter(({ info }) => info.v4l2 || info.family === 'planar')
    .map(({ info }) => info.name)
    .filter((pixelFormat) => exactFrameCount({ ...hints, pixelFormat, packing: undefined }, fileSize) === 1);
  if (formats.length > 0) return ` The file is as long as one frame of ${formats.slice(0, 4).join(' or ')}.`;
  const { size = 0, planes = [] } = tryMeasureFrame(hints) ?? {};
  const currentStride = planes[0]?.bytesPerLine ?? 0;
  const bytesPerLine = (currentStride * (fileSize - (hints.skip ?? 0))) / size;
  const fits = bytesPerLine < 2 * currentStride && exactFrameCount({ ...hints, bytesPerLine }, fileSize) === 1;
  return fits ? ` The file is as long as one frame with a stride of ${bytesPerLine}.` : '';
}

/** Returns warnings about the hints that came from a file's name. Hints that the user has overridden get no warning. */
function nameWarnings(path: string, fileSize: number, nameHints: Hints, userHints: Hints): string[] {
  const { spelling, candidates, lacksDepth, warning } = parseName(path);
  const hints = mergeHints(nameHints, userHints);
  const comesFromName = (key: keyof Hints) => nameHints[key] !== undefined && userHints[key] === undefined;
  const notes = userHints.pixelFormat === undefined ? [warning, ambiguityNote(spelling)] : [];

  const frame = tryMeasureFrame(hints);
  // If `sizeImage` is given, the raw reader checks it against the file's length instead.
  // A header or a partial frame is known to leave bytes over, so that is no reason to doubt the name either.
  if (frame && Number.isFinite(fileSize) && hints.sizeImage === undefined && !hints.partial && !hints.skip) {
    const frames = exactFrameCount(hints, fileSize);
    const matchesName = candidates.some(
      ({ pixelFormat, packing }) => pixelFormat === nameHints.pixelFormat && packing === nameHints.packing,
    );
    if (frames === 0 && (['pixelFormat', 'width', 'height', 'bytesPerLine'] as const).some(comesFromName)) {
      const expected = `frames of ${frame.name} take ${frame.size} bytes`;
      const actual = `the file's ${fileSize} bytes are not a whole number of frames`;
      notes.push(`The file's name may be wrong: ${expected}, and ${actual}.${suggestAlternatives(hints, fileSize)}`);
    } else if (comesFromName('pixelFormat') && !matchesName) {
      const { pixelFormat, packing } = candidates[0] ?? {};
      const namedFormat = `${pixelFormat}${packing ? ` (${packing})` : ''}`;
      notes.push(`The file's name says ${namedFormat}, but its length fits ${frame.name}, so it is read as that.`);
    } else if (comesFromName('pixelFormat') && lacksDepth && frames === 2) {
      const suggestion = suggestAlternatives(hints, fileSize);
      notes.push(`The file's name gives no depth, so it is read as two frames of ${frame.name}.${suggestion}`);
    }
  }
  return notes.filter((note) => note !== undefined);
}

/**
 * Returns the hints from a file's name, which are empty if the container declares its own format. `notes` returns the
 * warnings about those hints, and takes the user's current hints if they have changed since this call.
 */
export async function readHintsFromName(path: string, source: ByteSource, userHints: Hints) {
  const container = await detectContainer(source, userHints.skip);
  const name = isSelfDescribing(container) ? '' : path;
  // Only a raw file's length is a clue to its format, because other containers have headers between the frames.
  const fileSize = container === 'raw' ? source.size : Number.NaN;
  const hints = hintsFromName(name, fileSize, userHints);
  return { hints, notes: (currentHints = userHints) => nameWarnings(name, fileSize, hints, currentHints) };
}
