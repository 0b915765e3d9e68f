import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { installedPackage } from '../support/installed';
import { summary } from './samples';

/** The file that a user's import of `specifier` leads to. */
export const resolveEntry = async (specifier) =>
  createRequire(join((await installedPackage()).project, 'main.js')).resolve(specifier);

export const importEntry = async (specifier) => import(pathToFileURL(await resolveEntry(specifier)).href);

/** An empty page whose globals are `lib`, the installed single file, and `summary`. */
export async function pageWithPackage(browser) {
  const url = browser.serve('/v4l2-canvas.js', readFileSync(await resolveEntry('v4l2-canvas/standalone')));
  const page = await browser.newPage('/', { lib: false });
  await page.evaluate(`load('${url}').then((lib) => void Object.assign(globalThis, { lib, summary: ${summary} }))`);
  return page;
}
