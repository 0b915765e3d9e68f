// The format flags that `view`, `inspect` and `convert` share. This file generates a flag for each setting, parses the
// flags into settings, and prints settings as flags again.

import { createReadStream } from 'node:fs';
import { type Command, Option } from 'commander';
import { pathKind } from '../bridge/path-kind.js';
import { mustBe } from '../errors.js';
import { ambiguityNote } from '../formats/ambiguous-names.js';
import { inferPacking } from '../readers/driver-format.js';
import { MAX_TEXT_BYTES, parseFormatText } from '../readers/format-text.js';
import { type Hints, mergeHints } from '../readers/hints.js';
import { HELP_KEYS, type HelpKey, SETTING_HELP } from '../settings/help.js';
import { checkBackend, checkOptions, SETTINGS, type Settings } from '../settings/table.js';
import { attributeName, parseSetting, printSetting, printSettings } from '../settings/text.js';
import { describeError } from '../util/system-error.js';
import { warn } from './terminal.js';
import { canonicalValue } from './value-names.js';

/** The settings from the command line, which describe the frames and how to draw them. */
export type CliSettings = Settings & Hints;

/** The unparsed format flags, as commander provides them. */
export type FormatFlags = Partial<Record<string, unknown>> & { size?: string; formatFrom?: string };

export const flagOf = (key: HelpKey) => SETTING_HELP[key].shortFlag ?? `--${attributeName(key)}`;

/** A setting's flag has the same name as its HTML attribute, and may also have a shorter name. */
function optionFor(key: HelpKey): Option {
  const { shortFlag, flag: [argument, help] = ['<name>', SETTINGS[key].choices?.join(', ')] } = SETTING_HELP[key];
  const spellings = [shortFlag, `--${attributeName(key)}`].filter(Boolean).join(', ');
  return new Option(`${spellings} ${argument}`.trim(), help).hideHelp(key === 'width' || key === 'height');
}

/** Adds a flag to `command` for every setting that is not in `except`. */
export function addFormatFlags(command: Command, except: readonly HelpKey[] = []): Command {
  command
    .optionsGroup("Format options (these override --format-from, which overrides the file's name):")
    .option(
      '--format-from <file>',
      'read the format from the saved output of v4l2-ctl --get-fmt-video or --all; use - for standard input',
    )
    .option('--size <WxH>', 'the width and height in pixels, such as 1920x1080');
  for (const key of HELP_KEYS.filter((key) => !except.includes(key))) {
    command.addOption(optionFor(key));
    if (SETTINGS[key].shape === 'flag') command.addOption(new Option(`--no-${attributeName(key)}`).hideHelp());
  }
  return command;
}

function parseSize(text: string | undefined): CliSettings {
  if (text === undefined) return {};
  const [, width, height] = /^\s*(\d+)\s*[x×*/]\s*(\d+)\s*$/i.exec(text) ?? [];
  if (!width) throw mustBe('bad-size', '--size', 'WIDTHxHEIGHT, such as 1920x1080', text);
  return { width: Number(width), height: Number(height) };
}

/**
 * Reads the `--format-from` text. The path may be a pipe, or the capture itself by mistake, so reading stops just past
 * the size limit.
 */
async function readFormatText(path: string): Promise<Hints> {
  try {
    const chunks: Buffer[] = [];
    let length = 0;
    for await (const chunk of path === '-' ? process.stdin : createReadStream(path)) {
      chunks.push(chunk);
      length += chunk.length;
      if (length > MAX_TEXT_BYTES) break;
    }
    return parseFormatText(Buffer.concat(chunks));
  } catch (error) {
    throw new Error(`--format-from ${path}: ${describeError(error)}`);
  }
}

/** Returns the settings from the flags that the user typed, without those from `--format-from`. */
export function parseSettingFlags(flags: FormatFlags): CliSettings {
  const entries = HELP_KEYS.flatMap((key) => {
    const text = flags[optionFor(key).attributeName()];
    return text === undefined ? [] : [[key, parseSetting(key, canonicalValue(key, String(text)), flagOf(key))]];
  });
  return { ...parseSize(flags.size), ...Object.fromEntries(entries) };
}

/** Returns the settings from `--format-from`, overridden by those from the other flags. */
export async function readFlags(flags: FormatFlags): Promise<CliSettings> {
  const userSettings = parseSettingFlags(flags);
  const driverSettings = flags.formatFrom === undefined ? {} : await readFormatText(flags.formatFrom);
  const cliSettings = mergeHints<CliSettings>(driverSettings, userSettings);
  // A stride that is too short for 16-bit words implies a bit stream only if the driver reported it. From the user, it
  // is more likely a mistake. With --read-as, the live source infers the packing instead.
  const driverImpliesPacking =
    cliSettings.bytesPerLine === driverSettings.bytesPerLine && inferPacking(driverSettings).format.packing;
  if (!driverImpliesPacking || flags.readAs !== undefined) return cliSettings;
  const { format, notes } = inferPacking(cliSettings);
  warn(notes);
  return format;
}

/** Returns the settings as strings, keyed by their HTML attribute names. */
export const asAttributes = (cliSettings: CliSettings) => printSettings(HELP_KEYS, cliSettings);

/** Returns the command-line arguments that are equivalent to some settings. */
export function asArguments({ pixelFormat, width, height, ...rest }: CliSettings): string[] {
  const argumentsOf = (settings: CliSettings) =>
    HELP_KEYS.flatMap((key) => {
      const value = settings[key];
      if (value === undefined || value === false) return [];
      return value === true ? flagOf(key) : [flagOf(key), printSetting(key, value)];
    });
  const size = width && height ? ['--size', `${width}x${height}`] : argumentsOf({ width, height });
  return [...argumentsOf({ pixelFormat }), ...size, ...argumentsOf(rest)];
}

/** Returns {@link asArguments} as one string that the user can paste. */
export const asFlags = (cliSettings: CliSettings) => asArguments(cliSettings).join(' ');

/** Parses a flag's value as an integer from 0 to `max`. */
export function parseIntegerFlag(flag: string, text: string, max = Number.MAX_SAFE_INTEGER): number {
  if (/^\d+$/.test(text) && Number(text) <= max) return Number(text);
  throw mustBe('bad-option', flag, `a whole number from 0${max < Number.MAX_SAFE_INTEGER ? ` to ${max}` : ''}`, text);
}

/**
 * Warns if a format name in a flag means something else in other software. Names from `--format-from` are always
 * V4L2's, so they need no warning.
 */
function warnOfAmbiguousNames({ pixelFormat, readAs }: FormatFlags): void {
  warn([...new Set([pixelFormat, readAs])].flatMap((name) => ambiguityNote(name) ?? []));
}

/** Reads the flags that describe the frames at `path`, and validates those that can be checked without a frame. */
export async function readFlagsFor(path: string | undefined, flags: FormatFlags): Promise<CliSettings> {
  if (path !== undefined && pathKind(path) === 'stdin' && flags.formatFrom === '-')
    throw new Error('Standard input cannot be both the source of the frames and the --format-from text.');
  const cliSettings = await readFlags(flags);
  warnOfAmbiguousNames(flags);
  checkBackend(cliSettings.backend);
  checkOptions(cliSettings);
  return cliSettings;
}
