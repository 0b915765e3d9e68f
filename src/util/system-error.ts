// Helpers for the errors that Node's system calls throw.

import { getSystemErrorMap } from 'node:util';

/** Returns the code of a system error, such as `'ENOENT'`, if it has one. */
export const errorCode = (error: unknown) => (error as NodeJS.ErrnoException | undefined)?.code;

/** Describes an error, as in "no such file or directory", without the system call and the path that Node adds. */
export function describeError(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  return getSystemErrorMap().get((error as NodeJS.ErrnoException).errno ?? 0)?.[1] ?? error.message;
}
