// Accepts the flags of FFmpeg and v4l2-ctl, which users often type out of habit. A flag with one clear equivalent is
// translated to it before the command line is parsed. Other known flags get an error that says what to use instead.

import { existsSync } from 'node:fs';
import type { Command } from 'commander';
import { findFormat } from '../formats/lookup.js';
import { ErrorWithAdvice } from './terminal.js';

/** Inverts a table whose values are space-separated flags, to give a map from each flag to its key. */
const mapByFlag = (rows: Record<string, string>) =>
  new Map(Object.entries(rows).flatMap(([text, flags]) => flags.split(' ').map((flag) => [flag, text] as const)));

/** Each of this command's flags, with the flags that other tools use for the same thing. All of them take a value. */
const ALIASES = mapByFlag({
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

/** Advice for flags that have no direct equivalent. */
const ADVICE = mapByFlag({
  'To select frames, use convert with --frames FIRST-LAST, counted from 0.':
    '-ss -t -to -vframes -frames -frames:v -start_number -n --count --stream-count --stream-skip',
  'Filters and scaling are not supported, apart from --crop and --deinterlace.':
    '-vf -filter:v -filter_complex --scale',
  'In convert, the name after -o selects the output format: .png, f%03d.png, .y4m or .npy.':
    '-c -c:v -codec -vcodec --stream-to',
  'Use --format and --size to describe the frames, or --version to print the version.': '-v',
  'Use --frame-rate for the frame rate, or --port for the server port.': '-p',
});

const INPUT_FLAGS = ['-i', '--input', '-d', '--device'];
/** These flags are dropped, because they request what the command does anyway. */
const IGNORED_FLAGS = ['-y', '-hide_banner', '--stream-mmap'];
const FFMPEG_INPUTS = ['rawvideo', 'v4l2', 'video4linux2'];
const FFMPEG_FORMAT_FLAG = /^-(-?pix[-_]fmt|pixel_format|input_format)$/;

/** Returns the arguments that replace the alias `flag` and its value. */
function translate(flag: string, canonical: string, value: string): string[] {
  if (flag === '-f' && FFMPEG_INPUTS.includes(value)) return [];
  if (flag === '-f' && !findFormat(value)) {
    throw new Error(
      `-f ${value} is not a pixel format. Use --format for the pixel format, and --frame for a frame number. ` +
        'In convert, the name after -o selects the output format.',
    );
  }
  // A few names, such as rgb32, mean a different layout in FFmpeg than in V4L2.
  const isFfmpegName = FFMPEG_FORMAT_FLAG.test(flag) && findFormat(`ffmpeg:${value}`);
  return [canonical, isFfmpegName ? `ffmpeg:${value}` : value];
}

function translateFlags(command: Command, args: readonly string[]): string[] {
  const optionOf = (flag?: string) => command.options.find(({ long, short }) => flag && [long, short].includes(flag));
  const rest = [...args];
  const result = [] as string[];
  const translated = new Set<string>();
  for (let arg = rest.shift(); arg !== undefined; arg = rest.shift()) {
    if (arg === '--') return [...result, arg, ...rest];
    const [, flag = arg, attached] = /^(--[^=]+)=(.*)$/s.exec(arg) ?? [];
    const hasValue = attached !== undefined || rest.length > 0;
    const takeValue = () => attached ?? rest.shift() ?? '';
    const isHeight = flag === '-h' && /^\d+$/.test(rest[0] ?? '');
    const canonical = isHeight ? '--frame-height' : ALIASES.get(flag);

    if (optionOf(flag)) result.push(arg, ...(optionOf(arg)?.required ? rest.splice(0, 1) : []));
    else if (ADVICE.has(flag)) throw new Error(`unknown option '${flag}'. ${ADVICE.get(flag)}`);
    else if (INPUT_FLAGS.includes(flag) && hasValue) result.push(takeValue().replace(/^pipe:0?$/, '-'));
    else if (flag === '--set-fmt-video')
      rest.unshift(
        ...takeValue()
          .replace(/^|(?<=,)/g, '--')
          .split(','),
      );
    else if (canonical && optionOf(canonical)) {
      const replacement = hasValue ? translate(flag, canonical, takeValue()) : [canonical];
      // In FFmpeg, a second -s or -pix_fmt describes the output, which this command cannot scale or reformat.
      if (replacement.length > 0 && translated.has(canonical))
        throw new Error(`${flag} sets ${canonical} a second time. Use it only once, to describe the input.`);
      if (replacement.length > 0) translated.add(canonical);
      result.push(...replacement);
    } else if (optionOf(`-${flag}`) && !optionOf(flag.slice(0, 2))) rest.unshift(`-${flag}`);
    else if (!IGNORED_FLAGS.includes(flag)) result.push(arg);
  }
  return result;
}

const shellQuote = (arg: string) => (/^[\w%+,./:=@-]+$/.test(arg) ? arg : `'${arg.replaceAll("'", "'\\''")}'`);

/**
 * Throws advice if the command line starts with a file or a flag. A misspelt subcommand is left to commander, which
 * suggests the closest one.
 */
function requireSubcommand(names: readonly string[], args: readonly string[]): void {
  const [first = ''] = args;
  const asksForHelp = first === 'help' || args.some((arg) => ['-h', '--help', '-V', '--version'].includes(arg));
  if (asksForHelp || first === '--' || !(/^-|[./\\]/.test(first) || existsSync(first))) return;
  if (args.length === 1 && ADVICE.has(first)) throw new Error(`unknown option '${first}'. ${ADVICE.get(first)}`);
  const misplaced = args.find((arg) => names.includes(arg));
  const line = args
    .filter((arg) => arg !== misplaced)
    .map(shellQuote)
    .join(' ');
  const intended = misplaced ?? (args.some((arg) => /^(-o|--output(=|$))/.test(arg)) ? 'convert' : undefined);
  const lines = intended ? [`${intended} ${line}`] : [`view ${line}`, `convert ${line} -o frame.png`];
  throw new ErrorWithAdvice(
    'A subcommand must come first. Try:',
    lines.map((suggestion) => `  v4l2-canvas ${suggestion}`),
  );
}

/** Returns the arguments with every alias replaced by the flag that `program` defines. */
export function translateAliases(program: Command, args: readonly string[]): string[] {
  const [name = '', ...rest] = args;
  const command = program.commands.find((subcommand) => subcommand.name() === name);
  if (command) return [name, ...translateFlags(command, rest)];
  requireSubcommand(
    program.commands.map((subcommand) => subcommand.name()),
    args,
  );
  return [...args];
}
