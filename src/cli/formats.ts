import { foreignNames } from '../formats/foreign.js';
import { findFormat, formats } from '../formats/lookup.js';
import { prefixedName } from '../formats/meanings.js';
import { formatsNamed } from '../formats/own-names.js';
import { columns } from './terminal.js';

/** The prefixed names of a format, but for those that its row already has. */
const foreignNamesOf = (name: string) =>
  foreignNames()
    .filter((each) => each.format?.info.name === name && formatsNamed(each.name)[0] !== each.format)
    .map(prefixedName)
    .filter(findFormat);

function table(): string {
  const rows = formats.map(({ name, fourcc, family, depth, subsampling, aliases }) => [
    name,
    fourcc ?? '-',
    family,
    String(depth),
    subsampling,
    [...aliases, ...foreignNamesOf(name)].join(' '),
  ]);
  return columns([['Name', 'Fourcc', 'Family', 'Bits', 'Chroma', 'Other names'], ...rows]).join('\n');
}

export function formatsCommand({ json }: { json?: boolean }): void {
  process.stdout.write(`${json ? JSON.stringify(formats, undefined, 2) : table()}\n`);
}
