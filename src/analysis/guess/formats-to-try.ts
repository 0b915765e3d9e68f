// Which formats are tried.

import type { Format } from '../../formats/format.js';
import { type PackingOverride, packingOverrideProblem, withPackingOverride } from '../../formats/override.js';
import { OVERRIDES } from '../../formats/packings.js';
import { FORMAT_TABLE } from '../../formats/table.js';
import { best, memoize } from './dump.js';
import { createReader, hasRows, type Reader } from './format-reader.js';
import { formatPrior, isGuessed, isRepacked } from './priors.js';

const PACKINGS = Object.keys(OVERRIDES) as PackingOverride[];

const repacked = (formats: Format[], packings: PackingOverride[]) =>
  formats.flatMap((format) =>
    packings.flatMap((one) => (packingOverrideProblem(format, one) ? [] : withPackingOverride(format, one))),
  );

/** The most usual first. Of those that draw the same picture, only the most usual, and a plain one before any other. */
function distinct(formats: Format[]): Reader[] {
  const readers = new Map<string, Reader>();
  for (const format of best(formats, formats.length, (one) => formatPrior(one) - (one.override ? 100 : 0))) {
    const reader = createReader(format);
    if (!readers.has(reader.signature)) readers.set(reader.signature, reader);
  }
  return [...readers.values()];
}

/** For a dump of any format, in this packing if one is known. */
export const allReaders = memoize((packing: PackingOverride | undefined) => {
  const plain = FORMAT_TABLE.filter((format) => hasRows(format) && isGuessed(format));
  return distinct(packing ? repacked(plain, [packing]) : [...plain, ...repacked(plain.filter(isRepacked), PACKINGS)]);
});

/** For a dump of a known format: with each packing that it can have, unless it has been given one. */
export const readersOf = (format: Format) =>
  distinct([format, ...(format.override ? [] : repacked([format], PACKINGS))]);

/** Each reader that is not the rarer of two twins, with that twin. */
export function pairTwins(readers: Reader[]): Map<Reader, Reader | undefined> {
  const rest = new Map(readers.map((reader) => [reader.signature, reader]));
  const pairs = new Map<Reader, Reader | undefined>();
  for (const reader of rest.values()) {
    rest.delete(reader.signature);
    pairs.set(reader, rest.get(reader.twin));
    rest.delete(reader.twin);
  }
  return pairs;
}
