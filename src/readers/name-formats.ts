// Finds the pixel format, bit depth and packing in the words of a file name. A name can be V4L2's or a foreign one,
// which means that it comes from other software such as FFmpeg, libcamera or ROS.

import type { Format } from '../formats/format.js';
import { listMeanings, meaningsOf, unanimousMeaning } from '../formats/name-meanings.js';
import { type PackingOverride, packingOverrideProblem } from '../formats/packing-override.js';
import { FORMAT_TABLE } from '../formats/table.js';
import { formatsNamed } from '../formats/table-names.js';
import type { Hints } from './hints.js';

/** Format names that often have another meaning in a file name, as `grey` does in `grey_card_nv12.yuv`. */
const EVERYDAY_WORD = /^(gr[ae]y|rgb|bgr|y\d|z16|cr1\d|a420|depth16)$/i;
/** Foreign names that count only as the extension, because elsewhere they more likely number a run, camera or frame. */
const EXTENSION_ONLY = /^([ars]\d+|yuv422_8)$/i;
/** Names of 8-bit formats that people also use for the same layout at a higher bit depth. */
const ANY_DEPTH = /^(rggb|bggr|grbg|gbrg|gr[ae]y|i42[02]|i444|yuv420|yuv4(20|22|44)p)$/i;
/** The most words in any format name. `YCbCr420_8_YY_CbCr_Semiplanar` has five. */
const MAX_WORDS = 5;

/** Matches a bit depth, as in `10bit`, `raw10` or `mipi12`. */
export const BIT_DEPTH =
  /(?<![\dx×.])(8|9|1[0246])[-_ ]?bits?(?![a-z])|(?<![a-z])(?:mipi|(?:mipi)?raw)(8|1[0246])(?![\dx×])/gi;
const PACKING = /(?<![a-z])(msb14|msb|big[-_]?endian|bitstream)(?![a-z\d])/i;
const hasWord = (name: string, word: string) => new RegExp(`(?<![a-z])(${word})(?![a-z])`, 'i').test(name);

/** Returns every format name in the text. The longest match wins, so that `NV12_4L4` is not read as `NV12`. */
function findFormatNames(text: string): string[] {
  const words = text.split(/[^a-z\d]+/i);
  const found = [];
  for (let start = 0; start < words.length; start++) {
    for (let count = Math.min(MAX_WORDS, words.length - start); count > 0; count--) {
      const joined = words.slice(start, start + count).join('_');
      const name = [joined, joined.replace(/_BE$/i, '-BE')].find((spelling) =>
        meaningsOf(spelling).some(({ format }) => format),
      );
      if (!name) continue;
      found.push(name);
      start += count - 1;
      break;
    }
  }
  return found;
}

/**
 * Chooses the name that gives the file's format. Names from the format table rank first, then foreign names, then
 * everyday words. If the best-ranked names disagree, none is chosen unless the last is the file's extension.
 */
function chooseFormatName(text: string): string | undefined {
  const isExtension = (name: string) => text.endsWith(`.${name}`);
  const isInTable = (name: string) => formatsNamed(name).length > 0;
  const all = findFormatNames(text).filter(
    (name) => isInTable(name) || isExtension(name) || !EXTENSION_ONLY.test(name),
  );
  const unambiguous = all.filter((name) => !EVERYDAY_WORD.test(name) && unanimousMeaning(meaningsOf(name)));
  const everyday = all.filter((name) => EVERYDAY_WORD.test(name));
  const best = [unambiguous.filter(isInTable), unambiguous, everyday].find((names) => names.length > 0) ?? all;
  const last = best.at(-1);
  const formatOf = (name: string) => meaningsOf(name)[0]?.format;
  return last && (isExtension(last) || best.every((name) => formatOf(name) === formatOf(last))) ? last : undefined;
}

/**
 * Returns the formats that have the same samples in the same order, at any bit depth and in any packing. `row[2]` is
 * the subsampling, and `row[3]` is the sample layout.
 */
export const relatedFormats = ({ info, row }: Format) =>
  FORMAT_TABLE.filter(
    (other) => other.info.family === info.family && other.row[2] === row[2] && other.row[3] === row[3],
  );

/** Returns the MIPI CSI-2 packed form of a format, which V4L2 names by appending `P`. */
const mipiPackedFormats = ({ info }: Format) => (info.depth > 8 ? formatsNamed(`${info.name}P`) : []);

/** Returns the variants of `format` that match the name's bit depth and its words about packing, most likely first. */
function variantsOf(format: Format, text: string, bits: number | undefined): Format[] {
  const atDepth = relatedFormats(format).find(({ info }) => info.depth === bits) ?? format;
  const packed = mipiPackedFormats(atDepth);
  if (hasWord(text, 'csi2p') && packed.length > 0) return packed;
  if (atDepth === format || hasWord(text, 'unpacked')) return [atDepth];
  return hasWord(text, 'mipi(raw)?|packed') ? [...packed, atDepth] : [atDepth, ...packed];
}

/** The result of searching a file name for a pixel format. */
export interface NamedFormat {
  /** The format's name as it is spelled in the file name. */
  spelling?: string;
  /** The interpretations that agree with the whole file name, most likely first. */
  candidates: Hints[];
  /** The format without the name's bit depth or packing. It is used if no candidate fits the file's length. */
  fallback?: Hints;
  /** Whether the name has a Bayer pattern but no bit depth, in which case 8 bits are assumed. */
  lacksDepth?: boolean;
  /** A message that explains why part of the name was ignored. */
  warning?: string;
}

export function formatInName(text: string): NamedFormat {
  const spelling = chooseFormatName(text.replace(BIT_DEPTH, ' '));
  if (!spelling) return { candidates: [] };
  const meanings = meaningsOf(spelling);
  const { format, requirement } = unanimousMeaning(meanings) ?? {};
  if (!format)
    return { candidates: [], warning: `'${spelling}' in the file's name could be ${listMeanings(meanings)}.` };

  const depths = new Set([...text.matchAll(BIT_DEPTH)].map(([, before, after]) => Number(before ?? after)));
  const [bits] = depths.size === 1 ? depths : [];
  const allowsAnyDepth = ANY_DEPTH.test(spelling);
  const packing = PACKING.exec(text)?.[1]
    ?.toLowerCase()
    .replace(/^big.*/, 'big-endian') as PackingOverride | undefined;
  const variants = variantsOf(format, text, allowsAnyDepth && bits !== 8 ? bits : undefined);
  const candidates = variants.map((variant) => ({
    pixelFormat: variant.info.name,
    ...requirement?.settings,
    ...(packing && !packingOverrideProblem(variant, packing) && { packing }),
  }));
  // For a format with several components, 12 or 16 bits may mean bits per pixel, as for NV12, which is not a conflict.
  const { name, depth } = (variants[0] ?? format).info;
  const depthConflicts = bits && bits > depth && (bits === 10 || format.components.length === 1);
  return {
    spelling,
    candidates,
    fallback: { pixelFormat: format.info.name, ...requirement?.settings },
    lacksDepth: allowsAnyDepth && !bits && format.model === 'bayer',
    ...(depthConflicts && { warning: `The file's name says ${bits} bits, but ${name} has ${depth}.` }),
  };
}
