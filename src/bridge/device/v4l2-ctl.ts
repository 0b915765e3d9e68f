// Runs the `v4l2-ctl` program, through which the bridge does all its device access.

import { type ChildProcess, spawn } from 'node:child_process';
import { accessSync, constants } from 'node:fs';
import { delimiter, join } from 'node:path';
import { createInterface } from 'node:readline';
import type { Readable } from 'node:stream';

/** The limit on a query's captured output, which is more than any reasonable reply. */
const MAX_QUERY_CHARS = 2 ** 18;
/** A stream prints messages for as long as it runs, so only the end of them is kept. */
const MAX_STREAM_LOG_CHARS = 4096;
/** The time between SIGTERM and SIGKILL. */
const KILL_DELAY_MS = 300;
const QUERY_TIMEOUT_MS = 15_000;

/** How a run of `v4l2-ctl` ended. */
export interface RunResult {
  /** The exit status or the signal's name. It is `undefined` if the process never started. */
  status: number | string | undefined;
  /** The end of the text that the process printed. */
  text: string;
  /** The error that prevented the process from starting. */
  error?: unknown;
}

export interface RunningProcess {
  stdout: Readable;
  stderr: Readable;
  ended: Promise<RunResult>;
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

/** Runs `v4l2-ctl` on one device. Every process that is still running is stopped when `signal` aborts. */
export class V4l2Ctl {
  /** `device` is an absolute path, so it cannot be taken for an option or a device's number. */
  constructor(
    readonly device: string,
    private readonly signal: AbortSignal,
  ) {}

  /** Runs a command to completion. The result's text has both outputs, since `v4l2-ctl` prints errors on either. */
  async query(...options: string[]): Promise<RunResult> {
    const { ended, stop } = this.start('v4l2-ctl', [], options, true);
    const timer = setTimeout(stop, QUERY_TIMEOUT_MS);
    const result = await ended.finally(() => clearTimeout(timer));
    // If our own abort cut the output short, the output must not be reported as a driver failure.
    this.signal.throwIfAborted();
    return result;
  }

  /**
   * Starts streaming to standard output. `onLine` receives each line of standard error.
   *
   * `--stream-to-hdr` prefixes each buffer with its length, which is needed because `sizeimage` is only a buffer's
   * capacity. `--verbose` makes `v4l2-ctl` report the buffers that it drops. `v4l2-ctl` never flushes its output, so
   * without `stdbuf` the end of each frame would wait for the next frame.
   */
  stream(onLine: (line: string) => void): RunningProcess {
    const options = ['--stream-mmap', '--stream-to-hdr=-', '--verbose'];
    const run = isOnPath('stdbuf')
      ? this.start('stdbuf', ['-o0', 'v4l2-ctl'], options, false)
      : this.start('v4l2-ctl', [], options, false);
    createInterface({ input: run.stderr }).on('line', onLine);
    return run;
  }

  private start(program: string, leadingArgs: string[], options: string[], stdoutIsText: boolean): RunningProcess {
    this.signal.throwIfAborted();
    const child = spawn(program, [...leadingArgs, '--device', this.device, ...options], {
      stdio: ['ignore', 'pipe', 'pipe'],
      env: { ...process.env, LC_ALL: 'C' },
    });
    const outputs = stdoutIsText ? [child.stdout, child.stderr] : [child.stderr];
    const texts = outputs.map(() => '');
    outputs.forEach((output, i) => {
      output.setEncoding('utf8').on('data', (chunk) => {
        texts[i] = (texts[i] + chunk).slice(stdoutIsText ? -MAX_QUERY_CHARS : -MAX_STREAM_LOG_CHARS);
      });
    });

    function stop(): void {
      child.kill();
      setTimeout(() => {
        child.kill('SIGKILL');
        // If v4l2-ctl is a wrapper script, its child processes may keep these pipes open.
        child.stdout.destroy();
        child.stderr.destroy();
      }, KILL_DELAY_MS).unref();
    }

    running.add(child);
    this.signal.addEventListener('abort', stop);
    const ended = new Promise<RunResult>((resolve) => {
      child.on('error', (error) => child.pid === undefined && resolve({ status: undefined, text: '', error }));
      child.on('close', (code, signal) => resolve({ status: code ?? String(signal), text: texts.join('\n') }));
    }).finally(() => {
      running.delete(child);
      this.signal.removeEventListener('abort', stop);
    });
    return { stdout: child.stdout, stderr: child.stderr, ended, stop };
  }
}
