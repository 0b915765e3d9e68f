// npm run bench:siting -- [--shrink N] [--misses] PNG…
// Subsamples the pictures with FFmpeg at known sitings, and measures how often the siting is detected. A photograph
// that was once a JPEG has a siting of its own, so pictures are first downscaled by a factor of N (default 2).

import { basename } from 'node:path';
import { parseArgs } from 'node:util';
import { findSiting } from '../../src/analysis/findings/detectors/siting';
import { prepareJob } from '../../src/renderer/plan/job';
import { sitedFrames } from './siting-cases';
import { table } from './table';

const { values, positionals } = parseArgs({
  options: { shrink: { type: 'string', default: '2' }, misses: { type: 'boolean' } },
  allowPositionals: true,
});
const outcomes = {};
for (const path of positionals) {
  for (const { method, siting, frame } of sitedFrames(path, Number(values.shrink))) {
    const offered = (chromaSiting) => findSiting(prepareJob({ ...frame, chromaSiting }))?.fix.chromaSiting;
    const found = offered(siting === 'center' ? 'left' : 'center');
    const wrong = [found, offered(siting)].find((result) => result && result !== siting);
    const outcome = wrong ? 'wrong' : found ? 'found' : 'silent';
    outcomes[method] = [...(outcomes[method] ?? []), outcome];
    if (values.misses && outcome !== 'found')
      console.log(`${basename(path)}, ${method}, ${siting}: ${wrong ?? outcome}`);
  }
}
const rows = Object.entries(outcomes).map(([method, all]) => [
  method,
  all.length,
  ...['found', 'silent', 'wrong'].map((outcome) => all.filter((result) => result === outcome).length),
]);
console.log(table('Siting', ['Subsampled as', 'Frames', 'Found', 'Silent', 'Wrong'], rows));
