// Compares what the package does with what each release did. Only record.sh writes the fixtures: if a test here fails, a
// program written for a release has broken, and it is the code that must change.

import { readFileSync, writeFileSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { afterAll, expect, test } from 'vitest';

export const FIRST_RELEASE = 'f0b9ede';
export const SECOND_RELEASE = '9bbf0a4';

/** The commits of the releases, oldest first. Each has a folder in fixtures/ for what it added. */
const RELEASES = [FIRST_RELEASE, SECOND_RELEASE];

/** record.sh sets this variable. Without it, the tests run on the working tree, which must honour every release. */
const releaseUnderTest = process.env.RELEASE_UNDER_TEST ?? RELEASES.at(-1);
if (!RELEASES.includes(releaseUnderTest)) throw new Error(`${releaseUnderTest} is not a release listed in pins.ts.`);

expect.extend({
  withinOneCode(actual, expected) {
    const [got, wanted] = [actual, expected].map((hex) => Buffer.from(String(hex).replaceAll(' ', ''), 'hex'));
    const pass = got.length === wanted.length && got.every((code, i) => Math.abs(code - wanted[i]) <= 1);
    return { pass, message: () => `${actual} is not within 1 code of ${expected}` };
  },
});

/** Any object may gain keys, and these lists members. Rounding may move `pixels`. All else is exact. */
function loosen(key, value) {
  if (key === 'pixels') return expect.withinOneCode(value);
  return ['names', 'aliases', 'spellings'].includes(key) ? expect.arrayContaining(value) : value;
}

/** Call at the top level of a test file, once for each release. Each line of a fixture is a label, a tab and JSON. */
export function usePins(release, name) {
  const recording = Boolean(process.env.RECORD_RELEASE) && release === releaseUnderTest;
  const isLaterRelease = RELEASES.indexOf(release) > RELEASES.indexOf(releaseUnderTest);
  const file = new URL(`fixtures/${release}/${name}.txt`, import.meta.url);
  const lines = recording || isLaterRelease ? [] : readFileSync(file, 'utf8').trim().split(/\r?\n/);
  const rows = new Map(lines.map((line) => line.split('\t')));
  if (recording) afterAll(() => writeFileSync(file, [...rows].map((row) => `${row.join('\t')}\n`).join('')));

  /** What the release had in the place of `value`. */
  function released(label, value, reviver) {
    if (recording) rows.set(label, JSON.stringify(value));
    if (!rows.has(label)) throw new Error(`"${label}" has not been recorded from the release.`);
    return JSON.parse(rows.get(label), reviver);
  }

  return {
    /** Declares a test of this release. It is skipped while record.sh runs an earlier release, which lacks the feature. */
    test: test.skipIf(isLaterRelease),
    released,
    pin: (label, value) => expect.soft({ value }, label).toMatchObject({ value: released(label, value, loosen) }),

    /** For a page, which takes its time. Only recording waits `settleMs`, having nothing to wait for. */
    async pinSettled(label, read, settleMs = 400) {
      const wanted = released(label, recording && (await setTimeout(settleMs).then(read)), loosen);
      await expect.poll(read, { message: label, timeout: 20_000, interval: 10 }).toMatchObject(wanted);
    },

    /** For a file whose labels come from the package: each of the release's must still be there. */
    pinAll(values) {
      for (const label of recording ? Object.keys(values) : rows.keys()) {
        expect.soft(values[label], label).toMatchObject(released(label, values[label], loosen));
      }
    },
  };
}
