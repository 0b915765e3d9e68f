import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, dirname, join } from 'node:path';
import { afterEach, expect, onTestFinished, test, vi } from 'vitest';
import { gpuLaunchOptions } from '../../src/testing/puppeteer/launch';

afterEach(() => vi.unstubAllGlobals());

function optionsOn(platform, env, uid = 1000) {
  vi.stubGlobal('process', { ...process, platform, env, getuid: platform === 'win32' ? undefined : () => uid });
  return gpuLaunchOptions();
}

function folderWith(...programs) {
  const folder = mkdtempSync(join(tmpdir(), 'v4l2-canvas-launch-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const program of programs) {
    mkdirSync(dirname(join(folder, program)), { recursive: true });
    writeFileSync(join(folder, program), '', { mode: 0o755 });
  }
  return folder;
}

test('PUPPETEER_EXECUTABLE_PATH wins over an installed browser', () => {
  const env = { PUPPETEER_EXECUTABLE_PATH: '/my/browser', PATH: folderWith('chromium') };
  expect(optionsOn('linux', env).executablePath).toBe('/my/browser');
});

test('on Linux the browser is a program on PATH, not a folder of that name', () => {
  const folders = [folderWith('chromium/readme'), folderWith('chromium')];
  expect(optionsOn('linux', { PATH: folders.join(delimiter) }).executablePath).toBe(join(folders[1], 'chromium'));
});

test("on Windows a user's own install is found", () => {
  const program = 'Google/Chrome/Application/chrome.exe';
  const folder = folderWith(program);
  expect(optionsOn('win32', { LOCALAPPDATA: folder }).executablePath).toBe(join(folder, program));
});

test("with no browser, the options do not overwrite the caller's executablePath", () => {
  expect(optionsOn('linux', { PATH: folderWith() })).not.toHaveProperty('executablePath');
});

test('the sandbox is disabled only for root', () => {
  expect(optionsOn('linux', {}, 0).args).toContain('--no-sandbox');
  expect(optionsOn('linux', {}, 1000).args).not.toContain('--no-sandbox');
  expect(optionsOn('win32', {}).args).not.toContain('--no-sandbox');
});
