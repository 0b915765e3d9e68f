// npm run bench:guess -- [--misses] [--each N] [--sets REGEX] [FILES…]
// Measures how often the guesser is right on FILES, or by default on the vivid driver's captures. With --each, a PNG is
// tried in only N formats of each set, and the next PNG in the next N.

import { parseArgs } from 'node:util';
import { guessFormats } from '../../src/analysis/guess/guess';
import { frameLayout } from '../../src/formats/layout';
import { convert } from '../../src/renderer/backends/cpu/convert';
import { driverCases, fileCases } from './guess-cases';

const stride = (format) => frameLayout(format).planes[0].bytesPerLine;
const label = (format) =>
  `${[format.pixelFormat, format.packing ?? []].flat().join(':')} ${format.width}×${format.height}/${stride(format)}`;
const sameShape = (a, b) => a.width === b.width && a.height === b.height && stride(a) === stride(b);

/** A guess counts as right only if its first frame converts to exactly the pixels that the true format gives. */
function samePicture(guess, truth, data) {
  if (!sameShape(guess, truth)) return false;
  if (label(guess) === label(truth) && frameLayout(guess).size === frameLayout(truth).size) return true;
  const [a, b] = [guess, truth].map((format) => convert({ ...format, data }).data);
  return Buffer.compare(new Uint8Array(a.buffer), new Uint8Array(b.buffer)) === 0;
}

const { values, positionals } = parseArgs({
  options: {
    misses: { type: 'boolean' },
    each: { type: 'string', default: '99' },
    sets: { type: 'string', default: '' },
  },
  allowPositionals: true,
});
const cases = positionals.length ? positionals.flatMap((path, i) => fileCases(path, +values.each, i)) : driverCases();
const table = {};
const all = {};
const times = [];
for (const { set, name, truth, bytes } of cases.filter(({ set }) => set.match(values.sets))) {
  const data = bytes();
  const before = process.cpuUsage();
  const guesses = await guessFormats({ size: data.length, read: async (at, length) => data.subarray(at, at + length) });
  times.push(process.cpuUsage(before).user / 1000);

  const formats = guesses.map(({ format }) => format);
  const place = formats.findIndex((format) => samePicture(format, truth, data));
  const counts = {
    files: true,
    first: place === 0,
    listed: place >= 0,
    'first, but doubted': place === 0 && !guesses[0].isPicture,
    'size first': formats.length > 0 && sameShape(formats[0], truth),
    'size listed': formats.some((format) => sameShape(format, truth)),
  };
  table[set] ??= {};
  for (const row of [table[set], all]) for (const key in counts) row[key] = (row[key] ?? 0) + counts[key];
  if (values.misses && place !== 0) {
    const position = place < 0 ? 'unlisted' : `no. ${place + 1}`;
    console.log(`${name}: ${label(truth)} is ${position}; got ${formats.slice(0, 2).map(label)}`);
  }
}
console.table({ ...table, all });
const mean = times.reduce((sum, time) => sum + time, 0) / times.length;
console.log(`CPU time of a guess: mean ${Math.round(mean)} ms, slowest ${Math.round(Math.max(...times))} ms`);
