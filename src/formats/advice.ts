// What to say of a name that gives no format.

import { foreignNames, OWNERS } from './foreign.js';
import { describeMeaning, listMeanings, meaningsOf, splitPrefix, unanimousMeaning } from './meanings.js';
import { formatsNamed, normalizeFormatName, OWN_NAMES, V4L2_NAMES } from './own-names.js';

const COMPRESSED =
  /^(M?JPE?G|[PJ]JPG|JPGL|MPEG|MPG[124]|H26[1345]|AVC1|M264|HEVC|VP[89]0?|AV(1|01|1F)|S26[45]|VP[89]F|S?FWHT?|XVID|VC1[GL]|DVSD)$/i;

/** Letters to add, drop, change or swap to turn `a` into `b`. */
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

/** The known name that this is a slip for: one letter off, or two in a long name whose numbers are right. */
function slipFor(text: string): string | undefined {
  const { prefix, owner, name } = splitPrefix(text);
  const plain = (each: string) => each.toLowerCase().replace(/[-_ ]/g, '');
  const digits = (each: string) => each.replace(/\D/g, '');
  const typed = plain(normalizeFormatName(name).slice(0, 40));
  const own = (owner === 'v4l2' ? V4L2_NAMES : owner ? [] : OWN_NAMES).map(([known]) => known);
  const foreign = foreignNames().filter((each) => each.format && (!owner || each.owner === owner));
  const known = [...own, ...foreign.map((each) => each.name)];
  const most = typed.length < 4 ? 0 : typed.length < 9 ? 1 : 2;
  for (let distance = 0; distance <= most; distance++) {
    const near = known.filter(
      (each) => editDistance(typed, plain(each)) === distance && (distance < 2 || digits(each) === digits(typed)),
    );
    // The first letter is the least often wrong.
    const best = near.find((each) => plain(each)[0] === typed[0]) ?? near[0];
    if (best) return prefix + best;
  }
  return undefined;
}

const namesOf = (names: string[]) => names.flatMap((name) => formatsNamed(name).map(({ info }) => info.name));

/** For names that say what is sent or sensed, and not how it is stored. */
function withoutLayout(name: string): string | undefined {
  const [, sent] = /^(?:MEDIA_BUS_FMT_)?(\w+?)_\dX\d/i.exec(name) ?? [];
  if (sent) {
    const stored = namesOf(/888$/.test(sent) ? ['RGB24', 'BGR24'] : [sent, `${sent}P`, sent.replace(/8$/, '')]);
    const candidates = stored.length > 0 ? `It is usually stored as ${stored.join(' or ')}` : 'Ask the video node';
    return `is a media bus code, which names no layout in memory. ${candidates}: see v4l2-ctl --get-fmt-video.`;
  }
  const [raw, bits = '16'] = /^RAW_?(?:(8|1[0246])|SENSOR)$/i.exec(name) ?? [];
  if (!raw) return undefined;
  const [bayer, grey] = ['SRGGB', 'Y'].map((start) => namesOf([start + bits, `${start + bits}P`]).join(' or '));
  const packed = bayer?.endsWith('P') ? " P is MIPI's packing, which Android uses." : '';
  return `names no Bayer pattern. Give the sensor's, as in ${bayer}, or ${grey} for grey.${packed}`;
}

/** The rest of a sentence that starts with the name. */
export function adviceOn(text: string | undefined): string {
  if (!text?.trim()) return "is not a format. Give a name such as 'NV12', or a fourcc.";
  const { prefix, owner, name } = splitPrefix(text);
  if (prefix && !owner) return `has an unknown prefix. The prefixes are ${OWNERS.join(':, ')}: and drm:.`;
  if (COMPRESSED.test(normalizeFormatName(name))) {
    return 'is compressed, and only raw formats can be drawn. Decode it first, or set the device to one such as YUYV.';
  }
  const meanings = meaningsOf(text);
  const only = unanimousMeaning(meanings);
  if (only?.format) return `is ${describeMeaning(only)}: set both.`;
  if (only) return `is ${listMeanings(meanings)}.`;
  if (meanings[0]) {
    const tell = meanings[0].owner === 'v4l2' ? 'letter case tells them apart' : 'say which';
    return `could be ${listMeanings(meanings)}: ${tell}.`;
  }
  const vague = withoutLayout(name);
  if (vague) return vague;

  const refusal = owner ? `is not a supported format among ${owner}'s names.` : 'is not a supported format.';
  const bare = owner && unanimousMeaning(meaningsOf(name));
  if (bare?.format) return `${refusal} With no prefix, '${name}' is ${describeMeaning(bare)}.`;
  const slip = slipFor(text);
  if (!slip) return refusal;
  const meant = unanimousMeaning(meaningsOf(slip))?.format?.info.name ?? slip;
  return `${refusal} The nearest is '${slip}'${meant === slip ? '' : ` (${meant})`}.`;
}
