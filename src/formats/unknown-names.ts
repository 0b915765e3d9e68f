// Builds the error message for a format name that could not be resolved. The message says why the name was rejected
// and, where the name's layout is known, names the format to use instead.

import { foreignNames, type NameOwner, OWNERS } from './foreign-names.js';
import {
  describeMeaning,
  listMeanings,
  meaningsOf,
  prefixedName,
  splitPrefix,
  unanimousMeaning,
} from './name-meanings.js';
import { formatsNamed, normalizeFormatName, TABLE_NAMES, V4L2_NAMES } from './table-names.js';

const COMPRESSED_FORMAT_NAME = new RegExp(
  '^(M?JPE?G|[PJ]JPG|JPGL|MPEG|MPG[124]|H26[1345]|AVC1|M264|HEVC|VP[89]0?|AV(1|01|1F)|S26[45]|VP[89]F|S?FWHT?|XVID|' +
    'VC1[GL]|DVSD)$',
  'i',
);

/** Counts the insertions, deletions, substitutions and swaps of adjacent letters that turn `a` into `b`. */
function editDistance(a: string, b: string): number {
  const width = b.length + 1;
  const costs: number[] = [];
  const cost = (i: number, j: number) => costs[i * width + j] ?? 0;
  for (let i = 0; i <= a.length; i++) {
    for (let j = 0; j <= b.length; j++) {
      if (i === 0 || j === 0) {
        costs.push(i + j);
        continue;
      }
      const change = cost(i - 1, j - 1) + (a[i - 1] === b[j - 1] ? 0 : 1);
      const swap = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1] ? cost(i - 2, j - 2) + 1 : change;
      costs.push(Math.min(change, swap, cost(i - 1, j) + 1, cost(i, j - 1) + 1));
    }
  }
  return cost(a.length, b.length);
}

/** Returns how many typing errors to allow in a name. Short names get none, since almost any word is close to one. */
function maxTypos(length: number): number {
  if (length < 4) return 0;
  return length < 9 ? 1 : 2;
}

const withoutCaseOrSeparators = (name: string) => name.toLowerCase().replace(/[-_ ]/g, '');
const digitsOf = (name: string) => name.replace(/\D/g, '');

/** Lists the supported names that may follow the prefix of `owner`, or all of them if there is no prefix. */
function supportedNames(owner: NameOwner | undefined): string[] {
  const foreign = foreignNames()
    .filter((entry) => entry.format && (!owner || entry.owner === owner))
    .map((entry) => entry.name);
  if (owner && owner !== 'v4l2') return foreign;
  const fromTable = (owner ? V4L2_NAMES : TABLE_NAMES).map(([name]) => name);
  return [...fromTable, ...foreign];
}

/**
 * Returns the supported name that `text` is probably a misspelling of. A long name may be two edits away, but only if
 * its digits are the same.
 */
function similarSpelling(text: string): string | undefined {
  const { prefix, owner, name } = splitPrefix(text);
  const typed = withoutCaseOrSeparators(normalizeFormatName(name).slice(0, 40));
  const candidates = supportedNames(owner);
  for (let distance = 0; distance <= maxTypos(typed.length); distance++) {
    const matches = candidates.filter(
      (candidate) =>
        editDistance(typed, withoutCaseOrSeparators(candidate)) === distance &&
        (distance < 2 || digitsOf(candidate) === digitsOf(typed)),
    );
    // People rarely mistype the first letter, so a match that shares it is preferred.
    const best = matches.find((match) => withoutCaseOrSeparators(match)[0] === typed[0]) ?? matches[0];
    if (best) return prefix + best;
  }
  return undefined;
}

/** Returns the table's name for each of `names` that is a format, and drops the others. */
const canonicalNames = (names: string[]) => names.flatMap((name) => formatsNamed(name).map(({ info }) => info.name));

