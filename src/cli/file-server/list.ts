import { opendir, stat } from 'node:fs/promises';
import { dirname, join, relative, resolve, sep } from 'node:path';
import { fileSource } from '../../readers/file-source.js';
import { causeOf, errorCode } from '../../util/system-error.js';

/** The page lists them all in a menu. */
export const MAX_FOLDER_FILES = 10_000;

export interface Listed {
  name: string;
  path: string;
  /** Whether the user gave this very path. Only then may it be a symbolic link. */
  named: boolean;
}

/** The files that may be served. Nothing is held open. */
export interface FileList {
  /** Reads the folders again, and gives the names in order. */
  refresh(): Promise<readonly string[]>;
  /** With no name, the first path that was given, or a folder's first file. */
  find(name?: string): Promise<Listed | undefined>;
}

/** A folder's regular files, but the hidden ones. One that has been removed may be made again, and has none until then. */
async function filesIn(folder: string): Promise<string[]> {
  const paths: string[] = [];
  try {
    for await (const entry of await opendir(folder, { bufferSize: 512 })) {
      if (!entry.isFile() || entry.name.startsWith('.')) continue;
      if (paths.length === MAX_FOLDER_FILES) {
        throw new Error(`it has more than ${MAX_FOLDER_FILES} files. Name the ones to show`);
      }
      paths.push(join(folder, entry.name));
    }
  } catch (error) {
    if (errorCode(error) !== 'ENOENT') throw new Error(`Cannot list ${folder}: ${causeOf(error)}.`);
  }
  return paths;
}

/** The deepest folder that holds them all. */
function commonFolder(folders: string[]): string {
  return folders.reduce((common, folder) => {
    while (relative(common, folder).split(sep)[0] === '..') common = dirname(common);
    return common;
  });
}

/** Lists files and folders. A name is a path from the folder that they share, so no two are the same. */
export async function listFiles(paths: readonly string[]): Promise<FileList> {
  const files = new Set<string>();
  const folders = new Set<string>();
  for (const path of paths) {
    const isFolder = (await stat(path).catch(() => undefined))?.isDirectory();
    // Opening it says what is wrong with it.
    if (!isFolder) await (await fileSource(path)).close();
    (isFolder ? folders : files).add(resolve(path));
  }
  const root = commonFolder([...folders, ...[...files].map(dirname)]);
  const nameOf = (path: string) => relative(root, path).replaceAll(sep, '/');
  const first = resolve(paths[0] ?? '');

  let listed = new Map<string, Listed>();
  let names: string[] = [];
  let found: string | undefined;
  async function fieldLayout(): Promise<string[]> {
    const all = [...files, ...(await Promise.all([...folders].map(filesIn))).flat()];
    const joined = all.join('\0');
    // Pages ask twice a second, and sorting is the slow part.
    if (joined === found) return names;
    found = joined;
    const entries = all.map((path) => ({ name: nameOf(path), path, named: files.has(path) }));
    listed = new Map(entries.map((entry) => [entry.name, entry]));
    names = [...listed.keys()].sort(new Intl.Collator('en', { numeric: true }).compare);
    return names;
  }

  let scanning: Promise<string[]> | undefined;
  function refresh(): Promise<string[]> {
    scanning ??= fieldLayout().finally(() => {
      scanning = undefined;
    });
    return scanning;
  }

  await refresh();
  return {
    refresh,
    async find(name = files.has(first) ? nameOf(first) : undefined) {
      // A folder that cannot be listed any more still has the files that it had.
      if (name === undefined || !listed.has(name)) await refresh().catch(() => {});
      return listed.get(name ?? names[0] ?? '');
    },
  };
}
