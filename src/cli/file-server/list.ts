// Keeps the list of files that `view` may serve: those named on the command line, and those in the named folders.

import { opendir, stat } from 'node:fs/promises';
import { dirname, join, relative, resolve, sep } from 'node:path';
import { fileSource } from '../../readers/file-source.js';
import { describeError, errorCode } from '../../util/system-error.js';

/** The most files that one folder may have. The viewer lists them all in a menu. */
export const MAX_FOLDER_FILES = 10_000;

export interface ListedFile {
  name: string;
  path: string;
  /** Whether the user named this file, as opposed to its folder. Only such a file may be a symbolic link. */
  isExplicit: boolean;
}

/** The files that may be served. The list keeps none of them open. */
export interface ServedFileList {
  /** Reads the folders again, and returns the file names in natural order. */
  refresh(): Promise<readonly string[]>;
  /**
   * Looks up a file by name. Without a name, returns the first path that was given if it is a file, and otherwise the
   * first file in the list.
   */
  find(name?: string): Promise<ListedFile | undefined>;
}

/**
 * Returns a folder's regular files, except hidden ones. A deleted folder counts as empty, because it may be created
 * again.
 */
async function filesIn(folder: string): Promise<string[]> {
  const paths: string[] = [];
  try {
    for await (const entry of await opendir(folder, { bufferSize: 512 })) {
      if (!entry.isFile() || entry.name.startsWith('.')) continue;
      if (paths.length === MAX_FOLDER_FILES) {
        throw new Error(`it has more than ${MAX_FOLDER_FILES} files. Name the files that you want to see instead`);
      }
      paths.push(join(folder, entry.name));
    }
  } catch (error) {
    if (errorCode(error) !== 'ENOENT') throw new Error(`Cannot list ${folder}: ${describeError(error)}.`);
  }
  return paths;
}

/** Returns the deepest folder that contains all of `folders`. */
function commonFolder(folders: string[]): string {
  return folders.reduce((common, folder) => {
    while (relative(common, folder).split(sep)[0] === '..') common = dirname(common);
    return common;
  });
}

/**
 * Lists files and the contents of folders. Each name is a path relative to their common folder, so names are unique.
 */
export async function listFiles(paths: readonly string[]): Promise<ServedFileList> {
  const files = new Set<string>();
  const folders = new Set<string>();
  for (const path of paths) {
    const isFolder = (await stat(path).catch(() => undefined))?.isDirectory();
    // Opening the file throws a descriptive error if it cannot be read.
    if (!isFolder) await (await fileSource(path)).close();
    (isFolder ? folders : files).add(resolve(path));
  }
  const root = commonFolder([...folders, ...[...files].map(dirname)]);
  const nameOf = (path: string) => relative(root, path).replaceAll(sep, '/');
  const first = resolve(paths[0] ?? '');

  let filesByName = new Map<string, ListedFile>();
  let names: string[] = [];
  let previousPaths: string | undefined;
  async function scan(): Promise<string[]> {
    const all = [...files, ...(await Promise.all([...folders].map(filesIn))).flat()];
    const joined = all.join('\0');
    // The viewer polls twice a second, and sorting is the slow part, so an unchanged list is reused.
    if (joined === previousPaths) return names;
    previousPaths = joined;
    const entries = all.map((path) => ({ name: nameOf(path), path, isExplicit: files.has(path) }));
    filesByName = new Map(entries.map((entry) => [entry.name, entry]));
    names = [...filesByName.keys()].sort(new Intl.Collator('en', { numeric: true }).compare);
    return names;
  }

  let scanning: Promise<string[]> | undefined;
  function refresh(): Promise<string[]> {
    scanning ??= scan().finally(() => {
      scanning = undefined;
    });
    return scanning;
  }

  await refresh();
  return {
    refresh,
    async find(name = files.has(first) ? nameOf(first) : undefined) {
      // If a folder can no longer be listed, its previous list stays in use.
      if (name === undefined || !filesByName.has(name)) await refresh().catch(() => {});
      return filesByName.get(name ?? names[0] ?? '');
    },
  };
}
