import { existsSync, mkdirSync, readFileSync, renameSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { inject } from 'vitest';

/**
 * Resolves to a folder that `fill(folder)` has filled. Test files run in processes of their own, so the first to ask does
 * the work and the others wait. Unlike a global setup, this costs nothing in a run that does not ask.
 */
export async function oncePerRun(name, fill) {
  const library = inject('libraryFolder');
  // The library is rebuilt at each rerun of watch mode, and its parent is removed at the end.
  const folder = join(dirname(library), `${name}-${Math.round(statSync(library).mtimeMs)}`);
  const outcome = `${folder}.outcome`;
  if (mkdirSync(folder, { recursive: true })) {
    const failure = await fill(folder).then(() => '', String);
    writeFileSync(`${outcome}.part`, failure);
    renameSync(`${outcome}.part`, outcome);
  }
  while (!existsSync(outcome)) await setTimeout(100);
  const failure = readFileSync(outcome, 'utf8');
  if (failure) throw new Error(failure);
  return folder;
}
