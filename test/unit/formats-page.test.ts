import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { formatsPage } from '../../scripts/docs/formats-page';
import { formats } from '../../src/index';
import { outsideSources } from '../support/outside-sources';

const path = new URL('../../docs/formats.md', import.meta.url);

test('docs/formats.md is current', () => {
  // This is not a file snapshot, because Vitest would create the page if it were missing, and the test would pass.
  const page = readFileSync(path, 'utf8').replaceAll('\r\n', '\n');
  expect(page, 'run `npm run docs:formats`').toBe(formatsPage(formats));
});

test('every fixture from an independent tool belongs to a format on the page', () => {
  const names = formats.map(({ name }) => name);
  expect(Object.keys(outsideSources).filter((name) => !names.includes(name))).toEqual([]);
});
