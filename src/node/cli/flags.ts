import { createReadStream } from 'node:fs';
import { type Command, Option } from 'commander';
import { COLORSPACES, TRANSFER_FUNCTIONS, YCBCR_ENCODINGS } from '../../color/colorimetry.js';
import { mustBe } from '../../errors.js';
import { CHOICES, FIELDS } from '../../plan/settings.js';
import { type Fields, fieldName, parseField, printField, type TextKey } from '../../sources/fields.js';
import { MAX_TEXT_BYTES, parseFormatText } from '../../sources/format-text.js';
import { type Hints, mergeHints } from '../../sources/hints.js';
import type { FrameFormat } from '../../types.js';
import { causeOf } from '../system-error.js';

/** All that the user said of the frames and of how to draw them. */
export type Given = Fields & Hints;

type FlagKey = Exclude<TextKey, 'frameIndex'>;

/** The format's flags, as commander hands them over. */
export type FormatFlags = Partial<Record<string, unknown>> & { size?: string; formatFrom?: string };

const names = (values: object) => (Array.isArray(values) ? values : Object.keys(values)).join(', ');

/** Each field's argument and help. Its flag is its attribute's name. */
const FLAGS: Record<FlagKey, readonly [argument: string, help: string]> = {
  pixelFormat: ['<name>', 'a V4L2 name or fourcc, or an FFmpeg or GStreamer name'],
  width: ['<n>', 'the width alone'],
  height: ['<n>', 'the height alone'],
  bytesPerLine: ['<n[,n…]>', "the first plane's bytes per line, or each plane's"],
  offsets: ['<n,n…>', 'where each plane starts in a frame'],
  skip: ['<bytes>', 'the length of a header before the first frame'],
  sizeImage: ['<n[,n…]>', 'bytes from one raw frame to the next, or one plane to the next'],
  crop: ['<x,y,w,h>', 'the part to show'],
  chromaSiting: ['<name>', names(CHOICES.chromaSiting)],
  colorspace: ['<name>', names(COLORSPACES)],
  transferFunction: ['<name>', names(TRANSFER_FUNCTIONS)],
  ycbcrEncoding: ['<name>', names(YCBCR_ENCODINGS)],
  quantization: ['<name>', 'full, limited'],
  hsvEncoding: ['<name>', '180, 256'],
  field: ['<name>', names(FIELDS)],
  premultipliedAlpha: ['', 'colours are already multiplied by alpha'],
  pixelAspect: ['<w:h>', "a pixel's shape on screen"],
  alpha: ['<name>', names(CHOICES.alpha)],
  chromaFilter: ['<name>', names(CHOICES.chromaFilter)],
  colorManagement: ['<name>', names(CHOICES.colorManagement)],
  deinterlace: ['<name>', names(CHOICES.deinterlace)],
  demosaic: ['<name>', names(CHOICES.demosaic)],
  levels: ['<black,white>', 'for grey and Bayer: the codes of black and white'],
  whiteBalance: ['<r,g,b>', 'for Bayer: gains'],
  backend: ['<name>', names(CHOICES.backend)],
  frameRate: ['<fps>', 'frames a second, for playing'],
};
const KEYS = Object.keys(FLAGS) as FlagKey[];

const SHORT_NAMES: Partial<Record<FlagKey, string>> = { pixelFormat: '--format', bytesPerLine: '--stride' };

function optionFor(key: FlagKey): Option {
  const [argument, help] = FLAGS[key];
  const spellings = [SHORT_NAMES[key], `--${fieldName(key)}`].filter(Boolean).join(', ');
  return new Option(`${spellings} ${argument}`.trim(), help).hideHelp(key === 'width' || key === 'height');
}

/** Gives `command` a flag for every frame field and option, but those in `except`. */
export function addFormatFlags(command: Command, except: readonly FlagKey[] = []): Command {
  command
    .optionsGroup("Format (flags win over --format-from, and that over the file's name):")
    .option('--format-from <file>', 'what v4l2-ctl --get-fmt-video or --all printed; - is standard input')
    .option('--size <WxH>', 'width and height, such as 1920x1080');
  for (const key of KEYS) if (!except.includes(key)) command.addOption(optionFor(key));
  return command.addOption(new Option('--no-premultiplied-alpha').hideHelp());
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

/** What the flags say, over what `--format-from` says. */
export async function readFlags(flags: FormatFlags): Promise<Given> {
  const entries = KEYS.flatMap((key) => {
    const option = optionFor(key);
    const text = flags[option.attributeName()];
    return text === undefined ? [] : [[key, parseField(key, String(text), SHORT_NAMES[key] ?? option.long)]];
  });
  const printed = flags.formatFrom === undefined ? {} : await readFormatText(flags.formatFrom);
  return mergeHints<Given>(printed, { ...parseSize(flags.size), ...Object.fromEntries(entries) });
}

/** Each given field's text, by its attribute's name. */
export function asAttributes(given: Given): Record<string, string> {
  const keys = KEYS.filter((key) => given[key] !== undefined);
  return Object.fromEntries(keys.map((key) => [fieldName(key), printField(key, given[key])]));
}

/** The flags that say the same as `format`, ready to paste. */
export function asFlags({ pixelFormat, width, height, ...rest }: Partial<FrameFormat>): string {
  const others = Object.entries(asAttributes(rest)).map(
    ([name, text]) => `--${name === 'bytes-per-line' ? 'stride' : name} ${text}`,
  );
  return [pixelFormat && `--format ${pixelFormat}`, width && `--size ${width}x${height}`, ...others]
    .filter(Boolean)
    .join(' ');
}

/** A flag's whole number. */
export function parseWhole(flag: string, text: string, most = Number.MAX_SAFE_INTEGER): number {
  if (/^\d+$/.test(text) && Number(text) <= most) return Number(text);
  throw mustBe('bad-option', flag, `a whole number from 0${most < Number.MAX_SAFE_INTEGER ? ` to ${most}` : ''}`, text);
}
