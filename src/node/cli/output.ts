import { randomUUID } from 'node:crypto';
import { constants } from 'node:fs';
import { access, chmod, realpath, rename, rm, stat, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { causeOf } from '../system-error.js';

const statOf = (path: string) => stat(path, { bigint: true }).catch(() => undefined);

/** Throws if `output` is one of `inputs`, under any name or link. */
export async function refuseToOverwrite(output: string, inputs: readonly (string | undefined)[]): Promise<void> {
  const target = await statOf(output);
  if (!target?.isFile()) return;
  for (const input of inputs) {
    const source = input === undefined ? undefined : await statOf(input);
    if (source?.dev === target.dev && source.ino === target.ino) {
      throw new Error(`The output ${output} is the input ${input}. Give -o another name.`);
    }
  }
}

async function replaceFile(path: string, bytes: Uint8Array): Promise<void> {
  const old = await statOf(path);
  // A rename would put a file in the place of a device or a pipe.
  if (old && !old.isFile()) return writeFile(path, bytes);
  const target = old ? await realpath(path) : path;
  if (old) await access(target, constants.W_OK);
  const draft = join(dirname(target), `.${randomUUID()}.part`);
  try {
    await writeFile(draft, bytes, { flag: 'wx' });
    if (old) await chmod(draft, Number(old.mode));
    await rename(draft, target);
  } finally {
    await rm(draft, { force: true });
  }
}

/** Writes all of `bytes` to `path`, or leaves it as it was. `-` is standard output. */
export async function writeOutput(path: string, bytes: Uint8Array): Promise<void> {
  if (path === '-') {
    if (process.stdout.isTTY) throw new Error('Standard output is a terminal. Pipe it, or give -o a file.');
    process.stdout.write(bytes);
    return;
  }
  await replaceFile(path, bytes).catch((error) => {
    throw new Error(`Cannot write ${path}: ${causeOf(error)}.`);
  });
}
