// Tracks the versions of a served file, so that the viewer never mixes bytes from before and after the file was
// rewritten. A file that only grows, such as a capture in progress, still counts as holding its earlier versions.

import { createHash } from 'node:crypto';
import { type BigIntStats, constants } from 'node:fs';
import { type FileHandle, open } from 'node:fs/promises';
import { setTimeout } from 'node:timers/promises';
import { readAt } from '../../readers/file-source.js';
import type { ListedFile } from './list.js';

/** A file's timestamps advance in ticks of up to 10 ms, so a second write within one tick does not change them. */
const TICK_MS = 20;
/** The number of bytes that are hashed at each end of a version, to tell an append from a rewrite. */
const END_BYTES = 65536;

/** The content of a file at one moment. */
export interface FileVersion {
  etag: string;
  size: number;
  read(offset: number, length: number): Promise<Uint8Array>;
  /** Returns whether everything that has been read so far belongs to this version. */
  isUnchanged(): Promise<boolean>;
}

async function digestOfEnds(file: FileHandle, size: number): Promise<string> {
  const length = Math.min(size, END_BYTES);
  const hash = createHash('sha256');
  for (const offset of [0, size - length]) hash.update(await readAt(file, offset, length));
  return hash.digest('hex').slice(0, 16);
}

const stampOf = ({ ino, size, mtimeNs, ctimeNs }: BigIntStats) => [ino, size, mtimeNs, ctimeNs].join('_');

async function newEtag(file: FileHandle, stats: BigIntStats): Promise<string> {
  // After the tick has passed, any further write changes the ETag.
  if (Math.abs(Date.now() - Number(stats.ctimeMs)) < TICK_MS) await setTimeout(TICK_MS);
  return `"${stampOf(stats)}_${await digestOfEnds(file, Number(stats.size))}"`;
}

/**
 * Returns the version whose ETag is `requestedEtag`, or `undefined` if the file no longer holds it. Without an ETag,
 * returns the current version.
 */
export async function versionOf(file: FileHandle, requestedEtag?: string): Promise<FileVersion | undefined> {
  const opened = await file.stat({ bigint: true });
  const etag = requestedEtag ?? (await newEtag(file, opened));
  const [, stamp, inode, length, endsDigest] = /^"((\d+)_(\d{1,15})_-?\d+_-?\d+)_(\w+)"$/.exec(etag) ?? [];
  const size = Number(length);
  const hasGrown = async (now: BigIntStats) =>
    String(now.ino) === inode && now.size > size && (await digestOfEnds(file, size)) === endsDigest;
  if (stamp !== stampOf(opened) && !(await hasGrown(opened))) return undefined;
  return {
    etag,
    size,
    read: (offset, length) => readAt(file, offset, length),
    async isUnchanged() {
      const now = await file.stat({ bigint: true });
      // The ctime is not compared, because it also changes when another file is renamed over this one, which leaves the
      // open file's bytes intact.
      return (now.mtimeNs === opened.mtimeNs && now.size === opened.size) || hasGrown(now);
    },
  };
}

/** Opens a listed file defensively, because a symbolic link or a pipe may have replaced it since it was listed. */
export async function openListedFile({ path, isExplicit }: ListedFile): Promise<FileHandle> {
  const file = await open(path, constants.O_RDONLY | constants.O_NONBLOCK | (isExplicit ? 0 : constants.O_NOFOLLOW));
  try {
    if ((await file.stat()).isFile()) return file;
    throw new Error('it is not a regular file');
  } catch (error) {
    await file.close();
    throw error;
  }
}
