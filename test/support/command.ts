import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { buffer, text } from 'node:stream/consumers';
import { beforeAll, onTestFinished } from 'vitest';
import { INSTALL_TIMEOUT, installedPackage } from './installed';
import { userEnv } from './run';

/** A folder with these files, for this test. */
export function folderWith(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'v4l2-canvas-command-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  return folder;
}

/** Unlike `fetch`, this sends any path and any header as they are. It always connects to 127.0.0.1. */
export async function ask(url, path, headers = {}, method = 'GET') {
  const { port } = new URL(url);
  const [response] = await once(
    request({ host: '127.0.0.1', port, path, headers, method, agent: false }).end(),
    'response',
  );
  return { status: response.statusCode, headers: response.headers, body: await buffer(response) };
}

/** Call at the top level of a test file, to run the installed `v4l2-canvas`. Arguments are a list, or split at spaces. */
export function useCommand() {
  let bin = '';
  beforeAll(async () => {
    bin = join((await installedPackage()).project, 'node_modules/.bin/v4l2-canvas');
  }, INSTALL_TIMEOUT);

  function start(cwd, args, env) {
    const child = spawn(bin, Array.isArray(args) ? args : args.split(' '), { cwd, env: { ...userEnv, ...env } });
    onTestFinished(() => void child.kill());
    return { child, stderr: text(child.stderr), status: once(child, 'exit').then(([code]) => code) };
  }

  return {
    start,
    async run(cwd, args, input) {
      const { child, stderr, status } = start(cwd, args);
      child.stdin.end(input);
      return { stdout: await buffer(child.stdout), stderr: await stderr, status: await status };
    },
    /** Starts `view` on a free port, and resolves once it has printed its URL. */
    async view(cwd, args = '', env = undefined) {
      const started = start(cwd, `view --port 0 ${args}`.trim(), env);
      const [line] = await Promise.race([once(started.child.stdout, 'data'), started.stderr.then((error) => [error])]);
      if (!String(line).startsWith('http')) throw new Error(`view failed: ${line}`);
      return { ...started, url: String(line).trim() };
    },
  };
}

/** Noise does use the full range, and the command rightly says so. */
export const withoutRangeFinding = (stderr) => stderr.replace(/^warning: The frame looks full range.*\n/m, '');
