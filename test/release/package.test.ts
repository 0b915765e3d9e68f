import { readFileSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { INSTALL_TIMEOUT, installedPackage, newProject, runTool } from '../support/installed';
import { importEntry, resolveEntry } from './entries';
import { usePins } from './pins';

const { pin } = usePins('package');
beforeAll(installedPackage, INSTALL_TIMEOUT);

test('package.json offers the same entry points and command', async () => {
  const { type, bin, exports } = JSON.parse(readFileSync(await resolveEntry('v4l2-canvas/package.json'), 'utf8'));
  // Users copy the single file by its path. Where the others lie is private.
  pin('package.json', { type, bin, names: Object.keys(exports), singleFile: exports['./standalone'].default });
});

test.each(['', '/element', '/puppeteer', '/standalone'])('v4l2-canvas%s keeps its exports', async (path) => {
  const exports = Object.entries(await importEntry(`v4l2-canvas${path}`));
  pin(`v4l2-canvas${path}`, Object.fromEntries(exports.map(([name, value]) => [name, typeof value])));
});

test('a program that uses every released type compiles', async () => {
  const strict = { strict: true, exactOptionalPropertyTypes: true, skipLibCheck: true };
  const compilerOptions = { ...strict, module: 'nodenext', target: 'es2022', noEmit: true, types: [] };
  const files = {
    'main.ts': readFileSync(new URL('consumer.ts', import.meta.url)),
    'tsconfig.json': JSON.stringify({ compilerOptions, files: ['main.ts'] }),
  };
  expect(await runTool(await newProject(files, ['puppeteer-core']), 'tsc', [])).toBe('');
});
