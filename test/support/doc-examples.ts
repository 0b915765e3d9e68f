import { readdirSync, readFileSync } from 'node:fs';

const docs = new URL('../../docs/', import.meta.url);
export const docPages = [
  '../README.md',
  '../CONTRIBUTING.md',
  ...readdirSync(docs).filter((name) => name.endsWith('.md')),
];

/** Every block of JavaScript or TypeScript in a page of `docs`, with the heading that it is under. */
export function examplesIn(page) {
  let heading = '';
  const parts = readFileSync(new URL(page, docs), 'utf8').matchAll(/^#+ (.*)$|^```(\w*)\n([\s\S]*?)^```/gm);
  return [...parts].flatMap(([, title, language, code]) => {
    heading = title ?? heading;
    return /^[jt]sx?$/.test(language ?? '') ? [{ heading, language, code }] : [];
  });
}

/** The text of one, so that a test runs what users will paste. */
export function example(page, heading, nth = 0) {
  const found = examplesIn(page).filter((each) => each.heading === heading)[nth];
  if (!found) throw new Error(`docs/${page} has no example ${nth} under "${heading}".`);
  return found.code;
}
