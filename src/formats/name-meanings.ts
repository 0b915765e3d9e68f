// Lists the formats that a name can refer to, with or without a prefix such as `ffmpeg:`, and describes them for
// messages. One name can have several meanings, because projects use the same names for different layouts.

import { type ForeignName, foreignMeanings, type NameOwner, OWNERS } from './foreign-names.js';
import { formatsNamed, normalizeFormatName, TABLE_NAMES, V4L2_NAMES } from './table-names.js';

/** The prefixes that are accepted in addition to `owner:`, in lower case. Most are those of C constants. */
const OTHER_PREFIXES: Record<string, NameOwner> = {
  'drm:': 'libcamera',
  drm_format_: 'libcamera',
  av_pix_fmt_: 'ffmpeg',
  gst_video_format_: 'gst',
};

/**
 * Splits text such as `ffmpeg:rgb24` into a prefix and a name. `prefix` is empty if there is none, and `owner` is
 * `undefined` if the prefix is missing or unknown.
 */
export function splitPrefix(text: string): { prefix: string; owner: NameOwner | undefined; name: string } {
  const prefix = /^(\w+:|(drm|gst_video)_format_|av_pix_fmt_)?/i.exec(text)?.[0].toLowerCase() ?? '';
  const owner = OWNERS.find((candidate) => `${candidate}:` === prefix) ?? OTHER_PREFIXES[prefix];
  return { prefix, owner, name: text.slice(prefix.length) };
}

/**
 * Returns every meaning of a name. If the format table has the name, foreign meanings are left out, unless a prefix
 * asks for them.
 */
export function meaningsOf(text: string): readonly ForeignName[] {
  const { prefix, owner, name } = splitPrefix(text);
  const tableFormats =
    !prefix || owner === 'v4l2' ? formatsNamed(normalizeFormatName(name), prefix ? V4L2_NAMES : TABLE_NAMES) : [];
  if (tableFormats.length === 0) {
    // A short fourcc, such as DRM's R8, is padded with spaces.
    return foreignMeanings(name.trimEnd()).filter((meaning) => !prefix || meaning.owner === owner);
  }
  return tableFormats.map(
    (format): ForeignName => ({ owner: 'v4l2', name: format.info.fourcc ?? name, format, requirement: undefined }),
  );
}

/** Returns the first meaning if all of them have the same format and requirement, and otherwise `undefined`. */
export function unanimousMeaning(meanings: readonly ForeignName[]): ForeignName | undefined {
  const [first] = meanings;
  const allAgree = meanings.every(
    (meaning) => meaning.format === first?.format && meaning.requirement === first?.requirement,
  );
  return allAgree ? first : undefined;
}

export const prefixedName = ({ owner, name }: ForeignName) => `${owner}:${name}`;

/** Describes one meaning for a message, as in "YUV420 with quantization 'full'". */
export function describeMeaning({ format, requirement }: ForeignName): string {
  if (!format) return 'a layout that is not supported';
  return requirement ? `${format.info.name} with ${requirement.description}` : format.info.name;
}

/** Describes several meanings for a message, as in "BGR24 (libcamera:RGB888) or RGB24 (android:RGB888)". */
export function listMeanings(meanings: readonly ForeignName[]): string {
  const namesFor = (description: string) =>
    meanings.filter((meaning) => describeMeaning(meaning) === description).map(prefixedName);
  return [...new Set(meanings.map(describeMeaning))]
    .map((description) => `${description} (${namesFor(description).join(', ')})`)
    .join(' or ');
}
