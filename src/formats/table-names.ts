// Looks formats up by the names, fourccs and aliases that the format table itself lists.

import type { Format } from './format.js';
import { FORMAT_TABLE } from './table.js';

/** Removes the optional parts of a name: the `V4L2_PIX_FMT_` prefix, and the spaces that pad a short fourcc. */
export const normalizeFormatName = (name: string) =>
  name.replace(/^V4L2_PIX_FMT_/i, '').replace(/ {1,3}(-BE)?$/i, '$1');

type NameIndex = readonly (readonly [name: string, format: Format])[];

const names: NameIndex = FORMAT_TABLE.map((format) => [format.info.name, format]);
const fourccs: NameIndex = FORMAT_TABLE.flatMap((format) =>
  format.info.fourcc ? [[normalizeFormatName(format.info.fourcc), format]] : [],
);
const aliases: NameIndex = FORMAT_TABLE.flatMap((format) =>
  format.info.aliases.map((alias) => [alias, format] as const),
);

/** Every name in the table. V4L2's names and fourccs come before the aliases, so they win when two are the same. */
export const TABLE_NAMES: NameIndex = [...names, ...fourccs, ...aliases];
/** The names that V4L2 itself defines, which are those that may follow the `v4l2:` prefix. */
export const V4L2_NAMES: NameIndex = [...names.filter(([, { info }]) => info.v4l2), ...fourccs];

export const findExactName = (name: string, index = TABLE_NAMES) =>
  index.find(([candidate]) => candidate === name)?.[1];

/**
 * The fourccs that match only in their own letter case. Each differs only in case from a more common fourcc, which is
 * the one that a spelling such as `nc12` means.
 */
const EXACT_CASE_ONLY = ['Nc12', 'Nc30'];

/** Returns the format that has exactly this name or, if there is none, all formats that match when case is ignored. */
export function formatsNamed(name: string, index = TABLE_NAMES): Format[] {
  const exact = findExactName(name, index);
  if (exact) return [exact];
  const lower = name.toLowerCase();
  const matches = index.filter(([other]) => other.toLowerCase() === lower && !EXACT_CASE_ONLY.includes(other));
  return [...new Set(matches.map(([, format]) => format))];
}
