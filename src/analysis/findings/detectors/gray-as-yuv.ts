// Detects 16-bit samples in a buffer that is announced as YUYV or the like. USB bridges for sensors do this with the
// whole frame, and thermal cameras with the lower half, below a preview picture.
//
// In a 16-bit word, the high byte steps up just as the low byte wraps around. Luma and chroma have no such relation,
// and Cb and Cr are two separate signals.

import { scatter } from '../../guess/dump.js';
import { tryLayout } from '../../guess/roughness.js';
import { mean } from '../../guess/sampled-frame.js';
import type { DeclaredDump } from '../declared-dump.js';
import type { Detector } from '../detector.js';
import { CLEAR_SEAM, measureSeams } from '../seams.js';
import { firstGuess } from './format.js';

const SAMPLES = 4000;
const MIN_CARRIES = 24;
/**
 * Of the pairs whose high bytes differ by 1, this share must be close as 16-bit values. In noise, an eighth of the
 * pairs are close.
 */
const MIN_CARRY_SHARE = 0.5;
/** Chroma bytes that are further than this from neutral on average give a strongly coloured picture. */
const MIN_CAST = 16;

/** Three little-endian words in a row. The first and the last have the same colour in any format. */
type Words = readonly [number, number, number];

const byteOf = (word: number, shift: number) => (word >> shift) & 255;

function sampleWords({ bytes, declared }: DeclaredDump, stride: number, firstRow: number, rows: number): Words[] {
  const wordAt = (offset: number) => bytes[offset]! | (bytes[offset + 1]! << 8);
  return Array.from({ length: SAMPLES }, (_, i) => {
    const offset = (firstRow + scatter(i, rows)) * stride + 2 * scatter(i, declared.width - 2, Math.SQRT2);
    return [wordAt(offset), wordAt(offset + 2), wordAt(offset + 4)];
  });
}

function hasCarries(samples: Words[]): boolean {
  const steps = samples.filter(([a, , b]) => Math.abs((a >> 8) - (b >> 8)) === 1);
  const carries = steps.filter(([a, , b]) => Math.abs(a - b) < 128);
  // A pattern may repeat one pair that looks like a carry, whereas real carries come with many different values.
  return new Set(carries.map(([a]) => a)).size >= MIN_CARRIES && carries.length > MIN_CARRY_SHARE * steps.length;
}

/** Whether Cb and Cr are one signal: they are far from neutral, and Cb differs less from Cr than from the next Cb. */
function hasOneChroma(samples: Words[], chromaShift: number): boolean {
  const chroma = (word: number) => byteOf(word, chromaShift);
  const change = (step: 1 | 2) => mean(samples, (words) => Math.sqrt(Math.abs(chroma(words[0]) - chroma(words[step]))));
  const isFlat = samples.every(([a, , b]) => a === b);
  return !isFlat && change(1) <= 0.9 * change(2) && mean(samples, ([a]) => Math.abs(chroma(a) - 128)) > MIN_CAST;
}

/** Whether the chroma bytes are noise over their whole range under smooth luma, as the low bytes of words are. */
function hasRandomChroma(samples: Words[], chromaShift: number): boolean {
  const change = (shift: number) => mean(samples, ([a, , b]) => Math.abs(byteOf(a, shift) - byteOf(b, shift)));
  const variety = new Set(samples.map(([a]) => byteOf(a, chromaShift))).size;
  return variety > 250 && change(chromaShift) > Math.max(32, 3 * change(8 - chromaShift));
}

export const detectGrayAsYuv: Detector = async ({ dump }) => {
  const frame = dump && tryLayout(dump.declared);
  if (!dump || frame?.format.info.family !== 'packed-yuv') return undefined;
  const { bytesPerLine, rowBytes, offset } = frame.layout[0]!;
  const { width, height } = dump.declared;
  const half = height >> 1;
  const isTwoBytesPerPixel = frame.format.info.subsampling === '4:2:2' && rowBytes === 2 * width && offset === 0;
  if (!isTwoBytesPerPixel || Math.min(width, half) < 8 || dump.bytes.length < height * bytesPerLine) return undefined;

  const chromaShift = frame.format.components[0].columns[0] === 0 ? 8 : 0;
  const areWords = (samples: Words[]) =>
    hasCarries(samples) || hasOneChroma(samples, chromaShift) || hasRandomChroma(samples, chromaShift);
  const upper = sampleWords(dump, bytesPerLine, 0, half);
  const lower = sampleWords(dump, bytesPerLine, half, height - half);
  if (!areWords(lower)) return undefined;
  const { name } = frame.format.info;
  // The upper half may be too flat to show that it holds words, so the halves must also meet at a seam.
  const seam = measureSeams(dump)?.startSeam(half * bytesPerLine) ?? 0;
  if (seam > CLEAR_SEAM && !areWords(upper)) {
    return {
      code: 'gray-half',
      message: `The lower half of the frame is 16-bit grey and not ${name}, as from a thermal camera.`,
      fix: { pixelFormat: 'Y16', crop: { x: 0, y: half, width, height: height - half } },
      strength: 'conclusive',
    };
  }
  const guess = await firstGuess(dump, { width, height, bytesPerLine });
  const guessed = guess && tryLayout(guess);
  const isWordFormat =
    guessed?.format.components.length === 1 && guessed.format.views === 1 && guessed.layout[0]?.rowBytes === rowBytes;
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
