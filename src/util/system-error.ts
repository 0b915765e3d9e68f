import { getSystemErrorMap } from 'node:util';

export const errorCode = (error: unknown) => (error as NodeJS.ErrnoException | undefined)?.code;

/** Such as "no such file or directory", without the system call and path that Node adds. */
export function causeOf(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  return getSystemErrorMap().get((error as NodeJS.ErrnoException).errno ?? 0)?.[1] ?? error.message;
}
