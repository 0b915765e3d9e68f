// npm run bench:findings -- [--misses] [PNG…]: false alarms and faults mended in those photographs, or in the driver's captures.

import { basename } from 'node:path';
import { parseArgs } from 'node:util';
import { analyzeFile, applyFixes, isLayoutFinding } from '../../src/analysis/findings/index';
import { bytesSource } from '../../src/readers/byte-source';
import { openClip } from '../../src/readers/clip';
import { convert } from '../../src/renderer/backends/cpu/convert';
import { captures, vividFile, vividFrame } from '../support/vivid';
import { faultsIn, readPhoto } from './findings-cases';

/** Each capture as the driver described it; and if its rows are padded, with no word of that. */
function* driverCases() {
  for (const folder of ['bars', 'detail', 'padded', 'colour', 'fields', 'stream']) {
    for (const { file, container } of captures(folder)) {
      if (container !== 'raw') continue;
      const { data, ...said } = vividFrame(file);
      const [name, bytes] = [file, vividFile(file)];
      yield { set: 'sound', name, bytes, said };
      if (folder === 'padded')
        yield { set: 'stride', name, bytes, said: { ...said, bytesPerLine: undefined }, truth: said };
    }
  }
}

function* photoCases(paths) {
  for (const [seed, path] of paths.entries()) {
    yield* faultsIn(basename(path), readPhoto(path), seed);
  }
}

async function lastPicture(source, said) {
  const clip = await openClip(source, said);
  return Buffer.from(convert((await clip.frame(clip.frameCount - 1)).frame).data.buffer);
}

const { values, positionals } = parseArgs({ options: { misses: { type: 'boolean' } }, allowPositionals: true });
const table = {};
for (const { set, name, bytes, said, truth, codes } of positionals.length ? photoCases(positionals) : driverCases()) {
  const source = bytesSource(bytes);
  const findings = await analyzeFile(source, said);
  const [layout, colour] = [findings.filter(isLayoutFinding), findings.filter((finding) => !isLayoutFinding(finding))];
  const isPlaced = truth
    ? (await lastPicture(source, applyFixes(said, layout)).catch(() => Buffer.of())).equals(
        await lastPicture(source, truth),
      )
    : layout.every(({ code }) => codes?.includes(code));
  const isFound = (codes ?? []).every((code) => findings.some((finding) => finding.code === code));
  const counts =
    truth || codes
      ? { files: true, mended: isPlaced && isFound }
      : {
          files: true,
          'layout alarms': !isPlaced,
          'colour alarms': colour.length > 0,
          'sure ones': colour.some(({ sure }) => sure),
        };
  table[set] ??= {};
  for (const key in counts) table[set][key] = (table[set][key] ?? 0) + counts[key];
  if (values.misses && (truth || codes ? !counts.mended : findings.length > 0))
    console.log(
      `${set}, ${name}: ${JSON.stringify(truth ?? said)} gave ${JSON.stringify(findings.map(({ fix: mend }) => mend))}`,
    );
}
console.table(table);
