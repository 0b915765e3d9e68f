import { type Command, Option } from 'commander';
import { encode } from 'fast-png';
import { convert } from '../../backends/cpu/convert.js';
import type { ByteSource } from '../../sources/bytes.js';
import { type Clip, detectContainer, openClip, SourceError } from '../../sources/clip.js';
import { firstHdrBuffer } from '../../sources/containers/hdr.js';
import { readName } from '../../sources/file-name.js';
import { guessFormats } from '../../sources/guess/guess.js';
import { checkHints, type Hints, mergeHints } from '../../sources/hints.js';
import { fileSource } from '../file-source.js';
import { addFormatFlags, asFlags, type FormatFlags, parseWhole, readFlags } from './flags.js';
import { warnOfNames } from './formats.js';
import { READ_AS_IS_LIVE } from './live.js';
import { refuseToOverwrite, writeOutput } from './output.js';
import { columns, ErrorWithAdvice, examples, say, warn } from './terminal.js';

async function candidateLines(source: ByteSource, hints: Hints): Promise<string[]> {
  const { skip = 0 } = hints;
  const isRaw = (await detectContainer(source, skip)) === 'raw';
  const pictures = isRaw ? source : await firstHdrBuffer(source, skip);
  const guesses = await guessFormats(pictures, { ...hints, skip: isRaw ? skip : 0 });
  const rows = guesses.map(({ format: { pixelFormat, width, height, bytesPerLine, offsets }, frames }) => [
    `  ${asFlags({ pixelFormat, width, height, bytesPerLine, offsets })}`,
    isRaw ? `# ${frames} frame${frames === 1 ? '' : 's'}` : '',
  ]);
  return rows.length > 0 ? ['Candidates, the likeliest first:', ...columns(rows)] : [];
}

async function openOrListCandidates(path: string, source: ByteSource, given: Hints): Promise<Clip> {
  checkHints(given);
  const named = await readName(path, source, given);
  const hints = mergeHints(named.hints, given);
  const used = (Object.keys(named.hints) as (keyof Hints)[])
    .filter((key) => given[key] === undefined)
    .map((key) => [key, hints[key]])
    .filter(([, value]) => value !== undefined);
  if (used.length > 0) say(`From the file's name: ${asFlags(Object.fromEntries(used))}`);
  warn(named.notes());
  try {
    return await openClip(source, hints);
  } catch (error) {
    if (!(error instanceof SourceError && error.code === 'needs-format')) throw error;
    throw new ErrorWithAdvice(`${error.message} Give --format and --size, or --format-from.`, [
      ...(await candidateLines(source, hints)),
      'To try formats by eye, open the file with v4l2-canvas view.',
    ]);
  }
}

async function convertCommand(path: string, flags: FormatFlags & { output: string; frame: string }): Promise<void> {
  const index = parseWhole('--frame', flags.frame);
  await refuseToOverwrite(flags.output, [path, flags.formatFrom]);
  const given = await readFlags(flags);
  warnOfNames(flags);
  const source = await fileSource(path);
  try {
    const clip = await openOrListCandidates(path, source, given);
    const { frame } = await clip.frame(index);
    await writeOutput(flags.output, encode(convert(frame, given)));
    warn(clip.warnings);
  } finally {
    await source.close();
  }
}

export const CONVERT_EXAMPLES = [
  'convert capture.raw -o frame.png --format YUYV --size 640x480',
  'convert capture.raw -o frame.png --format-from format.txt --frame 30',
  'convert cam_1920x1080_nv12.yuv -o frame.png --colorspace rec709',
];

export function addConvert(program: Command): void {
  addFormatFlags(
    program
      .command('convert')
      .description('write one frame as a PNG, with no browser')
      .argument('<file>', 'the file to read')
      .requiredOption('-o, --output <png>', 'the file to write; - is standard output')
      .option('--frame <n>', 'which frame, from 0', '0')
      .addOption(new Option('--read-as <format>').hideHelp())
      .on('option:read-as', () => program.error(`error: ${READ_AS_IS_LIVE}`))
      .addHelpText('after', examples(...CONVERT_EXAMPLES))
      .action(convertCommand),
    ['backend', 'frameRate'],
  );
}
