import { accessSync, constants, statSync } from 'node:fs';
import { homedir } from 'node:os';
import { delimiter, join } from 'node:path';
import type { LaunchOptions } from './types.js';

const SOFTWARE_GPU = [
  '--enable-unsafe-webgpu',
  '--enable-unsafe-swiftshader',
  '--use-webgpu-adapter=swiftshader',
  '--use-angle=swiftshader',
  // Without these two an adapter appears, but its device is lost at the first draw to a canvas.
  '--enable-features=Vulkan',
  '--use-vulkan=swiftshader',
];

const QUIET = [
  '--disable-quic',
  '--no-first-run',
  '--disable-background-networking',
  '--disable-component-update',
  '--disable-sync',
];

/** Every folder joined with every file, the first file's paths first. */
function paths(folders: readonly (string | undefined)[], files: readonly string[]): string[] {
  return files.flatMap((file) => folders.flatMap((folder) => (folder ? [join(folder, file)] : [])));
}

function usualPlaces(): string[] {
  const { env, platform } = process;
  if (platform === 'win32') {
    return paths(
      [env.PROGRAMFILES, env['PROGRAMFILES(X86)'], env.LOCALAPPDATA],
      ['Google/Chrome/Application/chrome.exe', 'Chromium/Application/chrome.exe'],
    );
  }
  if (platform === 'darwin') {
    return paths(
      ['/Applications', join(homedir(), 'Applications')],
      ['Google Chrome.app/Contents/MacOS/Google Chrome', 'Chromium.app/Contents/MacOS/Chromium'],
    );
  }
  return paths(env.PATH?.split(delimiter) ?? [], [
    'google-chrome-stable',
    'google-chrome',
    'chromium',
    'chromium-browser',
  ]);
}

function isProgram(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** Puppeteer's launch options, narrowed to what Playwright takes too. */
export type GpuLaunchOptions = Omit<LaunchOptions, 'headless'> & {
  args: string[];
  executablePath?: string;
  get headless(): boolean;
  set headless(value: boolean | 'shell' | undefined);
};

/**
 * Options for `puppeteer.launch()` or Playwright's `chromium.launch()` under which WebGPU and WebGL2 work headless, on a
 * machine with no GPU.
 *
 * The browser is `PUPPETEER_EXECUTABLE_PATH`, else an installed Chrome or Chromium. If there is neither,
 * `executablePath` is left out for the caller to supply.
 */
export function gpuLaunchOptions(): GpuLaunchOptions {
  const executablePath = process.env.PUPPETEER_EXECUTABLE_PATH || usualPlaces().find(isProgram);
  // Chromium will not start as root with its sandbox on. Everyone else keeps the protection.
  const sandbox = process.getuid?.() === 0 ? ['--no-sandbox'] : [];
  return { ...(executablePath && { executablePath }), headless: true, args: [...SOFTWARE_GPU, ...QUIET, ...sandbox] };
}
