import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { build } from 'vite';
import { unpackBundledBrowser } from './bundled-browser';
import { needsBundledBrowser } from './stacks';

/** Builds the library as it is published, into a folder of this run's own, so that runs can overlap. */
export default async function setup(project) {
  const { root } = project.config;
  const folder = mkdtempSync(join(tmpdir(), 'v4l2-canvas-test-'));
  const remove = () => rmSync(folder, { recursive: true, force: true });
  const outDir = join(folder, 'lib');

  async function buildLibrary() {
    await build({ root, mode: 'library', logLevel: 'warn', build: { outDir, emptyOutDir: true } });
  }

  try {
    await buildLibrary();
    project.provide('libraryFolder', outDir);
    project.provide('bundledBrowser', needsBundledBrowser() ? unpackBundledBrowser(join(folder, 'browser')) : {});
  } catch (error) {
    remove();
    throw error;
  }
  project.onTestsRerun(buildLibrary);
  return remove;
}