/** Explains a media bus code such as `SRGGB10_1X10`, which describes samples on a bus and not in memory. */
function explainMediaBusCode(name: string): string | undefined {
  const [, busFormat] = /^(?:MEDIA_BUS_FMT_)?(\w+?)_\dX\d/i.exec(name) ?? [];
  if (!busFormat) return undefined;
  const candidates = /^[RGB]{3}888$/i.test(busFormat)
    ? ['RGB24', 'BGR24']
    : [busFormat, `${busFormat}P`, busFormat.replace(/8$/, '')];
  // These suffixes change the order of the bytes or the position of the bits, so the name's stem is no guide.
  const stored = /_(BE|PADLO)/i.test(name) ? [] : canonicalNames(candidates);
  const usually = stored.length > 0 ? ` It is usually stored as ${stored.join(' or ')}.` : '';
  return (
    `is a media bus code, which does not describe a layout in memory.${usually} ` +
    "Run v4l2-ctl --get-fmt-video to see the video node's pixel format."
  );
}

/** Explains a name such as `RAW10` or `RAW_SENSOR`, which gives a bit depth but no Bayer pattern. */
function explainRawName(name: string): string | undefined {
  const [match, bits = '16'] = /^RAW_?(?:(8|1[0246])|SENSOR)$/i.exec(name) ?? [];
  if (!match) return undefined;
  const examples = (stem: string) => canonicalNames([stem + bits, `${stem + bits}P`]).join(' or ');
  const bayer = examples('SRGGB');
  const grey = examples('Y');
  const packed = bayer.endsWith('P') ? ' A final P means MIPI CSI-2 packing, which Android uses.' : '';
  return `names no Bayer pattern. Give the sensor's pattern, as in ${bayer}, or ${grey} for grey.${packed}`;
}

/** Explains why `text` is not a usable format name. The result completes a sentence that starts with that name. */
export function explainUnknownName(text: string | undefined): string {
  if (!text?.trim()) return "is not a format. Give a name such as 'NV12', or a fourcc.";
  const { prefix, owner, name } = splitPrefix(text);
  if (prefix && !owner) return `has an unknown prefix. The prefixes are ${OWNERS.join(':, ')}: and drm:.`;
  if (COMPRESSED_FORMAT_NAME.test(normalizeFormatName(name))) {
    return (
      'is compressed, and only raw formats can be drawn. ' +
      'Decode it first, or set the device to a raw format such as YUYV.'
    );
  }
  const meanings = meaningsOf(text);
  const agreed = unanimousMeaning(meanings);
  if (agreed?.requirement) return `is ${describeMeaning(agreed)}. Give that format and that setting instead.`;
  // Only a fourcc number fails with a name that is supported, because a number is never another project's name.
  if (agreed?.format) {
    return agreed.name === name && agreed.owner !== 'v4l2'
      ? `is not a V4L2 fourcc. As ${prefixedName(agreed)}, it is ${agreed.format.info.name}.`
      : `is not a supported fourcc. Fourccs are case-sensitive, so it is not ${agreed.format.info.name}.`;
  }
  if (agreed) return `is ${listMeanings(meanings)}.`;
  if (meanings[0]) {
    const remedy =
      meanings[0].owner === 'v4l2' ? 'These names differ only in letter case' : 'Use the name of the one that you mean';
    return `could be ${listMeanings(meanings)}. ${remedy}.`;
  }
  const explanation = explainMediaBusCode(name) ?? explainRawName(name);
  if (explanation) return explanation;

  const unsupported = owner ? `is not a supported format among ${owner}'s names.` : 'is not a supported format.';
  const unprefixed = owner && unanimousMeaning(meaningsOf(name));
  if (unprefixed?.format) return `${unsupported} With no prefix, '${name}' is ${describeMeaning(unprefixed)}.`;
  // Names that differ by one letter often differ in channel order or planes, so this must not read as a substitute.
  const similar = similarSpelling(text);
  return similar
    ? `${unsupported} Check the spelling: '${similar}' is a similar name, but its layout may differ.`
    : unsupported;
}
