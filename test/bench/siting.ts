// npm run bench:siting -- [--shrink N] [--misses] PNG…: how often the siting that FFmpeg gave those pictures is found.
// A photograph that was once a JPEG has a siting of its own, so pictures are first made 2 times smaller, or N.

import { basename } from 'node:path';
import { parseArgs } from 'node:util';
import { findSiting } from '../../src/analysis/findings/siting';
import { prepareJob } from '../../src/renderer/plan/job';
import { sitedFrames } from './siting-cases';
import { table } from './table';

const { values, positionals } = parseArgs({
  options: { shrink: { type: 'string', default: '2' }, misses: { type: 'boolean' } },
  allowPositionals: true,
});
const outcomes = {};
for (const path of positionals) {
  for (const { way, siting, frame } of sitedFrames(path, Number(values.shrink))) {
    const offered = (chromaSiting) => findSiting(prepareJob({ ...frame, chromaSiting }))?.fix.chromaSiting;
    const found = offered(siting === 'center' ? 'left' : 'center');
    const wrong = [found, offered(siting)].find((each) => each && each !== siting);
    const outcome = wrong ? 'wrong' : found ? 'found' : 'silent';
    outcomes[way] = [...(outcomes[way] ?? []), outcome];
    if (values.misses && outcome !== 'found') console.log(`${basename(path)}, ${way}, ${siting}: ${wrong ?? outcome}`);
  }
}
const rows = Object.entries(outcomes).map(([way, all]) => [
  way,
  all.length,
  ...['found', 'silent', 'wrong'].map((outcome) => all.filter((each) => each === outcome).length),
]);
console.log(table('Siting', ['Subsampled as', 'Frames', 'Found', 'Silent', 'Wrong'], rows));
