import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { build } from 'vite';
import { unpackBundledBrowser } from './bundled-browser';
import { needsBundledBrowser } from './stacks';

/**
 * Builds the library as it is published. Each run has its own temporary folder, so that runs can overlap. Vitest calls this
 * once for each project, one after another. The first call does the work, and provides the result to all projects.
 */
export default async function setup({ vitest }) {
  const rootProject = vitest.getRootProject();
  if (rootProject.getProvidedContext().libraryFolder) return undefined;

  const folder = mkdtempSync(join(tmpdir(), 'v4l2-canvas-test-'));
  const remove = () => rmSync(folder, { recursive: true, force: true });
  const outDir = join(folder, 'lib');

  async function buildLibrary() {
    await build({ root: vitest.config.root, mode: 'library', logLevel: 'warn', build: { outDir, emptyOutDir: true } });
  }

  try {
    await buildLibrary();
    rootProject.provide('libraryFolder', outDir);
    rootProject.provide('bundledBrowser', needsBundledBrowser() ? unpackBundledBrowser(join(folder, 'browser')) : {});
  } catch (error) {
    remove();
    throw error;
  }
  rootProject.onTestsRerun(buildLibrary);
  return remove;
}
