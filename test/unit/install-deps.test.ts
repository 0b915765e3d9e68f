import { spawnSync } from 'node:child_process';
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { userEnv } from '../support/run';

const { deps } = JSON.parse(readFileSync(new URL('../../package.json', import.meta.url), 'utf8')).scripts;

const STAND_IN = `#!/bin/sh
echo "npm $*"
mkdir -p node_modules/tool && echo {} > node_modules/tool/package.json
[ "$OUTCOME" = cut ] && kill -KILL $PPID $$
echo {} > node_modules/.package-lock.json
[ "$OUTCOME" = fail ] && echo 'npm error code ENOSPC' >&2 && exit 7
exit 0
`;

/** A clone with nothing installed, in which `npm` is the stand-in. */
function newClone() {
  const cwd = mkdtempSync(join(tmpdir(), 'v4l2-canvas-deps-'));
  onTestFinished(() => rmSync(cwd, { recursive: true }));
  cpSync(new URL('../../scripts', import.meta.url), join(cwd, 'scripts'), { recursive: true });
  writeFileSync(join(cwd, 'package.json'), '{ "type": "module", "devDependencies": { "tool": "1" } }');
  writeFileSync(join(cwd, 'npm'), STAND_IN, { mode: 0o755 });
  const env = { ...userEnv, PATH: cwd + delimiter + process.env.PATH };
  return { cwd, run: (OUTCOME) => spawnSync(deps, { cwd, shell: true, encoding: 'utf8', env: { ...env, OUTCOME } }) };
}

const onPosix = test.skipIf(process.platform === 'win32');
const INSTALLS = { status: 0, stdout: '', stderr: expect.stringMatching(/^Installing.*\nnpm ci /) };

onPosix('the first run says on standard error that it installs, and the next says nothing', () => {
  const { run } = newClone();
  const first = run();
  expect(first).toMatchObject(INSTALLS);
  expect(first.stderr).toMatch(/--include=dev --ignore-scripts --no-dry-run .*--loglevel=warn/);
  expect(run()).toMatchObject({ status: 0, stdout: '', stderr: '' });
});

onPosix('a failure gives its cause and status, and is tried again', () => {
  const { run } = newClone();
  const stderr = expect.stringMatching(/ENOSPC\n.*could not be installed: npm exited with 7/);
  expect(run('fail')).toMatchObject({ status: 7, stdout: '', stderr });
  expect(run()).toMatchObject(INSTALLS);
});

onPosix('an install that was cut short is done again', () => {
  const { run } = newClone();
  expect(run('cut').status).not.toBe(0);
  expect(run()).toMatchObject(INSTALLS);
});

onPosix('an install without the development dependencies does not count', () => {
  const { cwd, run } = newClone();
  run();
  rmSync(join(cwd, 'node_modules/tool'), { recursive: true });
  expect(run()).toMatchObject(INSTALLS);
});
