import { constants, createReadStream, fstatSync, openSync, type Stats, statSync } from 'node:fs';
import { Socket } from 'node:net';
import { resolve } from 'node:path';
import type { Readable } from 'node:stream';
import { causeOf } from '../util/system-error.js';

function statOf(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}

const descriptorOf = (path: string) => /^\/(?:dev|proc\/self)\/fd\/(\d+)$/.exec(resolve(path))?.[1];

/** What a path on the command line names. A device need not exist: `v4l2-ctl` is what opens it. */
export function pathKind(path: string): 'stdin' | 'pipe' | 'device' | 'file' {
  const full = resolve(path);
  if (path === '-' || full === '/dev/stdin' || descriptorOf(path) === '0') return 'stdin';
  const stats = statOf(full);
  if (descriptorOf(path) || stats?.isFIFO()) return 'pipe';
  if (stats) return stats.isCharacterDevice() ? 'device' : 'file';
  return /^\/dev\/(?!shm\/)/.test(full) ? 'device' : 'file';
}

/** Never blocks, since a thread that waits for a pipe's writer would keep the process alive after Ctrl-C. */
export function openPipe(path: string): Readable {
  try {
    const fd = Number(descriptorOf(path) ?? openSync(path, constants.O_RDONLY | constants.O_NONBLOCK));
    const stats = fstatSync(fd);
    return stats.isFIFO() || stats.isSocket() ? new Socket({ fd, writable: false }) : createReadStream(path, { fd });
  } catch (error) {
    throw new Error(`${path}: ${causeOf(error)}`);
  }
}
