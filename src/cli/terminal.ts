import { causeOf, errorCode } from '../util/system-error.js';

/** Spells out the characters with which a file's name or content could drive the terminal, or reorder a line. */
export const printable = (text: string) =>
  text.replace(
    /[\p{Cc}\p{Bidi_Control}]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );

const PROGRESS_MS = 100;
let progressShownAt: number | undefined;

/** On a terminal, keeps a line up to date, until something else is said. */
export function showProgress(line: string): void {
  const now = performance.now();
  if (!process.stderr.isTTY || now < (progressShownAt ?? -Infinity) + PROGRESS_MS) return;
  progressShownAt = now;
  // A line that wrapped could not be erased.
  process.stderr.write(`\r${printable(line).slice(0, (process.stderr.columns || 80) - 1)}\x1b[K`);
}

/** Writes lines for the user to standard error. */
export function say(...lines: string[]): void {
  if (progressShownAt !== undefined) process.stderr.write('\r\x1b[K');
  progressShownAt = undefined;
  process.stderr.write(lines.map((line) => `${printable(line)}\n`).join(''));
}

export function warn(warnings: readonly string[]): void {
  for (const warning of warnings) say(`warning: ${warning}`);
}

/** A sender can cause new remarks without end. */
const MOST_REMEMBERED = 256;

/** Says each warning once. */
export function warner(): (line: string) => void {
  const declared = new Set<string>();
  return (line) => {
    if (declared.has(line)) return;
    if (declared.size >= MOST_REMEMBERED) declared.clear();
    declared.add(line);
    warn([line]);
  };
}

/** An error with further lines below its message. */
export class ErrorWithAdvice extends Error {
  readonly advice: readonly string[];

  constructor(message: string, advice: readonly string[]) {
    super(message);
    this.advice = advice;
  }
}

export function reportFailure(error: unknown): void {
  say(`error: ${causeOf(error)}`, ...(error instanceof ErrorWithAdvice ? error.advice : []));
  process.exitCode = 1;
}

/** A reader that has seen enough, such as `head`, is no failure. */
export function survivePipes(): void {
  process.stdout.on('error', (error) => errorCode(error) === 'EPIPE' || reportFailure(error));
  process.stderr.on('error', () => {});
}

/** Rows as lines, in columns. */
export function columns(rows: readonly (readonly string[])[]): string[] {
  const widths = rows[0]?.map((_, i) => Math.max(...rows.map((row) => row[i]?.length ?? 0))) ?? [];
  return rows.map((row) =>
    row
      .map((cell, i) => cell.padEnd(widths[i] ?? 0))
      .join('  ')
      .trimEnd(),
  );
}

/** The end of a help text. */
export const examples = (...lines: string[]) =>
  `\nExamples:\n${lines.map((line) => `  v4l2-canvas ${line}`).join('\n')}`;
