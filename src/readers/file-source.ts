import { type FileHandle, open, stat } from 'node:fs/promises';
import { causeOf } from '../util/system-error.js';
import type { ByteSource } from './byte-source.js';
import { SourceError } from './errors.js';

export interface FileSource extends ByteSource {
  /** Takes back bytes that it gave and that nothing refers to any more, to read as many into. New memory is slow to get and to collect. */
  recycle(bytes: Uint8Array): void;
  close(): Promise<void>;
}

/** Gives fewer bytes only where the file ends. */
export async function readAt(
  file: FileHandle,
  offset: number,
  length: number,
  spare?: Uint8Array,
): Promise<Uint8Array> {
  const bytes = spare?.length === length ? spare : new Uint8Array(length);
  for (let filled = 0; filled < length; ) {
    const { bytesRead } = await file.read(bytes, filled, length - filled, offset + filled);
    if (bytesRead === 0) return bytes.subarray(0, filled);
    filled += bytesRead;
  }
  return bytes;
}

/** A file on disk, at the length that it has now. */
export async function fileSource(path: string): Promise<FileSource> {
  function fail(cause: unknown): never {
    throw new SourceError('unreadable', `Cannot read ${path}: ${causeOf(cause)}.`);
  }

  // Before opening it, since opening a pipe waits for its writer.
  const stats = path === '-' ? undefined : await stat(path).catch(fail);
  if (stats?.isDirectory()) fail('it is a folder');
  if (!stats?.isFile()) fail('it is a pipe or a device. Save the frames to a file, as with v4l2-ctl --stream-to');
  const file = await open(path).catch(fail);
  const { size } = stats;
  const spares: Uint8Array[] = [];
  return {
    size,
    read: (offset, length) =>
      readAt(file, offset, Math.max(0, Math.min(length, size - offset)), spares.pop()).catch(fail),
    recycle: (bytes) => void spares.push(bytes),
    close: () => file.close(),
  };
}
