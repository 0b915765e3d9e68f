// Formats the results of the GPU check as plain text for a bug report.

import { type Backend, formats } from '../../src/index.js';
import { CASES, type Size } from './cases.js';
import { type BackendResult, type CaseResult, hasPassed } from './compare.js';
import { TIMED } from './timing.js';

/** These limits keep the report short even if every case fails. */
const LIMITS = { names: 12, messages: 3, characters: 240 };

function truncate(message: string): string {
  const line = message.replace(/\s+/g, ' ').trim();
  return line.length > LIMITS.characters ? `${line.slice(0, LIMITS.characters)}…` : line;
}

function joinNames(names: string[]): string {
  const rest = names.length - LIMITS.names;
  return names.slice(0, LIMITS.names).join(', ') + (rest > 0 ? ` and ${rest} more` : '');
}

const worst = (results: CaseResult[]) => Math.max(...results.map(({ maxDifference }) => maxDifference));

function wrongLines(title: string, failed: CaseResult[]): string[] {
  const names = failed.map(({ name, maxDifference }) => `${name} (${maxDifference})`);
  return failed.length > 0 ? [`${title}, by up to ${worst(failed)} codes: ${joinNames(names)}`] : [];
}

function errorLines(errors: BackendResult['errors']): string[] {
  const names = new Map<string, string[]>();
  for (const { name, message } of errors) names.set(truncate(message), [...(names.get(truncate(message)) ?? []), name]);
  const groups = [...names];
  const lines = groups.slice(0, LIMITS.messages).map(([message, list]) => `Error in ${joinNames(list)}: ${message}`);
  const others = groups.slice(LIMITS.messages).flatMap(([, list]) => list);
  return others.length > 0 ? [...lines, `Other errors in ${joinNames(others)}`] : lines;
}

export function printBackendResult(backendResult: BackendResult): string {
  const { backend, missingReason, stopReason, passed, failed, errors } = backendResult;
  if (missingReason !== undefined) return `${backend}: missing. ${truncate(missingReason)}`;
  if (hasPassed(backendResult)) {
    const count = `${formats.length} formats and ${CASES.length - formats.length} other cases`;
    return `${backend}: passed. ${count}; worst difference ${worst(passed)}.`;
  }
  const details = [
    ...wrongLines(
      'Wrong',
      failed.filter(({ canvasOnly }) => !canvasOnly),
    ),
    ...wrongLines(
      'Wrong on the canvas only',
      failed.filter(({ canvasOnly }) => canvasOnly),
    ),
    ...errorLines(errors),
    ...(stopReason === undefined ? [] : [truncate(stopReason)]),
  ];
  return [`${backend}: FAILED. ${passed.length} of ${CASES.length} cases are right.`, ...details].join('\n- ');
}

/** Formats the timings as a table that is narrow enough for a phone. */
export function printTimes(times: ReadonlyMap<Backend, number[]>, isPlaying: boolean): string {
  const row = (title: string, cells: string[], width = 7) =>
    title.padEnd(14) + cells.map((pixelSize) => ` ${pixelSize}`.padStart(width)).join('');
  const sizeOf = ({ width, height }: Size) => `${width}×${height}`;
  const ratio = `1:${TIMED.size.width / TIMED.canvasSize.width}`;
  const ratios = TIMED.formats.flatMap(() => ['1:1', ratio]);
  const formatMs = (ms: number) => ms.toFixed(ms < 100 ? 1 : 0);
  return [
    `Median ms to finish a ${sizeOf(TIMED.size)} frame, at 1:1 and in ${sizeOf(TIMED.canvasSize)}:`,
    row('', TIMED.formats, 14),
    row('', ratios),
    ...[...times].map(([backend, medians]) => row(backend, medians.map(formatMs))),
    ...(isPlaying ? ['The viewer was playing during the check, which may have slowed these times.'] : []),
  ].join('\n');
}

export function printSummary(backendResults: BackendResult[]): string {
  const names = (list: BackendResult[]) => list.map(({ backend }) => backend).join(', ');
  const present = backendResults.filter(({ missingReason }) => missingReason === undefined);
  const failed = present.filter((backendResult) => !hasPassed(backendResult));
  if (failed.length > 0) return `FAILED on ${names(failed)}.`;
  return present.length > 0 ? `Passed on ${names(present)}.` : 'No GPU back end is available, so none was checked.';
}
