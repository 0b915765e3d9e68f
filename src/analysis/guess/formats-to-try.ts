// Chooses the formats and packings that the guesser tries, and pairs up the twins among them. Twins are two formats
// that differ only in the order of Cb and Cr, or of red and blue.

import type { Format } from '../../formats/format.js';
import { type PackingOverride, packingOverrideProblem, withPackingOverride } from '../../formats/packing-override.js';
import { OVERRIDES } from '../../formats/packings.js';
import { FORMAT_TABLE } from '../../formats/table.js';
import { memoize, topScoring } from './dump.js';
import { createFormatReader, type FormatReader, hasLinearRows } from './format-reader.js';
import { formatPrior, isWorthGuessing, mayBeRepacked } from './priors.js';

const PACKINGS = Object.keys(OVERRIDES) as PackingOverride[];

const withPackings = (formats: Format[], packings: PackingOverride[]) =>
  formats.flatMap((format) =>
    packings.flatMap((packing) =>
      packingOverrideProblem(format, packing) ? [] : withPackingOverride(format, packing),
    ),
  );

/**
 * Returns readers for the formats, with the most common first and those with a packing override last. If several
 * formats decode to the same picture, only the first is kept.
 */
function distinctReaders(formats: Format[]): FormatReader[] {
  const readers = new Map<string, FormatReader>();
  const preference = (format: Format) => formatPrior(format) - (format.override ? 100 : 0);
  for (const format of topScoring(formats, formats.length, preference)) {
    const reader = createFormatReader(format);
    if (!readers.has(reader.signature)) readers.set(reader.signature, reader);
  }
  return [...readers.values()];
}

/** Returns the readers to try when the pixel format is unknown. If `packing` is given, they all use it. */
export const readersForAnyFormat = memoize((packing: PackingOverride | undefined) => {
  const plain = FORMAT_TABLE.filter((format) => hasLinearRows(format) && isWorthGuessing(format));
  return distinctReaders(
    packing ? withPackings(plain, [packing]) : [...plain, ...withPackings(plain.filter(mayBeRepacked), PACKINGS)],
  );
});

/** Returns the readers to try for a known format: one for each possible packing, unless it already has an override. */
export const readersForFormat = (format: Format) =>
  distinctReaders([format, ...(format.override ? [] : withPackings([format], PACKINGS))]);

/** Maps each reader to its twin, if it has one. The rarer of two twins appears only as a value. */
export function pairTwins(readers: FormatReader[]): Map<FormatReader, FormatReader | undefined> {
  const unpaired = new Map(readers.map((reader) => [reader.signature, reader]));
  const pairs = new Map<FormatReader, FormatReader | undefined>();
  for (const reader of unpaired.values()) {
    unpaired.delete(reader.signature);
    pairs.set(reader, unpaired.get(reader.twinSignature));
    unpaired.delete(reader.twinSignature);
  }
  return pairs;
}
