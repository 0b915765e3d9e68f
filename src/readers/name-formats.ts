// The format, depth and packing that the words of a file's name state.

import type { Format } from '../formats/format.js';
import { listMeanings, meaningsOf, unanimousMeaning } from '../formats/meanings.js';
import { type PackingOverride, packingOverrideProblem } from '../formats/override.js';
import { formatsNamed } from '../formats/own-names.js';
import { FORMAT_TABLE } from '../formats/table.js';
import type { Hints } from './hints.js';

/** Names of formats that are also everyday words, as in grey_card_nv12.yuv. */
const VAGUE = /^(gr[ae]y|rgb|bgr|y\d|z16|cr1\d|a420|depth16)$/i;
/** Foreign names that are likelier a run, a camera or a frame's number, unless they are the extension. */
const UNLIKELY = /^([ars]\d+|yuv422_8)$/i;
/** Names of 8-bit formats that people also use for deeper ones. */
const DEPTHLESS = /^(rggb|bggr|grbg|gbrg|gr[ae]y|i42[02]|i444|yuv420|yuv4(20|22|44)p)$/i;
/** YCbCr420_8_YY_CbCr_Semiplanar has five. */
const MOST_WORDS = 5;

export const DEPTH =
  /(?<![\dx×.])(8|9|1[0246])[-_ ]?bits?(?![a-z])|(?<![a-z])(?:mipi|(?:mipi)?raw)(8|1[0246])(?![\dx×])/gi;
const PACKING = /(?<![a-z])(msb14|msb|big[-_]?endian|bitstream)(?![a-z\d])/i;
const hasWord = (name: string, word: string) => new RegExp(`(?<![a-z])(${word})(?![a-z])`, 'i').test(name);

/** Each name of a format among the words. The longest wins, so NV12_4L4 is not NV12. */
function namesIn(text: string): string[] {
  const words = text.split(/[^a-z\d]+/i);
  const found = [];
  for (let at = 0; at < words.length; at++) {
    for (let count = Math.min(MOST_WORDS, words.length - at); count > 0; count--) {
      const joined = words.slice(at, at + count).join('_');
      const name = [joined, joined.replace(/_BE$/i, '-BE')].find((each) => meaningsOf(each).some((one) => one.format));
      if (!name) continue;
      found.push(name);
      at += count - 1;
      break;
    }
  }
  return found;
}

/** The one name that says what the file is: from the table, or else foreign, or else vague. */
function nameIn(text: string): string | undefined {
  const isExtension = (name: string) => text.endsWith(`.${name}`);
  const isOwn = (name: string) => formatsNamed(name).length > 0;
  const all = namesIn(text).filter((name) => isOwn(name) || isExtension(name) || !UNLIKELY.test(name));
  const clear = all.filter((name) => !VAGUE.test(name) && unanimousMeaning(meaningsOf(name)));
  const vague = all.filter((name) => VAGUE.test(name));
  const found = [clear.filter(isOwn), clear, vague].find((names) => names.length > 0) ?? all;
  const last = found.at(-1);
  const formatOf = (name: string) => meaningsOf(name)[0]?.format;
  return last && (isExtension(last) || found.every((name) => formatOf(name) === formatOf(last))) ? last : undefined;
}

/** The formats with the same samples in the same order, at any depth and in any packing. */
export const relativesOf = ({ info, row }: Format) =>
  FORMAT_TABLE.filter(
    (other) => other.info.family === info.family && other.row[2] === row[2] && other.row[3] === row[3],
  );

const mipiOf = ({ info }: Format) => (info.depth > 8 ? formatsNamed(`${info.name}P`) : []);

/** What `format` may be at the depth and with MIPI's packing as stated, the likeliest first. */
function variantsOf(format: Format, text: string, bits: number | undefined): Format[] {
  const deeper = relativesOf(format).find(({ info }) => info.depth === bits) ?? format;
  const packed = mipiOf(deeper);
  if (hasWord(text, 'csi2p') && packed.length > 0) return packed;
  if (deeper === format || hasWord(text, 'unpacked')) return [deeper];
  return hasWord(text, 'mipi(raw)?|packed') ? [...packed, deeper] : [deeper, ...packed];
}

/** What a name says of the format. */
export interface NamedFormat {
  /** As the name spells it. */
  word?: string;
  /** The ways to take the name at its word, the likeliest first. */
  readings: Hints[];
  /** The format's word alone, for a file that is too short for the rest to be true. */
  plain?: Hints;
  /** Whether it is a Bayer pattern with no depth, which is taken as 8 bits. */
  lacksDepth?: boolean;
  /** Why some of the name is not used. */
  doubt?: string;
}

export function formatInName(text: string): NamedFormat {
  const word = nameIn(text.replace(DEPTH, ' '));
  if (!word) return { readings: [] };
  const meanings = meaningsOf(word);
  const { format, need } = unanimousMeaning(meanings) ?? {};
  if (!format) return { readings: [], doubt: `'${word}' in the file's name could be ${listMeanings(meanings)}.` };

  const depths = new Set([...text.matchAll(DEPTH)].map(([, before, after]) => Number(before ?? after)));
  const [bits] = depths.size === 1 ? depths : [];
  const isDepthless = DEPTHLESS.test(word);
  const stated = PACKING.exec(text)?.[1]
    ?.toLowerCase()
    .replace(/^big.*/, 'big-endian') as PackingOverride | undefined;
  const variants = variantsOf(format, text, isDepthless && bits !== 8 ? bits : undefined);
  const readings = variants.map((variant) => ({
    pixelFormat: variant.info.name,
    ...need?.settings,
    ...(stated && !packingOverrideProblem(variant, stated) && { packing: stated }),
  }));
  // 12 and 16 may be the bits of a whole pixel.
  const { name, depth } = (variants[0] ?? format).info;
  const isTooShallow = bits && bits > depth && (bits === 10 || format.components.length === 1);
  return {
    word,
    readings,
    plain: { pixelFormat: format.info.name, ...need?.settings },
    lacksDepth: isDepthless && !bits && format.model === 'bayer',
    ...(isTooShallow && { doubt: `The file's name says ${bits} bits, but ${name} has ${depth}.` }),
  };
}
