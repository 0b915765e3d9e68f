import { existsSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { docPages } from '../support/doc-examples';

const docs = new URL('../../docs/', import.meta.url);

const anchorsIn = (url) =>
  [...readFileSync(url, 'utf8').matchAll(/^#+ (.*)/gm)].map(
    ([, title]) =>
      `#${title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-')}`,
  );

test.each(docPages)('every link in %s leads somewhere', (name) => {
  const page = new URL(name, docs);
  const links = [...readFileSync(page, 'utf8').matchAll(/\]\(([^):]+)\)/g)].map(([, link]) => new URL(link, page));
  const broken = links.filter((url) => !existsSync(url) || (url.hash && !anchorsIn(url).includes(url.hash)));
  expect(broken.map(String)).toEqual([]);
});
