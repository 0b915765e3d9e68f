// Detects 16-bit samples in a buffer that is announced as YUYV or the like. USB bridges for sensors do this with the
// whole frame, and thermal cameras with the lower half, below a preview picture.
//
// In a 16-bit word, the high byte steps up just as the low byte wraps around. Luma and chroma have no such relation.

import { scatter } from '../../guess/dump.js';
import { tryLayout } from '../../guess/roughness.js';
import type { DeclaredDump } from '../declared-dump.js';
import type { Detector } from '../detector.js';
import { firstGuess } from './format.js';

const PAIRS = 4000;
const MIN_CARRIES = 24;
/** Of the pairs whose high bytes differ by 1, this share must be close as words. In noise, an eighth of them are. */
const MIN_CARRY_SHARE = 0.5;
/** No colour has both Cb and Cr this low, and no picture has such luma throughout. It is 12 bits in a word. */
const MAX_SMALL_WORD = 4095;

/** Returns pairs of little-endian words from a range of rows. The two of a pair have the same colour in any format. */
function samplePairs({ bytes, declared }: DeclaredDump, stride: number, firstRow: number, rows: number) {
  const wordAt = (offset: number) => bytes[offset]! | (bytes[offset + 1]! << 8);
  return Array.from({ length: PAIRS }, (_, i) => {
    const offset = (firstRow + scatter(i, rows)) * stride + 2 * scatter(i, declared.width - 2, Math.SQRT2);
    return [wordAt(offset), wordAt(offset + 4)] as const;
  });
}

function areWords(pairs: ReturnType<typeof samplePairs>, isChromaHigh: boolean): boolean {
  const steps = pairs.filter(([a, b]) => Math.abs((a >> 8) - (b >> 8)) === 1);
  const carries = steps.filter(([a, b]) => Math.abs(a - b) < 128);
  // A pattern may repeat one pair that looks like a carry, whereas real carries come with many different values.
  const variety = new Set(carries.map(([a]) => a)).size;
  if (variety >= MIN_CARRIES && carries.length > MIN_CARRY_SHARE * steps.length) return true;
  return isChromaHigh && pairs.every(([a]) => a <= MAX_SMALL_WORD) && pairs.some(([a, b]) => a !== b);
}

export const detectGrayAsYuv: Detector = async ({ dump }) => {
  const frame = dump && tryLayout(dump.declared);
  if (!dump || frame?.format.info.family !== 'packed-yuv') return undefined;
  const { bytesPerLine, rowBytes, offset } = frame.layout[0]!;
  const { width, height } = dump.declared;
  const half = height >> 1;
  const isTwoBytesPerPixel = frame.format.info.subsampling === '4:2:2' && rowBytes === 2 * width && offset === 0;
  if (!isTwoBytesPerPixel || Math.min(width, half) < 8 || dump.bytes.length < height * bytesPerLine) return undefined;

  const isChromaHigh = frame.format.components[0].columns[0] === 0;
  const upper = samplePairs(dump, bytesPerLine, 0, half);
  const lower = samplePairs(dump, bytesPerLine, half, height - half);
  if (!areWords(lower, isChromaHigh)) return undefined;
  const { name } = frame.format.info;
  // The upper half of a thermal camera's frame is a grey preview, with neutral chroma.
  const isPreview = upper.every(([word]) => Math.abs((isChromaHigh ? word >> 8 : word & 255) - 128) <= 2);
  if (
    isPreview ||
    !areWords([...upper, ...lower], isChromaHigh) ||
    upper.every(([word]) => word > MAX_SMALL_WORD) !== lower.every(([word]) => word > MAX_SMALL_WORD)
  ) {
    return {
      code: 'gray-half',
      message: `The lower half of the frame is 16-bit grey and not ${name}, as from a thermal camera.`,
      fix: { pixelFormat: 'Y16', crop: { x: 0, y: half, width, height: height - half } },
      strength: 'conclusive',
    };
  }
  const guess = await firstGuess(dump, { width, height, bytesPerLine });
  const guessed = guess && tryLayout(guess);
  const isWordFormat = guessed?.format.components.length === 1 && guessed.layout[0]?.rowBytes === rowBytes;
  const highest = Math.max(...[...upper, ...lower].map(([word]) => word));
  const pixelFormat =
    isWordFormat && !guess?.packing
      ? guessed.format.info.name
      : `Y${[10, 12, 14].find((bits) => highest >> bits === 0) ?? 16}`;
  return {
    code: 'format',
    message: `The frame has one sample in each 16-bit word, so it looks like ${pixelFormat} and not ${name}.`,
    fix: { pixelFormat },
    strength: 'conclusive',
  };
};
