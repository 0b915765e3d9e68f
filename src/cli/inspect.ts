// The `inspect` subcommand, which prints a file's format, each channel's statistics, and any findings, as text or as
// JSON.

import type { Command } from 'commander';
import { analyzeFile, applyFixes, type Finding, hasFix } from '../analysis/findings/index.js';
import { prepareFrame, type Statistics, statistics } from '../analysis/inspect/index.js';
import { chunksOf } from '../bridge/packets.js';
import { FrameError } from '../errors.js';
import type { ByteSource } from '../readers/byte-source.js';
import { SourceError } from '../readers/errors.js';
import { fileSource } from '../readers/file-source.js';
import { checkHints } from '../readers/hints.js';
import { describeError } from '../util/system-error.js';
import { peekPipe, unusedFlagWarnings } from './findings.js';
import {
  addFormatFlags,
  asArguments,
  asFlags,
  type CliSettings,
  type FormatFlags,
  parseIntegerFlag,
  readFlagsFor,
} from './flags.js';
import { isPipe, openInputStream } from './input.js';
import { applyFileName, openOrListCandidates } from './open-file.js';
import { alignColumns, ErrorWithAdvice, escapeControls, examplesHelp, warn } from './terminal.js';

type InspectFlags = FormatFlags & { frame: string; json?: boolean };

/**
 * Describes a file and one of its frames as read with the declared settings. The keys are those of `inspect --json`.
 */
async function describe(source: ByteSource, declared: CliSettings, index: number, flags: FormatFlags) {
  const clip = await openOrListCandidates(source, declared);
  const prepared = prepareFrame((await clip.frame(index)).frame);
  const { format, layout, settings } = prepared.plan;
  const { packing, colorspace, transferFunction, ycbcrEncoding, quantization, field } = settings;
  return {
    container: clip.container,
    frameCount: clip.frameCount,
    frameCountIsExact: clip.frameCountIsExact,
    frameRate: clip.frameRate,
    frame: index,
    format: {
      pixelFormat: format.info.name,
      width: prepared.frame.width,
      height: prepared.frame.height,
      bytesPerLine: layout.map((plane) => plane.bytesPerLine),
      offsets: layout.map((plane) => plane.offset),
      packing,
      colorspace,
      transferFunction,
      ycbcrEncoding: format.model === 'yuv' ? ycbcrEncoding : undefined,
      quantization,
      field,
    },
    channels: statistics(prepared),
    warnings: [...clip.warnings, ...unusedFlagWarnings(flags, prepared.plan)],
  };
}

type Description = Awaited<ReturnType<typeof describe>>;

/** Lists bit numbers in ascending order, with runs as ranges, as in `0-1, 7`. */
function describeBits(bits: readonly number[]): string {
  const firsts = bits.filter((bit) => !bits.includes(bit - 1));
  const lasts = bits.filter((bit) => !bits.includes(bit + 1));
  return firsts.map((first, i) => (first === lasts[i] ? `${first}` : `${first}-${lasts[i]}`)).join(', ');
}

function describeConstantBits({ bitsAlways0 = [], bitsAlways1 = [] }: Statistics): string {
  const parts = [bitsAlways0, bitsAlways1].map(
    (bits, value) => bits.length > 0 && `${describeBits(bits)} always ${value}`,
  );
  return parts.filter(Boolean).join('; ');
}

const formatNumber = (value: number) =>
  Number.isNaN(value) ? '-' : String(Number(value.toFixed(value < 100 ? 3 : 1)));
const formatShare = (share: number | undefined) => (share === undefined ? '' : `${Number((100 * share).toFixed(1))}%`);

const COLUMNS: Record<string, (channel: Statistics) => string> = {
  Channel: ({ name }) => name,
  Min: ({ min }) => formatNumber(min),
  Max: ({ max }) => formatNumber(max),
  Mean: ({ mean }) => formatNumber(mean),
  Deviation: ({ deviation }) => formatNumber(deviation),
  'No reading': ({ count, noReading }) =>
    noReading === undefined ? '' : `${formatNumber((100 * noReading) / (count + noReading))}%`,
  Clipped: ({ clipped }) => formatShare(clipped),
  'Bits that never change': describeConstantBits,
};

