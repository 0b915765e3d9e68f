import { execFileSync, spawnSync } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { brotliDecompressSync } from 'node:zlib';

const archives = new URL('../../node_modules/@sparticuz/chromium/bin/', import.meta.url);

/**
 * Unpacks the Chromium inside @sparticuz/chromium and returns the launch options that select it. The package's own
 * loader is of no use here: it trusts whatever is at /tmp/chromium, and unpacks its libnss3 only on AWS Lambda.
 */
export function unpackBundledBrowser(folder) {
  if (process.platform !== 'linux' || process.arch !== 'x64') {
    throw new Error('The tests need a browser: install Chrome or Chromium, or set PUPPETEER_EXECUTABLE_PATH.');
  }
  const read = (name) => brotliDecompressSync(readFileSync(new URL(name, archives)));
  const untar = (name) => execFileSync('tar', ['-x', '--no-same-owner', '-C', folder], { input: read(name) });

  mkdirSync(folder);
  const executablePath = join(folder, 'chromium');
  writeFileSync(executablePath, read('chromium.br'), { mode: 0o700 });
  untar('swiftshader.tar.br');
  untar('fonts.tar.br');

  // Chromium aborts when it finds no font at all.
  writeFileSync(
    join(folder, 'fonts.conf'),
    `<fontconfig><dir>${folder}/fonts</dir><cachedir>${folder}/cache</cachedir></fontconfig>`,
  );
  const env = { FONTCONFIG_PATH: folder };
  if (spawnSync(executablePath, ['--version']).status !== 0) {
    untar('al2023.tar.br');
    env.LD_LIBRARY_PATH = join(folder, 'lib');
  }
  return { executablePath, headless: 'shell', env };
}
