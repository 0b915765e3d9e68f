// Reports findings (diagnosed problems with how frames are read) on the command line. They are printed as warnings, and
// `--auto` applies their fixes as if they were additional flags.

import { Option } from 'commander';
import {
  analyzeFile,
  applyFixes,
  conflictsWithUser,
  type Finding,
  hasFix,
  isLayoutFinding,
} from '../analysis/findings/index.js';
import { MAX_GUESS_BYTES } from '../analysis/guess/dump.js';
import { type NextChunk, peek } from '../bridge/packets.js';
import { type ByteSource, bytesSource } from '../readers/byte-source.js';
import { containerOf, detectContainer, isSelfDescribing, MAGIC_BYTES } from '../readers/clip.js';
import { measureFrame } from '../readers/containers/container.js';
import { hasFormat, hasLayout } from '../readers/driver-format.js';
import type { Plan } from '../renderer/plan/plan.js';
import { HELP_KEYS, SETTING_HELP } from '../settings/help.js';
import type { FrameFormat } from '../types.js';
import { asFlags, type CliSettings, type FormatFlags, flagOf, parseSettingFlags } from './flags.js';
import { NO_PICTURE } from './open-file.js';
import { printMessage, warn } from './terminal.js';

export const autoOption = () =>
  new Option(
    '--auto',
    'fix the problems that inspect finds, and print each fix; colour and level flags that you set take precedence',
  );

/**
 * Returns a file's findings. If no format is declared, the slow format guess runs only with `--auto`, which can apply
 * it.
 */
export async function findingsForFile(source: ByteSource, declared: CliSettings, flags: FormatFlags, index: number) {
  const isFormatUnknown = !hasFormat(declared) && !isSelfDescribing(await detectContainer(source, declared.skip));
  return isFormatUnknown && !flags.auto ? [] : analyzeFile(source, declared, index);
}

/**
 * Prints the findings, and returns the settings with which to read the frames. They differ from `cliSettings` only with
 * `--auto`.
 */
export function reportAndApplyFindings(
  cliSettings: CliSettings,
  findings: readonly Finding[],
  flags: FormatFlags,
): CliSettings {
  const userSettings = parseSettingFlags(flags);
  const applied = findings.filter(
    (finding) => flags.auto && hasFix(finding) && !conflictsWithUser(finding, userSettings),
  );
  for (const finding of findings) {
    const { message } = finding;
    const fix = asFlags(finding.fix);
    if (!hasFix(finding)) warn([message]);
    else if (applied.includes(finding)) printMessage(`auto: ${message} Applied ${fix}`);
    else if (conflictsWithUser(finding, userSettings))
      warn([`${message} Your own flags take precedence. To fix it, use ${fix}`]);
    else warn([`${message} To fix it, add --auto, or ${fix}`]);
  }
  return applyFixes(cliSettings, applied);
}

const NEEDS_FIELDS: readonly string[] = ['deinterlace', 'interlacedChroma'];
const FIELD_ADVICE =
  ' It is read as progressive. If it is interlaced, add --field interlaced_tb or --field interlaced_bt.';

/**
 * Returns a warning for each flag that has no effect on this format. The library ignores such a setting, but a user who
 * typed it expects an effect.
 */
export function unusedFlagWarnings(flags: FormatFlags, plan: Plan): string[] {
  const given = parseSettingFlags(flags);
  const unused = HELP_KEYS.filter((key) => given[key] !== undefined && SETTING_HELP[key].applies?.(plan) === false);
  return unused.map((key) => {
    const advice = NEEDS_FIELDS.includes(key) && plan.settings.field === 'none' ? FIELD_ADVICE : '';
    return `${flagOf(key)} has no effect on this ${plan.format.info.name} frame.${advice}`;
  });
}

/**
 * How much of a pipe to analyse. Several frames are needed, because each may be longer than declared. The minimum lets
 * a small input be read to its end, so that its length is known.
 */
const PEEK = { frames: 5, minBytes: 2 ** 21 };

/**
 * Reads the start of a pipe without consuming it. `source` holds those bytes, and has an infinite size unless the pipe
 * has ended. `chunks` replays the pipe from its first byte.
 */
export async function peekPipe(
  next: NextChunk,
  cliSettings: CliSettings,
): Promise<{ source: ByteSource; chunks: NextChunk }> {
  const format = { ...cliSettings, bytesPerLine: undefined };
  const bytesNeeded = hasLayout(format)
    ? Math.max(PEEK.frames * measureFrame(format as FrameFormat).size, PEEK.minBytes)
    : MAX_GUESS_BYTES;
  const length = Math.min((cliSettings.skip ?? 0) + bytesNeeded, 2 * MAX_GUESS_BYTES);
  const { head, chunks } = await peek(next, 0, length);
  return { source: { ...bytesSource(head), ...(head.length >= length && { size: Infinity }) }, chunks };
}

/** A raw pipe is split into frames by its layout, so `--auto` must fix the layout before the first frame is read. */
export async function fixPipeLayout(next: NextChunk, cliSettings: CliSettings, flags: FormatFlags) {
  if (!flags.auto) return { chunks: next, given: cliSettings };
  const start = await peek(next, 0, MAGIC_BYTES);
  if (containerOf(start.head) !== 'raw') return { chunks: start.chunks, given: cliSettings };
  const { source, chunks } = await peekPipe(start.chunks, cliSettings);
  const findings = (await analyzeFile(source, cliSettings)).filter(isLayoutFinding);
  const given = reportAndApplyFindings(cliSettings, findings, flags);
  if (!hasFormat(given)) throw new Error(`${NO_PICTURE} Give --format and --size, or --format-from.`);
  return { chunks, given };
}
