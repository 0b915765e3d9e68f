// What a file's name says, held against the file's length.

import { ambiguityNote } from '../formats/ambiguous-names.js';
import { requireFormat } from '../formats/lookup.js';
import type { FrameFormat } from '../types.js';
import type { ByteSource } from './byte-source.js';
import { describesItself, detectContainer } from './clip.js';
import { measureFrame } from './containers/container.js';
import { type Hints, mergeHints } from './hints.js';
import { DEPTH, formatInName, relativesOf } from './name-formats.js';

// One format has a size in its name, NV12MT_16X16, and media bus codes seem to: SRGGB10_1X10.
const SIZE = /(?<!\d|NV12MT_)(?!(?<=[a-z]\d+_)[12]X(?:8|1[0246]|24)(?!\d))([1-9]\d{0,4})[x×]([1-9]\d{0,4})(?!\d)/gi;
const SIDES = /(?<![a-z])w(?:idth)?[-_=[]?([1-9]\d{0,4})\]?[-_, ]?h(?:eight)?[-_=[]?([1-9]\d{0,4})(?!\d)/gi;
const STRIDE = /(?<![a-z])(?:stride|bpl)[-_=[]?([1-9]\d{0,5}(?:,[1-9]\d{0,5}){0,3})(?![\dx×]|[-_]\d+(?![\dx×]))/i;

function shapeIn(name: string): Hints {
  const crossed = [...name.matchAll(SIZE)];
  const [size, ...others] = crossed.length > 0 ? crossed : name.matchAll(SIDES);
  const strides = (STRIDE.exec(name) ?? STRIDE.exec(name.replace(DEPTH, ' ')))?.[1]?.split(',').map(Number);
  return {
    ...(size &&
      others.every(([, width, height]) => width === size[1] && height === size[2]) && {
        width: Number(size[1]),
        height: Number(size[2]),
      }),
    ...(strides && { bytesPerLine: strides.length > 1 ? strides : strides[0] }),
  };
}

function parse(path: string) {
  const name = path.slice(Math.max(path.lastIndexOf('/'), path.lastIndexOf('\\')) + 1).slice(-255);
  return { shape: shapeIn(name), ...formatInName(name.replace(SIZE, ' ')) };
}

function measured(hints: Hints) {
  try {
    return measureFrame(hints as FrameFormat);
  } catch {
    // Hints that are wrong or not whole are reported when the file is opened.
    return undefined;
  }
}

/** How many frames a raw file holds, if that is a whole number; otherwise 0. */
function wholeFrames(hints: Hints, fileSize: number): number {
  const { size = 0, needed = 0 } = measured(hints) ?? {};
  const length = fileSize - (hints.skip ?? 0);
  const frames = Math.ceil(length / size);
  return size > 0 && length >= (frames - 1) * size + needed ? frames : 0;
}

/**
 * The format, packing, size and stride in a file's name, such as `cam_1920x1080_nv12.yuv`. Folders do not count. Two different
 * sizes say nothing, and nor do two formats unless one is the extension. Where the name can be taken in several ways, as
 * `raw10` can, a raw file's size decides, with what else is `given`.
 */
export function hintsFromName(path: string, fileSize = Number.NaN, given: Hints = {}): Hints {
  const { shape, readings, plain } = parse(path);
  const fits = (reading: Hints | undefined) => wholeFrames(mergeHints({ ...reading, ...shape }, given), fileSize) > 0;
  const reading = [...readings, plain].find(fits) ?? readings[0];
  return { ...reading, ...shape };
}

/** Other formats or a stride with which the file is one frame. */
function likelier(hints: Hints, fileSize: number): string {
  const formats = relativesOf(requireFormat(hints.pixelFormat))
    .filter(({ info }) => info.v4l2 || info.family === 'planar')
    .map(({ info }) => info.name)
    .filter((pixelFormat) => wholeFrames({ ...hints, pixelFormat, packing: undefined }, fileSize) === 1);
  if (formats.length > 0) return ` It is as long as one frame of ${formats.slice(0, 4).join(' or ')}.`;
  const { size = 0, planes: [{ bytesPerLine: least = 0 } = {}] = [] } = measured(hints) ?? {};
  const bytesPerLine = (least * (fileSize - (hints.skip ?? 0))) / size;
  const fits = bytesPerLine < 2 * least && wholeFrames({ ...hints, bytesPerLine }, fileSize) === 1;
  return fits ? ` It is as long as one frame with a stride of ${bytesPerLine}.` : '';
}

/** What the user should know of the hints that were taken from a name, unless what is `given` has replaced them. */
function notesOnName(path: string, fileSize: number, named: Hints, given: Hints): string[] {
  const { word, readings, lacksDepth, doubt } = parse(path);
  const hints = mergeHints(named, given);
  const isNamed = (key: keyof Hints) => named[key] !== undefined && given[key] === undefined;
  const notes = given.pixelFormat === undefined ? [doubt, ambiguityNote(word)] : [];

  const frame = measured(hints);
  // With a sizeImage, the reader holds that against the length.
  if (frame && Number.isFinite(fileSize) && hints.sizeImage === undefined) {
    const frames = wholeFrames(hints, fileSize);
    const isStated = readings.some((each) => each.pixelFormat === named.pixelFormat && each.packing === named.packing);
    if (frames === 0 && (['pixelFormat', 'width', 'height', 'bytesPerLine'] as const).some(isNamed)) {
      const has = `the file's ${fileSize - (hints.skip ?? 0)} bytes are not a whole number of them`;
      notes.push(
        `The file's name may be wrong: frames of ${frame.name} take ${frame.size} bytes, and ${has}.${likelier(hints, fileSize)}`,
      );
    } else if (isNamed('pixelFormat') && !isStated) {
      const { pixelFormat, packing } = readings[0] ?? {};
      const stated = `${pixelFormat}${packing ? ` (${packing})` : ''}`;
      notes.push(`The file's name says ${stated}, but its length fits ${frame.name}, so it is read as that.`);
    } else if (isNamed('pixelFormat') && lacksDepth && frames === 2) {
      notes.push(
        `The file's name gives no depth, so it is read as two frames of ${frame.name}.${likelier(hints, fileSize)}`,
      );
    }
  }
  return notes.filter((note) => note !== undefined);
}

/** What a name adds to a file: nothing, if the file states its own format. */
export async function readName(path: string, source: ByteSource, given: Hints) {
  const container = await detectContainer(source, given.skip);
  const name = describesItself(container) ? '' : path;
  // Headers between the frames make the length say nothing.
  const fileSize = container === 'raw' ? source.size : Number.NaN;
  const hints = hintsFromName(name, fileSize, given);
  return { hints, notes: (now = given) => notesOnName(name, fileSize, hints, now) };
}
