import type { FormatInfo } from '../formats/format.js';
import { findFormat } from '../formats/lookup.js';
import type { Hints } from './hints.js';

// One format has a size in its name: NV12MT_16X16.
const SIZE = /(?<!\d|NV12MT_)([1-9]\d{0,4})[x×]([1-9]\d{0,4})(?!\d)/gi;
const STRIDE = /(?<![a-z])(?:stride|bpl)[-_=]?([1-9]\d{0,5}(?:,[1-9]\d{0,5}){0,3})(?![\dx×]|[-_]\d+(?![\dx×]))/i;
/** Names of formats that are also everyday words, as in grey_card_nv12.yuv. */
const VAGUE = /^(gr[ae]y|rgb|bgr|y\d)$/i;
/** NV12_10BE_8L128 has three. */
const MOST_WORDS = 3;

/** Each format that the words name. The longest name wins, so NV12_4L4 is not NV12. */
function formatsIn(words: string[]): { name: string; format: FormatInfo }[] {
  const found = [];
  for (let at = 0; at < words.length; at++) {
    for (let count = Math.min(MOST_WORDS, words.length - at); count > 0; count--) {
      const name = words.slice(at, at + count).join('_');
      const format = findFormat(name) ?? findFormat(name.replace(/_BE$/i, '-BE'));
      if (!format) continue;
      found.push({ name, format });
      at += count - 1;
      break;
    }
  }
  return found;
}

function formatOf(name: string): string | undefined {
  const all = formatsIn(name.split(/[^a-z\d]+/i));
  const clear = all.filter((found) => !VAGUE.test(found.name));
  const found = clear.length > 0 ? clear : all;
  const last = found.at(-1);
  const settled = found.every(({ format }) => format === last?.format) || name.endsWith(`.${last?.name}`);
  return settled ? last?.format.name : undefined;
}

/**
 * The format, size and stride in a file's name, such as `cam_1920x1080_nv12.yuv`. Folders do not count. Two different sizes say
 * nothing, and nor do two formats unless one is the extension.
 */
export function hintsFromName(path: string): Hints {
  const name = path.slice(Math.max(path.lastIndexOf('/'), path.lastIndexOf('\\')) + 1).slice(-255);
  const [size, ...others] = name.matchAll(SIZE);
  const pixelFormat = formatOf(name.replace(SIZE, ' '));
  const strides = STRIDE.exec(name)?.[1]?.split(',').map(Number);
  return {
    ...(pixelFormat && { pixelFormat }),
    ...(size &&
      others.every(([, width, height]) => width === size[1] && height === size[2]) && {
        width: Number(size[1]),
        height: Number(size[2]),
      }),
    ...(strides && { bytesPerLine: strides.length > 1 ? strides : strides[0] }),
  };
}
