// Warns about names that mean one format in this library and a different one in another project. For example, `rgb8`
// is RGB332 here, as in FFmpeg, but RGB24 in ROS.

import { foreignMeanings } from './foreign-names.js';
import type { Format } from './format.js';
import { listMeanings } from './name-meanings.js';
import { formatsNamed } from './table-names.js';

/** Tests whether two formats are the same, except that one may have alpha where the other has padding. */
function isSameApartFromAlpha(a: Format, b: Format): boolean {
  if (a.row === b.row) return true;
  const [, , subsamplingA, layoutA, packingA] = a.row;
  const [, , subsamplingB, layoutB, packingB] = b.row;
  return (
    subsamplingA === subsamplingB && layoutA.replace('A', 'X') === layoutB.replace('A', 'X') && packingA === packingB
  );
}

/** Returns a warning for the user if `name` has no prefix and another project uses it for a different format. */
export function ambiguityNote(name: unknown): string | undefined {
  if (typeof name !== 'string') return undefined;
  const [format, secondMatch] = formatsNamed(name);
  if (!format || secondMatch) return undefined;
  const conflicts = foreignMeanings(name).filter((foreign) => {
    // A user who types the table's exact spelling means the table's format, unless the other project spells it so too.
    const couldBeMeant = name !== format.info.name || name === foreign.name;
    return couldBeMeant && !(foreign.format && isSameApartFromAlpha(foreign.format, format));
  });
  if (conflicts.length === 0) return undefined;
  const prefixed = format.info.v4l2 ? ` (v4l2:${format.info.name})` : '';
  return `'${name}' is read as ${format.info.name}${prefixed}. Elsewhere it means ${listMeanings(conflicts)}.`;
}
