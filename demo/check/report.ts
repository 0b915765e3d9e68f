import { type Backend, formats } from '../../src/index.js';
import { CASES, type Size } from './cases.js';
import { type Difference, hasPassed, type Outcome } from './compare.js';
import { TIMED } from './timing.js';

/** What keeps a report short when everything fails. */
const MOST = { names: 12, messages: 3, letters: 240 };

function brief(message: string): string {
  const line = message.replace(/\s+/g, ' ').trim();
  return line.length > MOST.letters ? `${line.slice(0, MOST.letters)}…` : line;
}

function capped(names: string[]): string {
  const rest = names.length - MOST.names;
  return names.slice(0, MOST.names).join(', ') + (rest > 0 ? ` and ${rest} more` : '');
}

const worst = (differences: Difference[]) => Math.max(...differences.map(({ codes }) => codes));

function wrongLines(title: string, wrong: Difference[]): string[] {
  const names = wrong.map(({ name, codes }) => `${name} (${codes})`);
  return wrong.length > 0 ? [`${title}, by up to ${worst(wrong)} codes: ${capped(names)}`] : [];
}

function errorLines(errors: Outcome['errors']): string[] {
  const names = new Map<string, string[]>();
  for (const { name, message } of errors) names.set(brief(message), [...(names.get(brief(message)) ?? []), name]);
  const groups = [...names];
  const lines = groups.slice(0, MOST.messages).map(([message, list]) => `Error in ${capped(list)}: ${message}`);
  const others = groups.slice(MOST.messages).flatMap(([, list]) => list);
  return others.length > 0 ? [...lines, `Other errors in ${capped(others)}`] : lines;
}

export function printOutcome(outcome: Outcome): string {
  const { backend, missing, stopped, right, wrong, errors } = outcome;
  if (missing !== undefined) return `${backend}: missing. ${brief(missing)}`;
  if (hasPassed(outcome)) {
    const count = `${formats.length} formats and ${CASES.length - formats.length} other cases`;
    return `${backend}: passed. ${count}; worst difference ${worst(right)}.`;
  }
  const details = [
    ...wrongLines(
      'Wrong',
      wrong.filter(({ canvasOnly }) => !canvasOnly),
    ),
    ...wrongLines(
      'Wrong on the canvas only',
      wrong.filter(({ canvasOnly }) => canvasOnly),
    ),
    ...errorLines(errors),
    ...(stopped === undefined ? [] : [brief(stopped)]),
  ];
  return [`${backend}: FAILED. ${right.length} of ${CASES.length} cases are right.`, ...details].join('\n- ');
}

/** A table narrow enough for a phone. */
export function printTimes(times: ReadonlyMap<Backend, number[]>, playing: boolean): string {
  const row = (title: string, cells: string[], width = 7) =>
    title.padEnd(14) + cells.map((cell) => ` ${cell}`.padStart(width)).join('');
  const sizeOf = ({ width, height }: Size) => `${width}×${height}`;
  const ratio = `1:${TIMED.size.width / TIMED.view.width}`;
  const ratios = TIMED.formats.flatMap(() => ['1:1', ratio]);
  const figure = (ms: number) => ms.toFixed(ms < 100 ? 1 : 0);
  return [
    `Median ms to finish a ${sizeOf(TIMED.size)} frame, at 1:1 and in ${sizeOf(TIMED.view)}:`,
    row('', TIMED.formats, 14),
    row('', ratios),
    ...[...times].map(([backend, medians]) => row(backend, medians.map(figure))),
    ...(playing ? ['The viewer was playing meanwhile.'] : []),
  ].join('\n');
}

export function printVerdict(outcomes: Outcome[]): string {
  const names = (list: Outcome[]) => list.map(({ backend }) => backend).join(', ');
  const present = outcomes.filter(({ missing }) => missing === undefined);
  const failed = present.filter((outcome) => !hasPassed(outcome));
  if (failed.length > 0) return `FAILED on ${names(failed)}.`;
  return present.length > 0 ? `Passed on ${names(present)}.` : 'No GPU back end is available, so none was checked.';
}
