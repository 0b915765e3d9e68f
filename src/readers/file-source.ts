// A `ByteSource` for a file on disk. This is the only reader that needs Node.

import { type FileHandle, open, stat } from 'node:fs/promises';
import { describeError } from '../util/system-error.js';
import type { ByteSource } from './byte-source.js';
import { SourceError } from './errors.js';

export interface FileSource extends ByteSource {
  /**
   * Hands back a buffer from `read`, so that a later read of the same length can reuse it. The caller must have no
   * other use for it. Reuse saves the time that allocating and garbage-collecting large buffers takes.
   */
  recycle(bytes: Uint8Array): void;
  close(): Promise<void>;
}

/** Reads `length` bytes, or fewer if the file ends first. `reusable` is read into if it has exactly that length. */
export async function readAt(
  file: FileHandle,
  offset: number,
  length: number,
  reusable?: Uint8Array,
): Promise<Uint8Array> {
  const bytes = reusable?.length === length ? reusable : new Uint8Array(length);
  for (let filled = 0; filled < length; ) {
    const { bytesRead } = await file.read(bytes, filled, length - filled, offset + filled);
    if (bytesRead === 0) return bytes.subarray(0, filled);
    filled += bytesRead;
  }
  return bytes;
}

/** Opens a file on disk. The source's size is fixed at the file's current length. */
export async function fileSource(path: string): Promise<FileSource> {
  function fail(cause: unknown): never {
    throw new SourceError('unreadable', `Cannot read ${path}: ${describeError(cause)}.`);
  }

  // The file's type is checked first, because opening a named pipe blocks until it has a writer.
  const stats = path === '-' ? undefined : await stat(path).catch(fail);
  if (stats?.isDirectory()) fail('it is a folder');
  if (!stats?.isFile()) fail('it is a pipe or a device. Save the frames to a file, as with v4l2-ctl --stream-to');
  const file = await open(path).catch(fail);
  const { size } = stats;
  const recycled: Uint8Array[] = [];
  return {
    size,
    read: (offset, length) =>
      readAt(file, offset, Math.max(0, Math.min(length, size - offset)), recycled.pop()).catch(fail),
    recycle: (bytes) => void recycled.push(bytes),
    close: () => file.close(),
  };
}
