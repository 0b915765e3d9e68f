// All that a name can mean, with a prefix or without.

import { type ForeignName, foreignMeanings, type NameOwner, OWNERS } from './foreign.js';
import { formatsNamed, normalizeFormatName, OWN_NAMES, V4L2_NAMES } from './own-names.js';

const OTHER_PREFIXES: Record<string, NameOwner> = {
  'drm:': 'libcamera',
  drm_format_: 'libcamera',
  av_pix_fmt_: 'ffmpeg',
  gst_video_format_: 'gst',
};

/** A name's prefix, if it has one; whose that is, if it is known; and the rest. */
export function splitPrefix(text: string): { prefix: string; owner: NameOwner | undefined; name: string } {
  const prefix = /^(\w+:|(drm|gst_video)_format_|av_pix_fmt_)?/i.exec(text)?.[0].toLowerCase() ?? '';
  const owner = OWNERS.find((each) => `${each}:` === prefix) ?? OTHER_PREFIXES[prefix];
  return { prefix, owner, name: text.slice(prefix.length) };
}

/** A name in the table hides the foreign ones, unless it has their prefix. */
export function meaningsOf(text: string): readonly ForeignName[] {
  const { prefix, owner, name } = splitPrefix(text);
  const own =
    !prefix || owner === 'v4l2' ? formatsNamed(normalizeFormatName(name), prefix ? V4L2_NAMES : OWN_NAMES) : [];
  if (own.length === 0) return foreignMeanings(name).filter((meaning) => !prefix || meaning.owner === owner);
  return own.map((format) => ({ owner: 'v4l2', name: format.info.fourcc ?? name, format, need: undefined }));
}

/** The meaning that all agree on, if they do. */
export function unanimousMeaning(meanings: readonly ForeignName[]): ForeignName | undefined {
  const [first] = meanings;
  return meanings.every(({ format, need }) => format === first?.format && need === first?.need) ? first : undefined;
}

export const prefixedName = ({ owner, name }: ForeignName) => `${owner}:${name}`;

/** Such as "YUV420 with quantization 'full'". */
export const describeMeaning = ({ format, need }: ForeignName) =>
  format ? `${format.info.name}${need ? ` with ${need.words}` : ''}` : 'a layout that is not supported';

/** Such as "BGR24 (libcamera:RGB888) or RGB24 (android:RGB888)". */
export function listMeanings(meanings: readonly ForeignName[]): string {
  const namesOf = (described: string) =>
    meanings.filter((each) => describeMeaning(each) === described).map(prefixedName);
  return [...new Set(meanings.map(describeMeaning))]
    .map((each) => `${each} (${namesOf(each).join(', ')})`)
    .join(' or ');
}
