import { formats } from '../../formats/lookup.js';
import { columns } from './terminal.js';

function table(): string {
  const rows = formats.map(({ name, fourcc, family, depth, subsampling, aliases }) => [
    name,
    fourcc ?? '-',
    family,
    String(depth),
    subsampling,
    aliases.join(' '),
  ]);
  return columns([['Name', 'Fourcc', 'Family', 'Bits', 'Chroma', 'Other names'], ...rows]).join('\n');
}

export function formatsCommand({ json }: { json?: boolean }): void {
  process.stdout.write(`${json ? JSON.stringify(formats, undefined, 2) : table()}\n`);
}
