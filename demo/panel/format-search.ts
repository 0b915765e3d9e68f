import { type FormatInfo, findFormat, formats } from '../../src/index.js';

const namesOf = ({ name, fourcc, aliases }: FormatInfo) =>
  [name, fourcc ?? '', ...aliases].map((each) => each.trim().toLowerCase());

export function describeFormat({ family, subsampling, depth }: FormatInfo): string {
  return [family, subsampling === '4:4:4' && !/yuv|planar/.test(family) ? '' : subsampling, `${depth}-bit`]
    .filter(Boolean)
    .join(' ');
}

/** The formats that match every word: the one that the library would take first, then those whose names begin so. */
export function searchFormats(query: string): FormatInfo[] {
  const exact = findFormat(query.trim());
  const words = query.toLowerCase().replace('v4l2_pix_fmt_', '').split(/\s+/).filter(Boolean);
  const matches = (format: FormatInfo) => {
    const text = `${namesOf(format).join(' ')} ${describeFormat(format)}`;
    return format === exact || words.every((word) => text.includes(word));
  };
  const rank = (format: FormatInfo) =>
    format === exact ? 0 : namesOf(format).some((name) => name.startsWith(words[0] ?? '')) ? 1 : 2;
  return formats.filter(matches).sort((a, b) => rank(a) - rank(b));
}
