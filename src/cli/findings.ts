// Findings on the command line: warnings, or with `--auto`, more flags.

import { Option } from 'commander';
import {
  analyzeFile,
  applyFixes,
  conflictsWithUser,
  type Finding,
  isLayoutFinding,
} from '../analysis/findings/index.js';
import { MAX_GUESS_BYTES } from '../analysis/guess/dump.js';
import { type Chunks, peek } from '../bridge/packets.js';
import { type ByteSource, bytesSource } from '../readers/byte-source.js';
import { containerOf, describesItself, detectContainer, MAGIC_BYTES } from '../readers/clip.js';
import { measureFrame } from '../readers/containers/container.js';
import { hasFormat, hasLayout } from '../readers/driver-format.js';
import type { Plan } from '../renderer/plan/plan.js';
import { HELP_KEYS, SETTING_HELP } from '../settings/help.js';
import type { FrameFormat } from '../types.js';
import { asFlags, type FormatFlags, flagOf, type Given, readOwnFlags } from './flags.js';
import { say, warn } from './terminal.js';

export const autoOption = () =>
  new Option('--auto', 'mend what inspect finds wrong, and say how; your own flags for colour and levels win');

/** A file's findings. Only `--auto` has a use for a guess at a format that nobody has stated. */
export async function findingsIn(source: ByteSource, declared: Given, flags: FormatFlags, index: number) {
  const isUnsaid = !hasFormat(declared) && !describesItself(await detectContainer(source, declared.skip));
  return isUnsaid && !flags.auto ? [] : analyzeFile(source, declared, index);
}

/** Tells of findings, and gives what to read the frames as. Only `--auto` makes that differ from `given`. */
export function settle(given: Given, findings: readonly Finding[], flags: FormatFlags): Given {
  const own = readOwnFlags(flags);
  const applied = findings.filter((finding) => flags.auto && !conflictsWithUser(finding, own));
  for (const finding of findings) {
    const { message } = finding;
    const fix = asFlags(finding.fix);
    if (applied.includes(finding)) say(`auto: ${message} Applied ${fix}`);
    else if (conflictsWithUser(finding, own)) warn([`${message} Your own flags stand; to mend it, give ${fix}`]);
    else warn([`${message} To mend it, give --auto, or ${fix}`]);
  }
  return applyFixes(given, applied);
}

/** The library ignores a setting that means nothing for a format, but someone who typed it expects it to do something. */
export const notesOnUnused = (flags: FormatFlags, plan: Plan): string[] =>
  HELP_KEYS.filter((key) => readOwnFlags(flags)[key] !== undefined && SETTING_HELP[key].applies?.(plan) === false).map(
    (key) => `${flagOf(key)} has no effect on this ${plan.format.info.name} frame.`,
  );

/** Frames to wait for, since each may be longer than was said; and enough for a small file to be seen whole. */
const HEAD = { frames: 5, least: 2 ** 21 };

/** A pipe's start as a file, which is endless unless the pipe has ended, and all its chunks again. */
export async function headOf(next: Chunks, given: Given): Promise<{ source: ByteSource; chunks: Chunks }> {
  const format = { ...given, bytesPerLine: undefined };
  const wanted = hasLayout(format)
    ? Math.max(HEAD.frames * measureFrame(format as FrameFormat).size, HEAD.least)
    : MAX_GUESS_BYTES;
  const length = Math.min((given.skip ?? 0) + wanted, 2 * MAX_GUESS_BYTES);
  const { head, chunks } = await peek(next, 0, length);
  return { source: { ...bytesSource(head), ...(head.length >= length && { size: Infinity }) }, chunks };
}

/** A raw pipe is cut into frames by its layout, so `--auto` must mend that before the first frame is read. */
export async function settlePipe(next: Chunks, given: Given, flags: FormatFlags) {
  if (!flags.auto) return { chunks: next, given };
  const start = await peek(next, 0, MAGIC_BYTES);
  if (containerOf(start.head) !== 'raw') return { chunks: start.chunks, given };
  const { source, chunks } = await headOf(start.chunks, given);
  return { chunks, given: settle(given, (await analyzeFile(source, given)).filter(isLayoutFinding), flags) };
}
