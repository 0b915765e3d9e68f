// Command lines written from the habits of FFmpeg and v4l2-ctl: what has one plain meaning is taken, and the rest gets advice.

import { existsSync } from 'node:fs';
import type { Command } from 'commander';
import { findFormat } from '../formats/lookup.js';
import { ErrorWithAdvice } from './terminal.js';

/** From each of several spellings to one text. */
const byEach = (rows: Record<string, string>) =>
  new Map(Object.entries(rows).flatMap(([text, flags]) => flags.split(' ').map((flag) => [flag, text] as const)));

/** Our flag, and others' for it. All take a value. */
const SPELLINGS = byEach({
  '--format': '-f -pix_fmt -pixel_format -input_format --pix-fmt --pix_fmt --pixfmt --pixelformat --fourcc',
  '--size': '-s -video_size --video-size --resolution',
  '--frame-width': '-w --width',
  '--frame-height': '--height',
  '--stride': '--bytesperline --pitch',
  '--size-image': '--sizeimage',
  '--frame-rate': '-r -framerate --framerate --fps --set-parm',
  '--quantization': '-color_range --color-range --range',
  '--ycbcr-encoding': '--ycbcr --matrix',
  '--colorspace': '-color_primaries --primaries --color-space',
  '--transfer-function': '-color_trc --xfer --transfer',
  '--chroma-siting': '-chroma_sample_location',
  '--field': '-field_order',
  '--output': '--out',
});

const ADVICE = byEach({
  'convert chooses frames with --frames FIRST-LAST, counted from 0.':
    '-ss -t -to -vframes -frames -frames:v -start_number -n --count --stream-count --stream-skip',
  'There are no filters or scaling; see --crop and --deinterlace.': '-vf -filter:v -filter_complex --scale',
  'convert writes what the name after -o says: .png, f%03d.png or .y4m.': '-c -c:v -codec -vcodec --stream-to',
  'Give --format and --size, or --version for the version.': '-v',
  'Give --frame-rate for a rate, or --port for a port.': '-p',
});

const INPUT_FLAGS = ['-i', '--input', '-d', '--device'];
/** These ask for what is done anyway. */
const NEEDLESS_FLAGS = ['-y', '-hide_banner', '--stream-mmap'];
const FFMPEG_INPUTS = ['rawvideo', 'v4l2', 'video4linux2'];
const FFMPEG_FORMAT_FLAG = /^-(-?pix[-_]fmt|pixel_format|input_format)$/;

/** Others' flag with its value, as our arguments. */
function translate(flag: string, own: string, value: string): string[] {
  if (flag === '-f' && FFMPEG_INPUTS.includes(value)) return [];
  if (flag === '-f' && !findFormat(value)) {
    throw new Error(
      `-f ${value} is no pixel format. Give one with --format, and a frame's number with --frame; the name after -o says what convert writes.`,
    );
  }
  // A few names, such as rgb32, mean another layout to FFmpeg.
  const isFfmpegs = FFMPEG_FORMAT_FLAG.test(flag) && findFormat(`ffmpeg:${value}`);
  return [own, isFfmpegs ? `ffmpeg:${value}` : value];
}

function inOwnFlags(command: Command, args: readonly string[]): string[] {
  const optionOf = (flag?: string) => command.options.find(({ long, short }) => flag && [long, short].includes(flag));
  const rest = [...args];
  const done = [] as string[];
  const translated = new Set<string>();
  for (let arg = rest.shift(); arg !== undefined; arg = rest.shift()) {
    if (arg === '--') return [...done, arg, ...rest];
    const [, flag = arg, attached] = /^(--[^=]+)=(.*)$/s.exec(arg) ?? [];
    const hasValue = attached !== undefined || rest.length > 0;
    const takeValue = () => attached ?? rest.shift() ?? '';
    const isHeight = flag === '-h' && /^\d+$/.test(rest[0] ?? '');
    const own = isHeight ? '--frame-height' : SPELLINGS.get(flag);

    if (optionOf(flag)) done.push(arg, ...(optionOf(arg)?.required ? rest.splice(0, 1) : []));
    else if (ADVICE.has(flag)) throw new Error(`unknown option '${flag}'. ${ADVICE.get(flag)}`);
    else if (INPUT_FLAGS.includes(flag) && hasValue) done.push(takeValue().replace(/^pipe:0?$/, '-'));
    else if (flag === '--set-fmt-video')
      rest.unshift(
        ...takeValue()
          .replace(/^|(?<=,)/g, '--')
          .split(','),
      );
    else if (own && optionOf(own)) {
      const words = hasValue ? translate(flag, own, takeValue()) : [own];
      // FFmpeg's second -s or -pix_fmt is about the output.
      if (words.length > 0 && translated.has(own))
        throw new Error(`${flag} gives ${own} a second time. Give it once, for the input.`);
      if (words.length > 0) translated.add(own);
      done.push(...words);
    } else if (optionOf(`-${flag}`) && !optionOf(flag.slice(0, 2))) rest.unshift(`-${flag}`);
    else if (!NEEDLESS_FLAGS.includes(flag)) done.push(arg);
  }
  return done;
}

const quoted = (arg: string) => (/^[\w%+,./:=@-]+$/.test(arg) ? arg : `'${arg.replaceAll("'", "'\\''")}'`);

/** Throws if the line starts with a file or a flag. A misspelt subcommand is left for commander, which suggests the nearest. */
function requireSubcommand(names: readonly string[], args: readonly string[]): void {
  const [first = ''] = args;
  const asksForHelp = first === 'help' || args.some((arg) => ['-h', '--help', '-V', '--version'].includes(arg));
  if (asksForHelp || first === '--' || !(/^-|[./\\]/.test(first) || existsSync(first))) return;
  if (args.length === 1 && ADVICE.has(first)) throw new Error(`unknown option '${first}'. ${ADVICE.get(first)}`);
  const late = args.find((arg) => names.includes(arg));
  const line = args
    .filter((arg) => arg !== late)
    .map(quoted)
    .join(' ');
  const meant = late ?? (args.some((arg) => /^(-o|--output(=|$))/.test(arg)) ? 'convert' : undefined);
  const lines = meant ? [`${meant} ${line}`] : [`view ${line}`, `convert ${line} -o frame.png`];
  throw new ErrorWithAdvice(
    'A subcommand must come first:',
    lines.map((each) => `  v4l2-canvas ${each}`),
  );
}

/** The arguments as `program` knows them. */
export function inOwnWords(program: Command, args: readonly string[]): string[] {
  const [name = '', ...rest] = args;
  const command = program.commands.find((each) => each.name() === name);
  if (command) return [name, ...inOwnFlags(command, rest)];
  requireSubcommand(
    program.commands.map((each) => each.name()),
    args,
  );
  return [...args];
}
