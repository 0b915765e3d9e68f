import { foreignNames } from '../../formats/foreign.js';
import { findFormat, formats } from '../../formats/lookup.js';
import { prefixed } from '../../formats/meanings.js';
import { formatsNamed } from '../../formats/own-names.js';
import { noteOnName } from '../../formats/rivals.js';
import type { FormatFlags } from './flags.js';
import { columns, warn } from './terminal.js';

/** Says so if a flag's format means something else elsewhere. A driver's text is V4L2's, so it needs no such note. */
export function warnOfNames({ pixelFormat, readAs }: FormatFlags): void {
  warn([...new Set([pixelFormat, readAs])].flatMap((name) => noteOnName(name) ?? []));
}

/** The prefixed names of a format, but for those that its row already has. */
const foreignNamesOf = (name: string) =>
  foreignNames()
    .filter((each) => each.format?.info.name === name && formatsNamed(each.name)[0] !== each.format)
    .map(prefixed)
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
