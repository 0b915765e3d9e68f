import { type ChildProcess, spawn } from 'node:child_process';
import { accessSync, constants } from 'node:fs';
import { delimiter, join } from 'node:path';
import { createInterface } from 'node:readline';
import type { Readable } from 'node:stream';

/** Characters kept: all of any sane answer, but only the last words of a stream, which prints for as long as it runs. */
const KEPT_OF_ANSWER = 2 ** 18;
const KEPT_OF_STREAM = 4096;
const GRACE_MS = 300;
const QUERY_MS = 15_000;

/** How a run of `v4l2-ctl` ended. */
export interface Outcome {
  /** The exit status, or the signal's name; `undefined` if it never started. */
  status: number | string | undefined;
  /** The end of what it printed. */
  text: string;
  /** Why it never started. */
  error?: unknown;
}

export interface Run {
  stdout: Readable;
  stderr: Readable;
  ended: Promise<Outcome>;
  stop(): void;
}

const running = new Set<ChildProcess>();
process.on('exit', () => {
  for (const child of running) child.kill('SIGKILL');
});

function isOnPath(program: string): boolean {
  return (process.env.PATH ?? '').split(delimiter).some((folder) => {
    try {
      accessSync(join(folder, program), constants.X_OK);
      return true;
    } catch {
      return false;
    }
  });
}

/** Runs `v4l2-ctl` on one device. Whatever is running ends when `signal` aborts. */
export class V4l2Ctl {
  /** `device` is an absolute path, so it cannot be taken for an option or a device's number. */
  constructor(
    readonly device: string,
    private readonly signal: AbortSignal,
  ) {}

  /** Its text has both outputs, since `v4l2-ctl` prints errors on either. */
  async query(...options: string[]): Promise<Outcome> {
    const { ended, stop } = this.start('v4l2-ctl', [], options, true);
    const timer = setTimeout(stop, QUERY_MS);
    const outcome = await ended.finally(() => clearTimeout(timer));
    // An answer that our own stopping cut short says nothing of the driver.
    this.signal.throwIfAborted();
    return outcome;
  }

  /**
   * Streams with each buffer's length before it: `sizeimage` is only what a buffer can hold. `v4l2-ctl` never flushes, so
   * without `stdbuf` the end of each frame would wait for the next. `onLine` hears its remarks, which tell of the buffers
   * that it drops only with `--verbose`.
   */
  stream(onLine: (line: string) => void): Run {
    const options = ['--stream-mmap', '--stream-to-hdr=-', '--verbose'];
    const run = isOnPath('stdbuf')
      ? this.start('stdbuf', ['-o0', 'v4l2-ctl'], options, false)
      : this.start('v4l2-ctl', [], options, false);
    createInterface({ input: run.stderr }).on('line', onLine);
    return run;
  }

  private start(program: string, before: string[], options: string[], printsText: boolean): Run {
    this.signal.throwIfAborted();
    const child = spawn(program, [...before, '--device', this.device, ...options], {
      stdio: ['ignore', 'pipe', 'pipe'],
      env: { ...process.env, LC_ALL: 'C' },
    });
    const outputs = printsText ? [child.stdout, child.stderr] : [child.stderr];
    const texts = outputs.map(() => '');
    outputs.forEach((output, i) => {
      output.setEncoding('utf8').on('data', (more) => {
        texts[i] = (texts[i] + more).slice(printsText ? -KEPT_OF_ANSWER : -KEPT_OF_STREAM);
      });
    });

    function stop(): void {
      child.kill();
      setTimeout(() => {
        child.kill('SIGKILL');
        // A wrapper script's own children may hold these open.
        child.stdout.destroy();
        child.stderr.destroy();
      }, GRACE_MS).unref();
    }

    running.add(child);
    this.signal.addEventListener('abort', stop);
    const ended = new Promise<Outcome>((resolve) => {
      child.on('error', (error) => child.pid === undefined && resolve({ status: undefined, text: '', error }));
      child.on('close', (code, signal) => resolve({ status: code ?? String(signal), text: texts.join('\n') }));
    }).finally(() => {
      running.delete(child);
      this.signal.removeEventListener('abort', stop);
    });
    return { stdout: child.stdout, stderr: child.stderr, ended, stop };
  }
}
