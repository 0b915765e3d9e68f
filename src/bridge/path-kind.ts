// Tells files, pipes and devices apart by their paths, and opens pipes.

import { constants, createReadStream, fstatSync, openSync, type Stats, statSync } from 'node:fs';
import { Socket } from 'node:net';
import { resolve } from 'node:path';
import type { Readable } from 'node:stream';
import { describeError } from '../util/system-error.js';

function tryStat(path: string): Stats | undefined {
  try {
    return statSync(path);
  } catch {
    return undefined;
  }
}

const descriptorOf = (path: string) => /^\/(?:dev|proc\/self)\/fd\/(\d+)$/.exec(resolve(path))?.[1];

/** Classifies a command-line path. A missing path under /dev counts as a device, for `v4l2-ctl` to report. */
export function pathKind(path: string): 'stdin' | 'pipe' | 'device' | 'file' {
  const absolutePath = resolve(path);
  if (path === '-' || absolutePath === '/dev/stdin' || descriptorOf(path) === '0') return 'stdin';
  const stats = tryStat(absolutePath);
  if (descriptorOf(path) || stats?.isFIFO()) return 'pipe';
  if (stats) return stats.isCharacterDevice() ? 'device' : 'file';
  return /^\/dev\/(?!shm\/)/.test(absolutePath) ? 'device' : 'file';
}

/** Opens a pipe without blocking, because a thread that waits for a writer keeps the process alive after Ctrl-C. */
export function openPipe(path: string): Readable {
  try {
    const fd = Number(descriptorOf(path) ?? openSync(path, constants.O_RDONLY | constants.O_NONBLOCK));
    const stats = fstatSync(fd);
    return stats.isFIFO() || stats.isSocket() ? new Socket({ fd, writable: false }) : createReadStream(path, { fd });
  } catch (error) {
    throw new Error(`${path}: ${describeError(error)}`);
  }
}
