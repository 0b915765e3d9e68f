// Finds an installed Chrome or Chromium, and lists the flags that give it WebGPU and WebGL2 without a GPU.

import { accessSync, constants, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, join } from 'node:path';
import type { LaunchOptions } from './types.js';

const SOFTWARE_GPU_FLAGS = [
  '--enable-unsafe-webgpu',
  '--enable-unsafe-swiftshader',
  '--use-webgpu-adapter=swiftshader',
  '--use-angle=swiftshader',
  // Without these two flags, WebGPU offers an adapter, but its device is lost at the first draw to a canvas.
  '--enable-features=Vulkan',
  '--use-vulkan=swiftshader',
];

const NO_BACKGROUND_ACTIVITY_FLAGS = [
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];

/** Joins every folder with every file. The paths are ordered by file first, so an earlier file is preferred. */
function joinAll(folders: readonly (string | undefined)[], files: readonly string[]): string[] {
  return files.flatMap((file) => folders.flatMap((folder) => (folder ? [join(folder, file)] : [])));
}

function browserCandidates(): string[] {
  const { env, platform } = process;
  if (platform === 'win32') {
    return joinAll(
      [env.PROGRAMFILES, env['PROGRAMFILES(X86)'], env.LOCALAPPDATA],
      ['Google/Chrome/Application/chrome.exe', 'Chromium/Application/chrome.exe'],
    );
  }
  if (platform === 'darwin') {
    return joinAll(
      ['/Applications', join(homedir(), 'Applications')],
      ['Google Chrome.app/Contents/MacOS/Google Chrome', 'Chromium.app/Contents/MacOS/Chromium'],
    );
  }
  return joinAll(env.PATH?.split(delimiter) ?? [], [
    'google-chrome-stable',
    'google-chrome',
    'chromium',
    'chromium-browser',
  ]);
}

function isExecutableFile(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** Puppeteer's launch options, with their types narrowed so that Playwright accepts them too. */
export type GpuLaunchOptions = Omit<LaunchOptions, 'headless'> & {
  args: string[];
  executablePath?: string;
  get headless(): boolean;
  set headless(value: boolean | 'shell' | undefined);
};

/**
 * Returns options for `puppeteer.launch()` or Playwright's `chromium.launch()` that make WebGPU and WebGL2 work in a
 * headless browser on a machine with no GPU.
 *
 * `executablePath` is the environment variable `PUPPETEER_EXECUTABLE_PATH` if that is set, and otherwise an installed
 * Chrome or Chromium. If neither exists, `executablePath` is omitted, and the caller must supply it.
 */
export function gpuLaunchOptions(): GpuLaunchOptions {
  const executablePath = process.env.PUPPETEER_EXECUTABLE_PATH || browserCandidates().find(isExecutableFile);
  // Chromium does not start as root with its sandbox enabled. For all other users the sandbox stays on.
  const sandbox = process.getuid?.() === 0 ? ['--no-sandbox'] : [];
  return {
    ...(executablePath && { executablePath }),
    headless: true,
    args: [...SOFTWARE_GPU_FLAGS, ...NO_BACKGROUND_ACTIVITY_FLAGS, ...sandbox],
  };
}
