// Writes the output of `convert` safely. Each file is written under a temporary name and then renamed, so a failure or
// Ctrl-C leaves existing files untouched and no partial ones behind.

import { randomUUID } from 'node:crypto';
import { constants, fstatSync, rmSync, writeFileSync } from 'node:fs';
import { access, chmod, open, realpath, rename, stat } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { describeError } from '../util/system-error.js';
import { printMessage } from './terminal.js';

/** Bytes to append to a file, or a header to write over the one of the same length at its start. */
export type Piece = Uint8Array | { newHeader: Uint8Array };
export type Content = AsyncIterable<Piece> | Iterable<Piece>;

interface TempFile {
  tempPath: string;
  /** The path to rename the file to, with any symbolic links resolved. */
  target: string;
  /** The path as the user gave it, for error messages. */
  path: string;
}

const statOf = (path: string) => stat(path, { bigint: true }).catch(() => undefined);

/** Returns the status of a file, or of the standard stream with this descriptor if `path` is `-`. */
const statOfArgument = async (path: string, descriptor: number) =>
  path === '-' ? fstatSync(descriptor, { bigint: true }) : statOf(path);

/**
 * Throws if `output` is the same file as one of `inputs`, even under another name, through a link or by redirection.
 */
async function refuseToOverwrite(output: string, inputs: readonly string[]): Promise<void> {
  const target = await statOfArgument(output, 1);
  if (!target?.isFile()) return;
  for (const input of inputs) {
    const source = await statOfArgument(input, 0);
    if (source?.dev !== target.dev || source.ino !== target.ino) continue;
    throw new Error(
      output === '-'
        ? `Standard output is the input ${input}. Redirect it to another file.`
        : `The output ${output} is the input ${input}. Choose another name with -o.`,
    );
  }
}

const CANNOT_SEEK = 'a pipe can take only one frame, because each further frame changes the header';

const cannotWrite =
  (path: string) =>
  (error: unknown): never => {
    throw new Error(`Cannot write ${path}: ${describeError(error)}.`);
  };

async function writeContent(
  path: string,
  flags: string,
  content: Content,
  fail: (error: unknown) => never,
): Promise<void> {
  const file = await open(path, flags).catch(fail);
  try {
    for await (const piece of content) {
      if (piece instanceof Uint8Array) await file.writeFile(piece).catch(fail);
      else if ((await file.stat()).isFIFO()) fail(CANNOT_SEEK);
      else await file.write(piece.newHeader, 0, piece.newHeader.length, 0).catch(fail);
    }
  } finally {
    await file.close().catch(fail);
  }
}

async function toStandardOutput(content: Content): Promise<void> {
  if (process.stdout.isTTY)
    throw new Error('Standard output is a terminal. Redirect it, or name an output file with -o.');
  for await (const piece of content) {
    if (!(piece instanceof Uint8Array)) return cannotWrite('standard output')(CANNOT_SEEK);
    // Waiting for each piece keeps a slow reader from filling the memory. The stream reports its own errors.
    await new Promise((resolve) => process.stdout.write(piece, resolve));
  }
}

/**
 * The output files of one run. A new file appears as soon as it is complete, but an existing file is replaced only by
 * {@link commit}.
 */
export class OutputFiles {
  private readonly tempFiles = new Set<TempFile>();

  constructor(private readonly inputs: readonly string[]) {
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) {
      process.once(signal, () => {
        this.discard();
        printMessage();
        // Raising the signal again, unlike exiting, also stops a shell loop that runs this command.
        process.kill(process.pid, signal);
      });
    }
  }

  /** Writes one file, or standard output if `path` is `-`. */
  async write(path: string, content: Content): Promise<void> {
    await refuseToOverwrite(path, this.inputs);
    if (path === '-') return toStandardOutput(content);
    const fail = cannotWrite(path);
    const existing = await statOf(path);
    // A device or a named pipe is written directly, because a rename would replace it with a regular file.
    if (existing && !existing.isFile()) return writeContent(path, 'w', content, fail);
    const tempFile = await this.createTempFile(path, existing !== undefined).catch(fail);
    await writeContent(tempFile.tempPath, 'r+', content, fail);
    if (existing) await chmod(tempFile.tempPath, Number(existing.mode)).catch(fail);
    else await this.moveIntoPlace(tempFile);
  }

  async commit(): Promise<void> {
    for (const tempFile of this.tempFiles) await this.moveIntoPlace(tempFile);
  }

  discard(): void {
    for (const { tempPath } of this.tempFiles) rmSync(tempPath, { force: true });
    this.tempFiles.clear();
  }

  private async createTempFile(path: string, exists: boolean): Promise<TempFile> {
    const target = exists ? await realpath(path) : path;
    if (exists) await access(target, constants.W_OK);
    const tempFile = { tempPath: join(dirname(target), `.${randomUUID()}.part`), target, path };
    // The write is synchronous, so that no signal handler can run between creating the file and recording it.
    writeFileSync(tempFile.tempPath, '', { flag: 'wx' });
    this.tempFiles.add(tempFile);
    return tempFile;
  }

  private async moveIntoPlace(tempFile: TempFile): Promise<void> {
    await rename(tempFile.tempPath, tempFile.target).catch(cannotWrite(tempFile.path));
    this.tempFiles.delete(tempFile);
  }
}
