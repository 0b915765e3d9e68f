import { readFileSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { INSTALL_TIMEOUT, installedPackage, newProject, runTool } from '../support/installed';
import { importEntry, resolveEntry } from './entries';
import { FIRST_RELEASE, SECOND_RELEASE, usePins } from './pins';

const { pin } = usePins(FIRST_RELEASE, 'package');
const second = usePins(SECOND_RELEASE, 'package');
beforeAll(installedPackage, INSTALL_TIMEOUT);

test('package.json offers the same entry points and command', async () => {
  const { type, bin, exports } = JSON.parse(readFileSync(await resolveEntry('v4l2-canvas/package.json'), 'utf8'));
  // Users copy the single file by its path. Where the others lie is private.
  pin('package.json', { type, bin, names: Object.keys(exports), singleFile: exports['./standalone'].default });
});

async function exportsOf(path) {
  const exports = Object.entries(await importEntry(`v4l2-canvas${path}`));
  return Object.fromEntries(exports.map(([name, value]) => [name, typeof value]));
}

test.each(['', '/element', '/puppeteer', '/standalone'])('v4l2-canvas%s keeps its exports', async (path) => {
  pin(`v4l2-canvas${path}`, await exportsOf(path));
});

second.test.each(['', '/element', '/files', '/testing', '/server', '/puppeteer', '/standalone'])(
  "v4l2-canvas%s keeps the second release's exports",
  async (path) => second.pin(`v4l2-canvas${path}`, await exportsOf(path)),
);

/** Type-checks a program from this folder against the installed package, and resolves to the compiler's output. */
async function compile(program, packages, options = {}) {
  const strict = { strict: true, exactOptionalPropertyTypes: true, skipLibCheck: true };
  const compilerOptions = { ...strict, module: 'nodenext', target: 'es2022', noEmit: true, types: [], ...options };
  const files = {
    [program]: readFileSync(new URL(program, import.meta.url)),
    'tsconfig.json': JSON.stringify({ compilerOptions, files: [program] }),
  };
  return runTool(await newProject(files, packages), 'tsc', []);
}

test('a program that uses every released type compiles', async () => {
  expect(await compile('consumer.ts', ['puppeteer-core'])).toBe('');
});

second.test('a program that uses the types that the second release added compiles', async () => {
  const packages = ['puppeteer-core', '@types/node', '@types/react'];
  expect(await compile('second-consumer.tsx', packages, { jsx: 'react-jsx', types: ['node'] })).toBe('');
});