/** A column is left out if it is empty for every channel. */
function statisticsLines(channels: Statistics[]): string[] {
  const columns = Object.entries(COLUMNS).filter(([, cellOf]) => channels.some(cellOf));
  const rows = channels.map((channel) => columns.map(([, cellOf]) => cellOf(channel)));
  return alignColumns([columns.map(([heading]) => heading), ...rows]);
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
  const { pixelFormat, width, height, packing, bytesPerLine, offsets, ...interpretation } = format;
  const count = `${frameCountIsExact ? '' : 'about '}${frameCount} frame${frameCount === 1 ? '' : 's'}`;
  return [
    ...alignColumns([
      ['File', `${container}, ${count}${frameRate ? ` at ${Number(frameRate.toFixed(3))} fps` : ''}`],
      [`Frame ${frame}`, `${pixelFormat} ${width}×${height}${packing ? ` (${packing})` : ''}`],
      ['Planes', `strides ${bytesPerLine.join(', ')}; offsets ${offsets.join(', ')}`],
      ['Read as', asFlags(interpretation)],
    ]),
    '',
    ...statisticsLines(channels),
    '',
  ];
}

function findingLines(findings: Finding[]): string[] {
  if (findings.length === 0) return ['No findings.'];
  const lines = findings.flatMap((finding) => [
    `${finding.code}: ${finding.message}`,
    ...(hasFix(finding) ? [`  ${asFlags(finding.fix)}`] : []),
  ]);
  const advice = 'To apply these fixes, add the flags above to view or convert, or use --auto with either command.';
  return findings.some(hasFix) ? [...lines, '', advice] : lines;
}

async function openDump(path: string, cliSettings: CliSettings): Promise<ByteSource & { close(): unknown }> {
  if (!(await isPipe(path))) return fileSource(path);
  const { stream } = openInputStream(path);
  const { source } = await peekPipe(chunksOf(stream), cliSettings).finally(() => stream.destroy());
  return { ...source, close() {} };
}

async function inspectCommand(path: string, flags: InspectFlags): Promise<void> {
  const index = parseIntegerFlag('--frame', flags.frame);
  const cliSettings = await readFlagsFor(path, flags);
  checkHints(cliSettings);
  const source = await openDump(path, cliSettings);
  try {
    const { declared, nameWarnings } = await applyFileName(path, source, cliSettings);
    const findings = await analyzeFile(source, declared, index);
    warn(nameWarnings(applyFixes({}, findings)));
    // If the file does not open with the declared settings, the findings explain why, so the error becomes a warning.
    const description = await describe(source, declared, index, flags).catch((error: unknown) => {
      const isInputError =
        error instanceof FrameError || error instanceof SourceError || error instanceof ErrorWithAdvice;
      if (findings.length === 0 || !isInputError) throw error;
      return { warnings: [describeError(error)] };
    });
    if (flags.json) {
      const jsonFindings = findings.map(({ code, message, fix, sure }) => ({
        code,
        message,
        flags: asArguments(fix),
        sure,
      }));
      process.stdout.write(`${JSON.stringify({ ...description, findings: jsonFindings }, undefined, 2)}\n`);
      return;
    }
    warn(description.warnings);
    const lines = [...('format' in description ? descriptionLines(description) : []), ...findingLines(findings)];
    process.stdout.write(lines.map((line) => `${escapeControls(line)}\n`).join(''));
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
      .description("print a file's format and channel statistics, and diagnose why its picture looks wrong")
      .argument('<file>', 'the file to read, or - to read the start of standard input')
      .option('--frame <n>', 'the frame to inspect, counted from 0', '0')
      .option('--json', 'print the report as JSON')
      .addHelpText('after', examplesHelp(...INSPECT_EXAMPLES))
      .action(inspectCommand),
    ['backend', 'frameRate'],
  );
}
