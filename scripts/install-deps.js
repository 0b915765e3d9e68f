// Installs a clone's dependencies unless they are there. It writes only to standard error, for `npm pack --json`.

import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, rmSync } from 'node:fs';

// npm writes this last, so an install that was cut short has none.
const RECEIPT = 'node_modules/.package-lock.json';

// The flags undo what the calling npm hands down: NODE_ENV=production, --dry-run, --global, --json and -s.
const INSTALL = 'npm ci --include=dev --ignore-scripts --no-dry-run --no-global --no-json --loglevel=warn';

function isInstalled() {
  const { dependencies, devDependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
  const names = Object.keys({ ...dependencies, ...devDependencies });
  return existsSync(RECEIPT) && names.every((name) => existsSync(`node_modules/${name}/package.json`));
}

function install() {
  console.error('Installing the dependencies with npm ci. This happens once, and can take a few minutes.');
  rmSync(RECEIPT, { force: true });
  // Through a shell, since npm is a .cmd file on Windows.
  const { status, signal, error } = spawnSync(INSTALL, { shell: true, stdio: ['ignore', 2, 2] });
  if (status === 0) return;
  rmSync(RECEIPT, { force: true });
  const cause = error?.message ?? (signal ? `npm was ended by ${signal}` : `npm exited with ${status}; see above`);
  console.error(`The dependencies could not be installed: ${cause}. The next run will try again.`);
  process.exitCode = status ?? 1;
}

if (!isInstalled()) install();
