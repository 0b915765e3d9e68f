// Searches the pixel formats by name, fourcc, alias and description. The search includes foreign names: the names that
// other software, such as FFmpeg or GStreamer, gives to a format.

import {
  ambiguityNote,
  type ForeignName,
  foreignNames,
  meaningsOf,
  prefixedName,
  splitPrefix,
} from '../../src/formats/index.js';
import { type FormatInfo, findFormat, formats } from '../../src/index.js';

const namesOf = ({ name, fourcc, aliases }: FormatInfo) =>
  [name, fourcc ?? '', ...aliases].map((name) => name.trim().toLowerCase());

export function describeFormat({ family, subsampling, depth }: FormatInfo): string {
  return [family, subsampling === '4:4:4' && !/yuv|planar/.test(family) ? '' : subsampling, `${depth}-bit`]
    .filter(Boolean)
    .join(' ');
}

export interface FormatMatch {
  format: FormatInfo;
  /** The foreign names that matched the query. */
  foreign: string[];
  /**
   * The value to set when this match is chosen. It is the foreign name if that implies extra settings, as
   * `ffmpeg:yuvj420p` implies full range.
   */
  text: string;
}

/** The most foreign names to list for one format. More would crowd out the format's own description. */
const MAX_FOREIGN_NAMES = 3;

/** Whether a name can mean more than one thing, in which case the first match must not be preselected. */
export const isAmbiguous = (name: string) =>
  findFormat(name) ? ambiguityNote(name) !== undefined : meaningsOf(name).length > 0;

/**
 * Returns the formats that match every word of the query. The format that the library would choose comes first, then
 * formats with that exact foreign name, then formats with a name that starts with the query's first word. A prefix such
 * as `gst:` limits the search to that project's names.
 */
export function searchFormats(query: string): FormatMatch[] {
  const exact = findFormat(query.trim());
  const { owner, name } = splitPrefix(query.trim());
  const words = name.toLowerCase().replace('v4l2_pix_fmt_', '').split(/\s+/).filter(Boolean);
  const [first = ''] = words;
  const matches = (names: string[], format: FormatInfo) => {
    const text = `${names.join(' ')} ${describeFormat(format)}`.toLowerCase();
    return words.every((word) => text.includes(word));
  };
  const isExactName = (meaning: ForeignName) => meaning.name.toLowerCase() === words.join(' ');

  const ranked = formats.flatMap((format) => {
    const matchesNativeName = (!owner || (owner === 'v4l2' && format.v4l2)) && matches(namesOf(format), format);
    const foreign = foreignNames()
      .filter((meaning) => meaning.format?.info === format && (!owner || meaning.owner === owner))
      .filter((meaning) =>
        matchesNativeName
          ? isExactName(meaning) && (format !== exact || meaning.requirement)
          : matches([prefixedName(meaning)], format),
      )
      .sort(
        (a, b) => Number(isExactName(b)) - Number(isExactName(a)) || Number(!b.requirement) - Number(!a.requirement),
      );
    const [best] = foreign;
    if (!matchesNativeName && !best && format !== exact) return [];
    const matchesPrefix = matchesNativeName && namesOf(format).some((formatName) => formatName.startsWith(first));
    return {
      rank: [format === exact, best && isExactName(best), matchesPrefix, matchesNativeName, true].findIndex(Boolean),
      format,
      foreign: foreign
        .slice(0, MAX_FOREIGN_NAMES)
        .map(
          (meaning) =>
            prefixedName(meaning) + (meaning.requirement ? ` (with ${meaning.requirement.description})` : ''),
        ),
      text: best?.requirement && !matchesNativeName ? prefixedName(best) : format.name,
    };
  });
  return ranked.sort((a, b) => a.rank - b.rank);
}
