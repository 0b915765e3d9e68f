import type { Command } from 'commander';
import { analyzeFile, applyFixes, type Finding } from '../analysis/findings/index.js';
import { prepareFrame, type Statistics, statistics } from '../analysis/inspect/index.js';
import { chunksOf } from '../bridge/packets.js';
import { FrameError } from '../errors.js';
import type { ByteSource } from '../readers/byte-source.js';
import { SourceError } from '../readers/errors.js';
import { fileSource } from '../readers/file-source.js';
import { checkHints } from '../readers/hints.js';
import { causeOf } from '../util/system-error.js';
import { headOf, notesOnUnused } from './findings.js';
import {
  addFormatFlags,
  asArguments,
  asFlags,
  type FormatFlags,
  type Given,
  parseWhole,
  readFlagsFor,
} from './flags.js';
import { isPipe, pipeAt } from './input.js';
import { openOrListCandidates, withName } from './open-file.js';
import { columns, ErrorWithAdvice, examples, printable, warn } from './terminal.js';

type InspectFlags = FormatFlags & { frame: string; json?: boolean };

/** What a file holds, read as it is said to be. */
async function describe(source: ByteSource, declared: Given, index: number, flags: FormatFlags) {
  const clip = await openOrListCandidates(source, declared);
  const reading = prepareFrame((await clip.frame(index)).frame);
  const { format, layout, settings } = reading.plan;
  const { packing, colorspace, transferFunction, ycbcrEncoding, quantization, field } = settings;
  return {
    container: clip.container,
    frameCount: clip.frameCount,
    frameCountIsExact: clip.frameCountIsExact,
    frameRate: clip.frameRate,
    frame: index,
    format: {
      pixelFormat: format.info.name,
      width: reading.frame.width,
      height: reading.frame.height,
      bytesPerLine: layout.map((plane) => plane.bytesPerLine),
      offsets: layout.map((plane) => plane.offset),
      packing,
      colorspace,
      transferFunction,
      ycbcrEncoding: format.model === 'yuv' ? ycbcrEncoding : undefined,
      quantization,
      field,
    },
    channels: statistics(reading),
    warnings: [...clip.warnings, ...notesOnUnused(flags, reading.plan)],
  };
}

type Description = Awaited<ReturnType<typeof describe>>;

function statisticsLines(channels: Statistics[]): string[] {
  const figure = (value: number) => (Number.isNaN(value) ? '-' : String(Number(value.toFixed(value < 100 ? 3 : 1))));
  const hasHoles = channels.some(({ noReading }) => noReading !== undefined);
  return columns([
    ['Channel', 'Min', 'Max', 'Mean', 'Deviation', hasHoles ? 'No reading' : ''],
    ...channels.map(({ name, min, max, mean, deviation, count, noReading }) => [
      name,
      ...[min, max, mean, deviation].map(figure),
      noReading === undefined ? '' : `${figure((100 * noReading) / (count + noReading))}%`,
    ]),
  ]);
}

function descriptionLines({
  container,
  frameCount,
  frameCountIsExact,
  frameRate,
  frame,
  format,
  channels,
}: Description) {
  const { pixelFormat, width, height, packing, bytesPerLine, offsets, ...meaning } = format;
  const count = `${frameCountIsExact ? '' : 'about '}${frameCount} frame${frameCount === 1 ? '' : 's'}`;
  return [
    ...columns([
      ['File', `${container}, ${count}${frameRate ? ` at ${Number(frameRate.toFixed(3))} a second` : ''}`],
      [`Frame ${frame}`, `${pixelFormat} ${width}×${height}${packing ? ` (${packing})` : ''}`],
      ['Planes', `strides ${bytesPerLine.join(', ')}; offsets ${offsets.join(', ')}`],
      ['Read as', asFlags(meaning)],
    ]),
    '',
    ...statisticsLines(channels),
    '',
  ];
}

const findingLines = (findings: Finding[]) =>
  findings.length === 0
    ? ['No findings.']
    : [
        ...findings.flatMap(({ code, message, fix }) => [`${code}: ${message}`, `  ${asFlags(fix)}`]),
        '',
        'Add these flags to view or convert, or give them --auto.',
      ];

async function openDump(path: string, given: Given): Promise<ByteSource & { close(): unknown }> {
  if (!(await isPipe(path))) return fileSource(path);
  const { stream } = pipeAt(path);
  const { source } = await headOf(chunksOf(stream), given).finally(() => stream.destroy());
  return { ...source, close() {} };
}

async function inspectCommand(path: string, flags: InspectFlags): Promise<void> {
  const index = parseWhole('--frame', flags.frame);
  const given = await readFlagsFor(path, flags);
  checkHints(given);
  const source = await openDump(path, given);
  try {
    const { said: declared, doubts } = await withName(path, source, given);
    const findings = await analyzeFile(source, declared, index);
    warn(doubts(applyFixes({}, findings)));
    // A file that does not open as it is said to be is what findings are for.
    const description = await describe(source, declared, index, flags).catch((error: unknown) => {
      const isFault = error instanceof FrameError || error instanceof SourceError || error instanceof ErrorWithAdvice;
      if (findings.length === 0 || !isFault) throw error;
      return { warnings: [causeOf(error)] };
    });
    if (flags.json) {
      const listed = findings.map(({ code, message, fix, sure }) => ({
        code,
        message,
        flags: asArguments(fix),
        sure,
      }));
      process.stdout.write(`${JSON.stringify({ ...description, findings: listed }, undefined, 2)}\n`);
      return;
    }
    warn(description.warnings);
    const lines = [...('format' in description ? descriptionLines(description) : []), ...findingLines(findings)];
    process.stdout.write(lines.map((line) => `${printable(line)}\n`).join(''));
  } finally {
    await source.close();
  }
}

export const INSPECT_EXAMPLES = [
  'inspect capture.raw --format SRGGB10 --size 1920x1080',
  'inspect capture.raw --format-from format.txt --frame 30 --json',
];

export function addInspect(program: Command): void {
  addFormatFlags(
    program
      .command('inspect')
      .description("say what a file holds, each channel's statistics, and why its picture is wrong")
      .argument('<file>', 'the file to read; - is the start of standard input')
      .option('--frame <n>', 'which frame, from 0', '0')
      .option('--json', 'as JSON')
      .addHelpText('after', examples(...INSPECT_EXAMPLES))
      .action(inspectCommand),
    ['backend', 'frameRate'],
  );
}
