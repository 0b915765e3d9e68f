import { availableParallelism } from 'node:os';
import { type Command, Option } from 'commander';
import { planFrame } from '../renderer/plan/plan.js';
import { autoOption, notesOnUnused } from './findings.js';
import { addFormatFlags, type FormatFlags, readFlagsFor } from './flags.js';
import { type FrameRange, parseRange, type RangeFlags } from './frame-range.js';
import { type Input, type NumberedFrame, openInput } from './input.js';
import { READ_AS_IS_LIVE } from './live.js';
import { Output } from './output.js';
import { readOutputName, type Target } from './output-name.js';
import { examples, say, showProgress, warn, warner } from './terminal.js';
import { pngWriter } from './writers/png.js';
import type { Depth, Writer } from './writers/writer.js';
import { y4mWriter } from './writers/y4m.js';

type ConvertFlags = FormatFlags & RangeFlags & { output: string; depth?: `${Depth}` };

const takesMany = ({ kind, isSeries }: Target) => isSeries || kind === 'y4m';

function chooseFrames(flags: ConvertFlags, target: Target): FrameRange {
  const range = parseRange(flags) ?? { first: 0, last: takesMany(target) ? Infinity : 0 };
  if (takesMany(target) || range.first === range.last) return range;
  throw new Error(
    `A PNG holds one frame, and --frames ${flags.frames} asks for more. Give -o a series such as f%03d.png, or a .y4m file.`,
  );
}

/** The input's frames, counted on the terminal as they are done with. */
async function* withProgress(input: Input): AsyncGenerator<NumberedFrame> {
  let done = 0;
  for await (const each of input.frames) {
    yield each;
    const { count } = input;
    done++;
    showProgress(count ? `Frame ${done} of ${count} (${Math.floor((100 * done) / count)}%)` : `Frame ${done}`);
  }
  if (process.stderr.isTTY) say(`Converted ${done} frame${done === 1 ? '' : 's'}.`);
}

async function* encoded(frames: AsyncIterable<NumberedFrame>, writer: Writer): AsyncGenerator<Uint8Array> {
  for await (const { frame, index } of frames) yield* await writer(frame, index);
}

/** PNGs are compressed on Node's four threads, of which reading and writing need one. */
const FILES_AT_ONCE = Math.min(availableParallelism(), 3);

/** A file for each frame, in order. Those before a frame that fails are still written. */
async function writeEach(
  frames: AsyncIterable<NumberedFrame>,
  target: Target,
  newWriter: () => Writer,
  output: Output,
) {
  const writes: Promise<void>[] = [];
  try {
    for await (const { frame, index } of frames) {
      const ready = Promise.all([newWriter()(frame, index), writes.at(-1)]);
      const write = ready.then(([content]) => output.write(target.pathOf(index), content));
      // A failure waits for its turn.
      write.catch(() => {});
      if (writes.push(write) >= FILES_AT_ONCE) await writes.shift();
    }
  } finally {
    await Promise.allSettled(writes);
  }
  await writes.at(-1);
}

async function writeFrames(input: Input, target: Target, newWriter: () => Writer, output: Output): Promise<void> {
  const frames = takesMany(target) ? withProgress(input) : input.frames;
  if (target.kind === 'y4m' && !target.isSeries) return output.write(target.pathOf(0), encoded(frames, newWriter()));
  return writeEach(frames, target, newWriter, output);
}

async function convertCommand(path: string, flags: ConvertFlags): Promise<void> {
  const target = readOutputName(flags.output);
  const range = chooseFrames(flags, target);
  const input = await openInput(path, await readFlagsFor(path, flags), range, flags);
  const output = new Output([path, flags.formatFrom ?? []].flat());
  try {
    const depth = flags.depth && (Number(flags.depth) as Depth);
    const wishes = { options: input.settings, depth, frameRate: input.frameRate, note: warner() };
    await writeFrames(input, target, () => (target.kind === 'y4m' ? y4mWriter : pngWriter)(wishes), output);
    warn(notesOnUnused(flags, planFrame(input.format, input.settings)));
    await output.commit();
    warn(target.warnings);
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
      .description('write frames as a PNG, a series of PNGs or Y4M, with no browser')
      .argument('<file>', 'the file or pipe to read; - is standard input')
      .requiredOption(
        '-o, --output <name>',
        'frame.png, a series f%03d.png, or clip.y4m; - is a PNG on standard output',
      )
      .option('--frame <n>', 'one frame, from 0 (default for a PNG: 0)')
      .addOption(
        new Option('--frames <a-b>', 'frames a to b, or a- to the end (default for a series or Y4M: all)').conflicts(
          'frame',
        ),
      )
      .addOption(
        new Option('--depth <bits>', 'bits in a sample: by default 8, or in Y4M those of a YUV or grey source').choices(
          ['8', '16'],
        ),
      )
      .addOption(autoOption())
      .addOption(new Option('--read-as <format>').hideHelp())
      .on('option:read-as', () => program.error(`error: Only view has this flag. ${READ_AS_IS_LIVE}`))
      .addHelpText('after', examples(...CONVERT_EXAMPLES))
      .action(convertCommand),
    ['backend'],
  );
}
