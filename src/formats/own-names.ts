// The names in the table.

import type { Format } from './format.js';
import { FORMAT_TABLE } from './table.js';

/** Drops what may be left out: the macro's prefix and a fourcc's trailing spaces. */
export const normalizeFormatName = (name: string) =>
  name.replace(/^V4L2_PIX_FMT_/i, '').replace(/ {1,3}(-BE)?$/i, '$1');

type Names = readonly (readonly [name: string, format: Format])[];

const names: Names = FORMAT_TABLE.map((format) => [format.info.name, format]);
const fourccs: Names = FORMAT_TABLE.flatMap((format) =>
  format.info.fourcc ? [[normalizeFormatName(format.info.fourcc), format]] : [],
);
const aliases: Names = FORMAT_TABLE.flatMap((format) => format.info.aliases.map((alias) => [alias, format] as const));

// V4L2's names come first, so that they win where names collide.
export const OWN_NAMES: Names = [...names, ...fourccs, ...aliases];
export const V4L2_NAMES: Names = [...names.filter(([, { info }]) => info.v4l2), ...fourccs];

export const exactlyNamed = (name: string, among = OWN_NAMES) => among.find(([known]) => known === name)?.[1];

/** The format with just this name, or else all that have it in another letter case. */
export function formatsNamed(name: string, among = OWN_NAMES): Format[] {
  const exact = exactlyNamed(name, among);
  if (exact) return [exact];
  const lower = name.toLowerCase();
  return [...new Set(among.filter(([known]) => known.toLowerCase() === lower).map(([, format]) => format))];
}
