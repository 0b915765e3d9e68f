// npm run bench:findings -- [--misses] [--correct N] [PNG…]
// Counts the false alarms and the faults that are fixed, in dumps made from the given photographs, or by default in the
// vivid driver's captures. With --correct, it counts the false alarms in N generated clips of each test pattern.

import { basename } from 'node:path';
import { parseArgs } from 'node:util';
import { analyzeFile, applyFixes, hasFix, isLayoutFinding } from '../../src/analysis/findings/index';
import { bytesSource } from '../../src/readers/byte-source';
import { openClip } from '../../src/readers/clip';
import { convert } from '../../src/renderer/backends/cpu/convert';
import { correctClip, PATTERNS } from '../cases/correct-frames';
import { captures, vividFile, vividFrame } from '../support/vivid';
import { faultsIn, readPhoto } from './findings-cases';

/** Yields each capture with the driver's format. A padded capture is also yielded without its stride. */
function* driverCases() {
  for (const folder of ['bars', 'detail', 'padded', 'colour', 'fields', 'stream']) {
    for (const { file, container } of captures(folder)) {
      if (container !== 'raw') continue;
      const { data, ...declared } = vividFrame(file);
      const name = file;
      const bytes = vividFile(file);
      yield { set: 'sound', name, bytes, declared };
      if (folder === 'padded')
        yield { set: 'stride', name, bytes, declared: { ...declared, bytesPerLine: undefined }, truth: declared };
    }
  }
}

function* photoCases(paths) {
  for (const [seed, path] of paths.entries()) {
    yield* faultsIn(basename(path), readPhoto(path), seed);
  }
}

function* patternCases(count) {
  for (const [i, pattern] of Object.keys(PATTERNS).entries())
    for (let n = 0; n < count; n++) yield { set: pattern, ...correctClip(pattern, 1000 * i + 500 + n) };
}

async function lastPicture(source, declared) {
  const clip = await openClip(source, declared);
  return Buffer.from(convert((await clip.frame(clip.frameCount - 1)).frame).data.buffer);
}

const options = { misses: { type: 'boolean' }, correct: { type: 'string' } };
const { values, positionals } = parseArgs({ options, allowPositionals: true });
const capturedCases = positionals.length ? photoCases(positionals) : driverCases();
const table = {};
for (const { set, name, bytes, declared, truth, codes } of values.correct
  ? patternCases(+values.correct)
  : capturedCases) {
  const source = bytesSource(bytes);
  const findings = await analyzeFile(source, declared);
  const layout = findings.filter(isLayoutFinding);
  const color = findings.filter((finding) => !isLayoutFinding(finding) && hasFix(finding));
  const isLayoutRight = truth
    ? (await lastPicture(source, applyFixes(declared, layout)).catch(() => Buffer.of())).equals(
        await lastPicture(source, truth),
      )
    : layout.every(({ code }) => codes?.includes(code));
  const isFound = (codes ?? []).every((code) => findings.some((finding) => finding.code === code));
  const counts =
    truth || codes
      ? { files: true, fixed: isLayoutRight && isFound, sure: isLayoutRight && isFound && findings[0]?.sure === true }
      : {
          files: true,
          'layout alarms': !isLayoutRight,
          'colour alarms': color.length > 0,
          'sure ones': findings.some(({ sure }) => sure),
          'sure layout or range': findings.some(
            (each) => each.sure && (isLayoutFinding(each) || each.code === 'range'),
          ),
        };
  table[set] ??= {};
  for (const key in counts) table[set][key] = (table[set][key] ?? 0) + counts[key];
  if (values.misses && (truth || codes ? !counts.fixed : findings.length > 0))
    console.log(
      `${set}, ${name}: ${JSON.stringify(truth ?? declared)} gave ${JSON.stringify(findings.map(({ fix }) => fix))}`,
    );
}
console.table(table);
