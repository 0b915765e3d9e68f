// The `convert` subcommand, which writes frames as PNG, Y4M or NPY files, using the CPU back end.

import { availableParallelism } from 'node:os';
import { type Command, Option } from 'commander';
import { planFrame } from '../renderer/plan/plan.js';
import { autoOption, unusedFlagWarnings } from './findings.js';
import { addFormatFlags, type FormatFlags, readFlagsFor } from './flags.js';
import { type FrameRange, parseRange, type RangeFlags } from './frame-range.js';
import { type FrameInput, type NumberedFrame, openInput } from './input.js';
import { READ_AS_ADVICE } from './live.js';
import { OutputFiles, type Piece } from './output.js';
import { type OutputTarget, parseOutputName } from './output-name.js';
import { createOnceWarner, examplesHelp, printMessage, showProgress, warn } from './terminal.js';
import { npyWriter } from './writers/npy.js';
import { pngWriter } from './writers/png.js';
import type { BitDepth, FrameWriter } from './writers/writer.js';
import { y4mWriter } from './writers/y4m.js';

type ConvertFlags = FormatFlags & RangeFlags & { output: string; depth?: `${BitDepth}` };

const WRITERS = { png: pngWriter, y4m: y4mWriter, npy: npyWriter };

const holdsManyFrames = ({ kind, isSeries }: OutputTarget) => isSeries || kind !== 'png';

function chooseFrames(flags: ConvertFlags, target: OutputTarget): FrameRange {
  const range = parseRange(flags) ?? { first: 0, last: holdsManyFrames(target) ? Infinity : 0 };
  if (holdsManyFrames(target) || range.first === range.last) return range;
  throw new Error(
    `A PNG holds one frame, but --frames ${flags.frames} selects several. ` +
      'Use -o with a numbered name such as f%03d.png, or with a .y4m or .npy file.',
  );
}

/** Yields the input's frames, and shows progress on the terminal as each one is finished. */
async function* withProgress(input: FrameInput): AsyncGenerator<NumberedFrame> {
  let done = 0;
  for await (const frame of input.frames) {
    yield frame;
    const { count } = input;
    done++;
    showProgress(count ? `Frame ${done} of ${count} (${Math.floor((100 * done) / count)}%)` : `Frame ${done}`);
  }
  if (process.stderr.isTTY) printMessage(`Converted ${done} frame${done === 1 ? '' : 's'}.`);
}

async function* encodeFrames(frames: AsyncIterable<NumberedFrame>, writer: FrameWriter): AsyncGenerator<Piece> {
  for await (const { frame, index } of frames) yield* writer(frame, index);
}

/** PNGs are compressed on Node's pool of four threads, one of which must stay free for reading and writing. */
const MAX_CONCURRENT_FILES = Math.min(availableParallelism(), 3);

/** Writes one file for each frame, in order. If a frame fails, the files before it are still written. */
async function writeFilePerFrame(
  frames: AsyncIterable<NumberedFrame>,
  target: OutputTarget,
  newWriter: () => FrameWriter,
  output: OutputFiles,
) {
  const writes: Promise<void>[] = [];
  try {
    for await (const { frame, index } of frames) {
      const content = newWriter()(frame, index);
      const write = Promise.resolve(writes.at(-1)).then(() => output.write(target.pathOf(index), content));
      // The error is thrown when this write is awaited. Until then, it must not count as an unhandled rejection.
      write.catch(() => {});
      if (writes.push(write) >= MAX_CONCURRENT_FILES) await writes.shift();
    }
  } finally {
    await Promise.allSettled(writes);
  }
  await writes.at(-1);
}

async function writeFrames(
  input: FrameInput,
  target: OutputTarget,
  newWriter: () => FrameWriter,
  output: OutputFiles,
): Promise<void> {
  const frames = holdsManyFrames(target) ? withProgress(input) : input.frames;
  if (target.kind !== 'png' && !target.isSeries)
    return output.write(target.pathOf(0), encodeFrames(frames, newWriter()));
  return writeFilePerFrame(frames, target, newWriter, output);
}

async function convertCommand(path: string, flags: ConvertFlags): Promise<void> {
  const target = parseOutputName(flags.output);
  const range = chooseFrames(flags, target);
  const input = await openInput(path, await readFlagsFor(path, flags), range, flags);
  const output = new OutputFiles([path, flags.formatFrom ?? []].flat());
  try {
    const depth = flags.depth && (Number(flags.depth) as BitDepth);
    const writerOptions = { options: input.settings, depth, frameRate: input.frameRate, onWarning: createOnceWarner() };
    await writeFrames(input, target, () => WRITERS[target.kind](writerOptions), output);
    warn(unusedFlagWarnings(flags, planFrame(input.format, input.settings)));
    await output.commit();
  } finally {
    output.discard();
    await input.close();
  }
}

export const CONVERT_EXAMPLES = [
  'convert capture.raw -o frame.png --format YUYV --size 640x480',
  'convert sensor.raw -o frame.png --format SRGGB10 --size 1920x1080 --auto',
  'convert capture.raw -o frame.png --format-from format.txt --frame 30 --depth 16',
  'convert cam_1920x1080_nv12.yuv -o f%03d.png --colorspace rec709 --frames 10-19',
  'convert - -o clip.y4m --format NV12 --size 1920x1080 --frame-rate 25 < pipe',
];

export function addConvert(program: Command): void {
  addFormatFlags(
    program
      .command('convert')
      .description('convert frames to a PNG, a series of PNGs, a Y4M file or a NumPy array, without a browser')
      .argument('<file>', 'the file or pipe to read, or - for standard input')
      .requiredOption(
        '-o, --output <name>',
        'the file to write: frame.png, a series such as f%03d.png, clip.y4m, codes.npy, or - for a PNG on standard output',
      )
      .option('--frame <n>', 'convert only this frame, counted from 0 (default for a single PNG: 0)')
      .addOption(
        new Option(
          '--frames <a-b>',
          'convert frames a to b inclusive; omit b to continue to the end (default for a series, Y4M or NPY: all frames)',
        ).conflicts('frame'),
      )
      .addOption(
        new Option(
          '--depth <bits>',
          'bits per sample in the output; the default is 8, but Y4M keeps the bit depth of a YUV or grey source',
        ).choices(['8', '16']),
      )
      .addOption(autoOption())
      .addOption(new Option('--read-as <format>').hideHelp())
      .on('option:read-as', () => program.error(`error: Only the view command has this flag. ${READ_AS_ADVICE}`))
      .addHelpText('after', examplesHelp(...CONVERT_EXAMPLES))
      .action(convertCommand),
    ['backend'],
  );
}
