// Names that are read as one format here, and mean another elsewhere.

import { foreignMeanings } from './foreign.js';
import type { Format } from './format.js';
import { listMeanings } from './meanings.js';
import { formatsNamed } from './own-names.js';

/** Whether two formats differ at most in calling the same bits alpha or padding. */
function drawAlike({ row: a }: Format, { row: b }: Format): boolean {
  return a === b || (a[2] === b[2] && a[3].replace('A', 'X') === b[3].replace('A', 'X') && a[4] === b[4]);
}

/** A note for the user, if `name` has no prefix and others mean something else by it. */
export function ambiguityNote(name: unknown): string | undefined {
  if (typeof name !== 'string') return undefined;
  const [ours, second] = formatsNamed(name);
  if (!ours || second) return undefined;
  const rivals = foreignMeanings(name).filter(
    (rival) =>
      // Whoever spells a name as only the table does, means the table's.
      (name !== ours.info.name || name === rival.name) && !(rival.format && drawAlike(rival.format, ours)),
  );
  if (rivals.length === 0) return undefined;
  const own = ours.info.v4l2 ? ` (v4l2:${ours.info.name})` : '';
  return `'${name}' is read as ${ours.info.name}${own}. Elsewhere it means ${listMeanings(rivals)}.`;
}
