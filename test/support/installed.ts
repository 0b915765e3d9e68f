import { cpSync, existsSync, mkdirSync, mkdtempSync, readdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { oncePerRun } from './once-per-run';
import { run } from './run';

export const checkout = fileURLToPath(new URL('../..', import.meta.url));

/** For a hook or test that installs: a build on a busy machine, perhaps with a cold npm cache. */
export const INSTALL_TIMEOUT = 300_000;

export const NPM_INSTALL = ['install', '--prefer-offline', '--no-audit', '--no-fund'];

/** Copies what a commit of the whole working tree would hold, so that builds leave the checkout alone. */
export async function copyWorkingTree(folder) {
  const files = await run(checkout, 'git', ['ls-files', '-z', '--cached', '--others', '--exclude-standard']);
  for (const file of files.split('\0')) {
    if (file && existsSync(join(checkout, file))) cpSync(join(checkout, file), join(folder, file));
  }
}

/** Makes `folder` an ES module project with these files. */
export function writeProject(folder, files = {}) {
  mkdirSync(folder, { recursive: true });
  const all = { 'package.json': '{ "private": true, "type": "module" }', ...files };
  for (const [name, text] of Object.entries(all)) writeFileSync(join(folder, name), text);
  return folder;
}

/**
 * The package as a user has it, from `npm pack` and `npm install`, made once per run. `project` has nothing else installed,
 * and `packageFolder` is in its node_modules. Tests share them, so one that writes files takes a {@link newProject}.
 */
export async function installedPackage() {
  const folder = await oncePerRun('installed', async (folder) => {
    const source = join(folder, 'source');
    await copyWorkingTree(source);
    symlinkSync(join(checkout, 'node_modules'), join(source, 'node_modules'), 'junction');
    await run(source, 'npm', ['pack', '--ignore-scripts=false', '--pack-destination', folder]);
    await run(writeProject(join(folder, 'project')), 'npm', [...NPM_INSTALL, '--ignore-scripts', tarballIn(folder)]);
  });
  const project = join(folder, 'project');
  return { tarball: tarballIn(folder), project, packageFolder: join(project, 'node_modules/v4l2-canvas') };
}

function tarballIn(folder) {
  const name = readdirSync(folder).find((file) => file.endsWith('.tgz'));
  return join(folder, name);
}

/** A project of the caller's own, with these files, the installed package, and links to `packages` of the checkout's. */
export async function newProject(files, packages = []) {
  const { project } = await installedPackage();
  const folder = writeProject(mkdtempSync(`${project}-`), files);
  cpSync(join(project, 'node_modules'), join(folder, 'node_modules'), { recursive: true, verbatimSymlinks: true });
  for (const name of packages) {
    const link = join(folder, 'node_modules', name);
    mkdirSync(dirname(link), { recursive: true });
    symlinkSync(join(checkout, 'node_modules', name), link, 'junction');
  }
  return folder;
}

/** Runs one of the checkout's development tools in another folder. */
export const runTool = (cwd, name, args, options) => run(cwd, join(checkout, 'node_modules/.bin', name), args, options);
