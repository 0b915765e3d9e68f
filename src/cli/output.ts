// Writing files so that a failure, or Ctrl-C, leaves what was there and no draft.

import { randomUUID } from 'node:crypto';
import { constants, fstatSync, rmSync, writeFileSync } from 'node:fs';
import { access, chmod, open, realpath, rename, stat } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { causeOf } from '../util/system-error.js';
import { say } from './terminal.js';

type Content = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

/** The file `at` is to become `target`, which the user calls `path`. */
type Draft = Record<'at' | 'target' | 'path', string>;

const statOf = (path: string) => stat(path, { bigint: true }).catch(() => undefined);

/** Throws if `output` is one of `inputs`, under any name or link. */
async function refuseToOverwrite(output: string, inputs: readonly string[]): Promise<void> {
  const target = await statOf(output);
  if (!target?.isFile()) return;
  for (const input of inputs) {
    const source = input === '-' ? fstatSync(0, { bigint: true }) : await statOf(input);
    if (source?.dev === target.dev && source.ino === target.ino) {
      throw new Error(`The output ${output} is the input ${input}. Give -o another name.`);
    }
  }
}

const cannotWrite =
  (path: string) =>
  (error: unknown): never => {
    throw new Error(`Cannot write ${path}: ${causeOf(error)}.`);
  };

async function fill(path: string, flags: string, content: Content, fail: (error: unknown) => never): Promise<void> {
  const file = await open(path, flags).catch(fail);
  try {
    for await (const bytes of content) await file.writeFile(bytes).catch(fail);
  } finally {
    await file.close().catch(fail);
  }
}

async function toStandardOutput(content: Content): Promise<void> {
  if (process.stdout.isTTY) throw new Error('Standard output is a terminal. Pipe it, or give -o a file.');
  for await (const bytes of content) process.stdout.write(bytes);
}

/** The files of one run. A new one appears once it is whole; an old one is replaced only by {@link commit}. */
export class Output {
  private readonly drafts = new Set<Draft>();

  constructor(private readonly inputs: readonly string[]) {
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) {
      process.once(signal, () => {
        this.discard();
        say();
        // Dying of the signal, unlike exiting, also stops a shell's loop.
        process.kill(process.pid, signal);
      });
    }
  }

  /** `-` is standard output. */
  async write(path: string, content: Content): Promise<void> {
    if (path === '-') return toStandardOutput(content);
    await refuseToOverwrite(path, this.inputs);
    const fail = cannotWrite(path);
    const old = await statOf(path);
    // A rename would put a file in the place of a device or a pipe.
    if (old && !old.isFile()) return fill(path, 'w', content, fail);
    const draft = await this.startDraft(path, old !== undefined).catch(fail);
    await fill(draft.at, 'r+', content, fail);
    if (old) await chmod(draft.at, Number(old.mode)).catch(fail);
    else await this.putInPlace(draft);
  }

  async commit(): Promise<void> {
    for (const draft of this.drafts) await this.putInPlace(draft);
  }

  discard(): void {
    for (const { at } of this.drafts) rmSync(at, { force: true });
    this.drafts.clear();
  }

  private async startDraft(path: string, exists: boolean): Promise<Draft> {
    const target = exists ? await realpath(path) : path;
    if (exists) await access(target, constants.W_OK);
    const draft = { at: join(dirname(target), `.${randomUUID()}.part`), target, path };
    // At once, so that no signal comes between making it and knowing of it.
    writeFileSync(draft.at, '', { flag: 'wx' });
    this.drafts.add(draft);
    return draft;
  }

  private async putInPlace(draft: Draft): Promise<void> {
    await rename(draft.at, draft.target).catch(cannotWrite(draft.path));
    this.drafts.delete(draft);
  }
}
