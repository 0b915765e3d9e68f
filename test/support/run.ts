import { execFile } from 'node:child_process';

// These would point a child's npm or git at the checkout, or tell its tools that they are under test.
const inherited = /^(npm_(package_|lifecycle_|config_local_prefix)|GIT_|VITEST|NODE_ENV$|NODE_PATH$)/;

/** The environment of a user's shell. */
export const userEnv = Object.fromEntries(Object.entries(process.env).filter(([name]) => !inherited.test(name)));

/** Runs a program to its end and resolves to its standard output. A failure rejects with all that it printed. */
export function run(cwd, program, args, { env, timeout = 280_000 } = {}) {
  return new Promise((resolve, reject) => {
    execFile(program, args, { cwd, env: { ...userEnv, ...env }, timeout }, (error, stdout) => {
      if (error) reject(new Error(`${error.killed ? 'Timed out. ' : ''}${error.message}\n${stdout}`));
      else resolve(stdout);
    });
  });
}
