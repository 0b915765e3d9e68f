import { createHash } from 'node:crypto';
import { type BigIntStats, constants } from 'node:fs';
import { type FileHandle, open } from 'node:fs/promises';
import { setTimeout } from 'node:timers/promises';
import { readAt } from '../../readers/file-source.js';
import type { Listed } from './list.js';

/** A file's times move in ticks of up to 10 ms, so a second write within one leaves them as they were. */
const TICK_MS = 20;
/** How much of each end tells a file that has been added to from one that has been written again. */
const END_BYTES = 65536;

/** What a file held at one time. */
export interface Version {
  /** An ETag. */
  tag: string;
  size: number;
  read(offset: number, length: number): Promise<Uint8Array>;
  /** Whether all that has been read so far was of this version. */
  isIntact(): Promise<boolean>;
}

async function digestOfEnds(file: FileHandle, size: number): Promise<string> {
  const length = Math.min(size, END_BYTES);
  const hash = createHash('sha256');
  for (const offset of [0, size - length]) hash.update(await readAt(file, offset, length));
  return hash.digest('hex').slice(0, 16);
}

const stampOf = ({ ino, size, mtimeNs, ctimeNs }: BigIntStats) => [ino, size, mtimeNs, ctimeNs].join('_');

async function newTag(file: FileHandle, stats: BigIntStats): Promise<string> {
  // Once the tick is over, any write changes the tag.
  if (Math.abs(Date.now() - Number(stats.ctimeMs)) < TICK_MS) await setTimeout(TICK_MS);
  return `"${stampOf(stats)}_${await digestOfEnds(file, Number(stats.size))}"`;
}

/**
 * The version that `wanted` tags, if the file still holds it; with no tag, the present one. A capture that is being
 * written changes with every frame, so a version lasts for as long as the file only grows.
 */
export async function versionOf(file: FileHandle, wanted?: string): Promise<Version | undefined> {
  const opened = await file.stat({ bigint: true });
  const tag = wanted ?? (await newTag(file, opened));
  const [, stamp, inode, length, ends] = /^"((\d+)_(\d{1,15})_-?\d+_-?\d+)_(\w+)"$/.exec(tag) ?? [];
  const size = Number(length);
  const hasGrown = async (now: BigIntStats) =>
    String(now.ino) === inode && now.size > size && (await digestOfEnds(file, size)) === ends;
  if (stamp !== stampOf(opened) && !(await hasGrown(opened))) return undefined;
  return {
    tag,
    size,
    read: (offset, length) => readAt(file, offset, length),
    async isIntact() {
      const now = await file.stat({ bigint: true });
      // Not its ctime: an open file that another is renamed over keeps its bytes.
      return (now.mtimeNs === opened.mtimeNs && now.size === opened.size) || hasGrown(now);
    },
  };
}

/** Since it was listed, a link or a pipe may have taken its place. */
export async function openListed({ path, named }: Listed): Promise<FileHandle> {
  const file = await open(path, constants.O_RDONLY | constants.O_NONBLOCK | (named ? 0 : constants.O_NOFOLLOW));
  try {
    if ((await file.stat()).isFile()) return file;
    throw new Error('it is not a regular file');
  } catch (error) {
    await file.close();
    throw error;
  }
}
