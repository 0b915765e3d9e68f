import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import puppeteer from 'puppeteer-core';
import { build, preview, runnerImport } from 'vite';
import { compileKernels } from '../../scripts/compile-kernels.js';

export const here = (path) => fileURLToPath(new URL(path, import.meta.url));

export function temporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'v4l2-canvas-bench-'));
  process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Builds a page and serves it on loopback. Cross-origin isolation gives it the browser's finest clock. */
export async function servePage(root, { isolated = true, open = false } = {}) {
  const config = {
    root,
    configFile: false,
    plugins: [compileKernels()],
    logLevel: 'warn',
    build: {
      outDir: temporaryFolder(),
      emptyOutDir: true,
      minify: false,
      rolldownOptions: { output: { codeSplitting: false } },
    },
  };
  await build(config);
  const headers = isolated
    ? { 'cross-origin-opener-policy': 'same-origin', 'cross-origin-embedder-policy': 'require-corp' }
    : {};
  const server = await preview({ ...config, preview: { host: '127.0.0.1', port: 0, headers, open } });
  return { url: server.resolvedUrls.local[0], close: () => server.close() };
}

const chromiumArgs = (args, stack) => [
  // Beside llvmpipe's WebGL, WebGPU would still be SwiftShader's.
  ...args.filter((arg) => stack === 'swiftshader' || !arg.includes('webgpu')),
  '--enable-precise-memory-info',
  '--js-flags=--expose-gc',
];

/** A browser on one of the test suite's stacks. */
export async function launch(stack) {
  process.env.GPU_STACK = stack;
  const { launchOptions, needsBundledBrowser } = (await runnerImport(here('../support/stacks.ts'))).module;
  const { unpackBundledBrowser } = (await runnerImport(here('../support/bundled-browser.ts'))).module;
  const { env, ...bundled } = needsBundledBrowser() ? unpackBundledBrowser(join(temporaryFolder(), 'browser')) : {};
  const options = launchOptions();
  return puppeteer.launch({
    ...options,
    ...bundled,
    args: options.args && chromiumArgs(options.args, stack),
    env: { ...process.env, ...env, LIBGL_ALWAYS_SOFTWARE: '1' },
    defaultViewport: { width: 1280, height: 720 },
    protocolTimeout: 0,
    // Inspecting the network slows a WebSocket several times over.
    networkEnabled: false,
  });
}
