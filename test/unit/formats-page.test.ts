import { readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { formats } from '../../src/index';
import { formatsPage } from '../support/formats-page';
import { outsideSources } from '../support/outside-sources';

const path = new URL('../../docs/formats.md', import.meta.url);

test('docs/formats.md is current', () => {
  // Not a file snapshot, which Vitest would write unasked if the page were missing.
  if (process.env.npm_lifecycle_event === 'docs:formats') writeFileSync(path, formatsPage(formats));
  const page = readFileSync(path, 'utf8').replaceAll('\r\n', '\n');
  expect(page, 'run `npm run docs:formats`').toBe(formatsPage(formats));
});

test('every outside check is of a format on the page', () => {
  const names = formats.map(({ name }) => name);
  expect(Object.keys(outsideSources).filter((name) => !names.includes(name))).toEqual([]);
});
