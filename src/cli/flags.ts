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
import { causeOf } from '../util/system-error.js';
import { warn } from './terminal.js';
import { ownName } from './value-names.js';

/** All that the user said of the frames and of how to draw them. */
export type Given = Settings & Hints;

/** The format's flags, as commander hands them over. */
export type FormatFlags = Partial<Record<string, unknown>> & { size?: string; formatFrom?: string };

export const flagOf = (key: HelpKey) => SETTING_HELP[key].short ?? `--${attributeName(key)}`;

/** A setting's flag is its attribute's name. */
function optionFor(key: HelpKey): Option {
  const { short, flag: [argument, help] = ['<name>', SETTINGS[key].choices?.join(', ')] } = SETTING_HELP[key];
  const spellings = [short, `--${attributeName(key)}`].filter(Boolean).join(', ');
  return new Option(`${spellings} ${argument}`.trim(), help).hideHelp(key === 'width' || key === 'height');
}

/** Gives `command` a flag for every setting, but those in `except`. */
export function addFormatFlags(command: Command, except: readonly HelpKey[] = []): Command {
  command
    .optionsGroup("Format (flags win over --format-from, and that over the file's name):")
    .option('--format-from <file>', 'what v4l2-ctl --get-fmt-video or --all printed; - is standard input')
    .option('--size <WxH>', 'width and height, such as 1920x1080');
  for (const key of HELP_KEYS.filter((key) => !except.includes(key))) {
    command.addOption(optionFor(key));
    if (SETTINGS[key].shape === 'flag') command.addOption(new Option(`--no-${attributeName(key)}`).hideHelp());
  }
  return command;
}

function parseSize(text: string | undefined): Given {
  if (text === undefined) return {};
  const [, width, height] = /^\s*(\d+)\s*[x×*/]\s*(\d+)\s*$/i.exec(text) ?? [];
  if (!width) throw mustBe('bad-size', '--size', 'WIDTHxHEIGHT, such as 1920x1080', text);
  return { width: Number(width), height: Number(height) };
}

/** It may be a pipe, or by mistake the capture itself, so only just past the limit is read. */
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
    throw new Error(`--format-from ${path}: ${causeOf(error)}`);
  }
}

/** What the user's own flags say, without `--format-from`. */
export function readOwnFlags(flags: FormatFlags): Given {
  const entries = HELP_KEYS.flatMap((key) => {
    const text = flags[optionFor(key).attributeName()];
    return text === undefined ? [] : [[key, parseSetting(key, ownName(key, String(text)), flagOf(key))]];
  });
  return { ...parseSize(flags.size), ...Object.fromEntries(entries) };
}

/** What the flags say, over what `--format-from` says. */
export async function readFlags(flags: FormatFlags): Promise<Given> {
  const own = readOwnFlags(flags);
  const printed = flags.formatFrom === undefined ? {} : await readFormatText(flags.formatFrom);
  const given = mergeHints<Given>(printed, own);
  // Only a driver's stride tells of a bit stream; the user's is more likely a slip. --read-as has the source settle it.
  const isDrivers = given.bytesPerLine === printed.bytesPerLine && inferPacking(printed).format.packing;
  if (!isDrivers || flags.readAs !== undefined) return given;
  const { format, notes } = inferPacking(given);
  warn(notes);
  return format;
}

/** Each given setting's text, by its attribute's name. */
export const asAttributes = (given: Given) => printSettings(HELP_KEYS, given);

/** The arguments that say the same as `given`. */
export function asArguments({ pixelFormat, width, height, ...rest }: Given): string[] {
  const argumentsOf = (settings: Given) =>
    HELP_KEYS.flatMap((key) => {
      const value = settings[key];
      return value === undefined || value === false
        ? []
        : value === true
          ? flagOf(key)
          : [flagOf(key), printSetting(key, value)];
    });
  const size = width && height ? ['--size', `${width}x${height}`] : argumentsOf({ width, height });
  return [...argumentsOf({ pixelFormat }), ...size, ...argumentsOf(rest)];
}

/** The same, ready to paste. */
export const asFlags = (given: Given) => asArguments(given).join(' ');

/** A flag's whole number. */
export function parseWhole(flag: string, text: string, most = Number.MAX_SAFE_INTEGER): number {
  if (/^\d+$/.test(text) && Number(text) <= most) return Number(text);
  throw mustBe('bad-option', flag, `a whole number from 0${most < Number.MAX_SAFE_INTEGER ? ` to ${most}` : ''}`, text);
}

/** Says so if a flag's format means something else elsewhere. A driver's text is V4L2's, so it needs no such note. */
function warnOfNames({ pixelFormat, readAs }: FormatFlags): void {
  warn([...new Set([pixelFormat, readAs])].flatMap((name) => ambiguityNote(name) ?? []));
}

/** Reads the flags that describe the frames at `path`, and checks those that need no frame. */
export async function readFlagsFor(path: string | undefined, flags: FormatFlags): Promise<Given> {
  if (path !== undefined && pathKind(path) === 'stdin' && flags.formatFrom === '-')
    throw new Error('Standard input cannot be both the frames and --format-from.');
  const given = await readFlags(flags);
  warnOfNames(flags);
  checkBackend(given.backend);
  checkOptions(given);
  return given;
}
