// Writes the command's messages, warnings, errors and progress. They all go to standard error, so that standard output
// carries only results.

import { describeError, errorCode } from '../util/system-error.js';

/**
 * Escapes control characters, with which a file's name or content could otherwise control the terminal or reorder a
 * line.
 */
export const escapeControls = (text: string) =>
  text.replace(
    /[\p{Cc}\p{Bidi_Control}]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );

const PROGRESS_INTERVAL_MS = 100;
let progressShownAt: number | undefined;

/** Updates a progress line, which the next message erases. Does nothing unless standard error is a terminal. */
export function showProgress(line: string): void {
  const now = performance.now();
  if (!process.stderr.isTTY || now < (progressShownAt ?? -Infinity) + PROGRESS_INTERVAL_MS) return;
  progressShownAt = now;
  // The line is truncated to the terminal's width, because a wrapped line could not be erased.
  process.stderr.write(`\r${escapeControls(line).slice(0, (process.stderr.columns || 80) - 1)}\x1b[K`);
}

/** Writes lines for the user to standard error. */
export function printMessage(...lines: string[]): void {
  if (progressShownAt !== undefined) process.stderr.write('\r\x1b[K');
  progressShownAt = undefined;
  process.stderr.write(lines.map((line) => `${escapeControls(line)}\n`).join(''));
}

export function warn(warnings: readonly string[]): void {
  for (const warning of warnings) printMessage(`warning: ${warning}`);
}

/**
 * The most warnings that are remembered. A limit is needed because a remote sender can cause any number of different
 * ones.
 */
const MAX_REMEMBERED_WARNINGS = 256;

/** Returns a function that prints each distinct warning only once. */
export function createOnceWarner(): (line: string) => void {
  const printed = new Set<string>();
  return (line) => {
    if (printed.has(line)) return;
    if (printed.size >= MAX_REMEMBERED_WARNINGS) printed.clear();
    printed.add(line);
    warn([line]);
  };
}

/** An error with further lines of advice, which are printed below its message. */
export class ErrorWithAdvice extends Error {
  readonly advice: readonly string[];

  constructor(message: string, advice: readonly string[]) {
    super(message);
    this.advice = advice;
  }
}

export function reportFailure(error: unknown): void {
  printMessage(`error: ${describeError(error)}`, ...(error instanceof ErrorWithAdvice ? error.advice : []));
  process.exitCode = 1;
}

/** Keeps the command from failing when a program such as `head` closes its output pipe early. */
export function ignoreBrokenPipes(): void {
  process.stdout.on('error', (error) => {
    if (errorCode(error) !== 'EPIPE') reportFailure(error);
  });
  process.stderr.on('error', () => {});
}

/** Formats a table as lines of text with aligned columns. */
export function alignColumns(rows: readonly (readonly string[])[]): string[] {
  const widths = rows[0]?.map((_, i) => Math.max(...rows.map((row) => row[i]?.length ?? 0))) ?? [];
  return rows.map((row) =>
    row
      .map((cell, i) => cell.padEnd(widths[i] ?? 0))
      .join('  ')
      .trimEnd(),
  );
}

/** Formats the examples section at the end of a help text. */
export const examplesHelp = (...lines: string[]) =>
  `\nExamples:\n${lines.map((line) => `  v4l2-canvas ${line}`).join('\n')}`;
