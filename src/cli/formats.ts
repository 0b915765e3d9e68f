// The `formats` subcommand, which lists the supported pixel formats.

import { foreignNames } from '../formats/foreign-names.js';
import { findFormat, formats } from '../formats/lookup.js';
import { prefixedName } from '../formats/name-meanings.js';
import { formatsNamed } from '../formats/table-names.js';
import { alignColumns } from './terminal.js';

/** Returns a format's names in other software, such as `ros:bgr8`, except those that the format table already has. */
const foreignNamesOf = (name: string) =>
  foreignNames()
    .filter((foreign) => foreign.format?.info.name === name && formatsNamed(foreign.name)[0] !== foreign.format)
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
  return alignColumns([['Name', 'Fourcc', 'Family', 'Bits', 'Chroma', 'Other names'], ...rows]).join('\n');
}

export function formatsCommand({ json }: { json?: boolean }): void {
  process.stdout.write(`${json ? JSON.stringify(formats, undefined, 2) : table()}\n`);
}
