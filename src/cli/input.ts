// The input of `convert`. It delivers the selected frames of a file or a pipe one at a time, with any fixes from
// `--auto` applied.

import { stat } from 'node:fs/promises';
import { analyzeFrame, applyFixes } from '../analysis/findings/index.js';
import { chunksOf } from '../bridge/packets.js';
import { openPipe, pathKind } from '../bridge/path-kind.js';
import { type OpenedPipe, pipeFrames } from '../bridge/pipe.js';
import { asBytes } from '../formats/buffers.js';
import { type Clip, SourceError, settingWarnings } from '../readers/clip.js';
import { holdsFrame, MAX_SHORT_BUFFERS, noSuchFrame } from '../readers/containers/container.js';
import { type FileSource, fileSource } from '../readers/file-source.js';
import { checkHints, mergeHints } from '../readers/hints.js';
import { applySettings, withOverrides } from '../settings/merge.js';
import type { Frame, FrameFormat } from '../types.js';
import { findingsForFile, fixPipeLayout, reportAndApplyFindings } from './findings.js';
import type { CliSettings, FormatFlags } from './flags.js';
import type { FrameRange } from './frame-range.js';
import { applyFileName, openOrListCandidates } from './open-file.js';
import { createOnceWarner, warn } from './terminal.js';

export interface NumberedFrame {
  index: number;
  frame: Frame;
  lossy?: boolean;
}

export interface FrameInput {
  /** The selected frames. They can be iterated only once, and the iteration throws if there are none. */
  frames: AsyncIterable<NumberedFrame>;
  format: FrameFormat;
  /** The settings with which to read and draw the frames, including those that `--auto` has added. */
  settings: CliSettings;
  frameRate?: number;
  /** The number of selected frames, if it is known. */
  count?: number;
  close(): Promise<void>;
}

const isShort = ({ data, ...format }: Frame) =>
  !holdsFrame(
    format,
    [data].flat().map((buffer) => asBytes(buffer)?.length ?? 0),
  );

/**
 * Skips truncated frames with a warning, so that one short buffer from a USB camera does not fail the whole conversion.
 */
async function* skipShortFrames(frames: AsyncIterable<NumberedFrame>, { first, last }: FrameRange) {
  let nextIndex = first;
  let completeCount = 0;
  for await (const numbered of frames) {
    nextIndex = numbered.index + 1;
    if (first < last && isShort(numbered.frame))
      warn([`Frame ${numbered.index} is too short for its format, so it was skipped.`]);
    else {
      completeCount++;
      yield numbered;
    }
  }
  if (completeCount === 0) throw new Error('All of the selected frames are too short for their format.');
  if (nextIndex <= last && Number.isFinite(last))
    warn([`The input ends with frame ${nextIndex - 1}, before frame ${last}.`]);
}

/**
 * Yields a clip's frames, reading one frame ahead. A frame's bytes stay valid only until the next frame is requested.
 */
async function* framesOfClip(
  clip: Clip,
  source: FileSource,
  { first, last }: FrameRange,
): AsyncGenerator<NumberedFrame> {
  let next = clip.frame(first);
  for (let index = first; index <= last; index++) {
    // The frame count may be an estimate, so the end is found by reading until a frame is missing.
    const found = await next.catch((error) => {
      if (index === first || !(error instanceof SourceError && error.code === 'no-such-frame')) throw error;
    });
    if (!found) break;
    if (index < last) {
      next = clip.frame(index + 1);
      // The error is thrown when this read is awaited. Until then, it must not count as an unhandled rejection.
      next.catch(() => {});
    }
    yield { index, frame: found.frame };
    // Only a raw file's buffers can be reused. Other containers may keep theirs, for the next header or as a reference
    // frame.
    if (clip.container === 'raw') source.recycle(found.frame.data as Uint8Array);
  }
  warn(clip.warnings);
}

/**
 * Yields a pipe's frames, with the same numbering and the same handling of damaged data as for a file. Nothing is read
 * after the last selected frame.
 */
async function* framesOfPipe(
  name: string,
  { container, frames }: OpenedPipe,
  cliSettings: CliSettings,
  { first, last }: FrameRange,
) {
  const settings = withOverrides<CliSettings>({}, cliSettings);
  let index = 0;
  let shortCount = 0;
  let damage: SourceError | undefined;
  try {
    for await (const { frame, lossy } of frames) {
      if (index === 0 && isShort(frame) && shortCount++ < MAX_SHORT_BUFFERS) continue;
      if (index === 0 && shortCount > 0)
        warn([`Skipped ${shortCount} buffer${shortCount === 1 ? '' : 's'} at the start, too short to hold a frame.`]);
      if (index === first) warn(settingWarnings(container, frame, settings));
      if (index >= first) yield { index, frame: applySettings(frame, settings), lossy };
      if (index++ === last) return;
    }
  } catch (error) {
    if (index === 0 || !(error instanceof SourceError)) throw error;
    damage = error;
  }
  if (index === 0) throw new Error(`There was no frame in ${name}.`);
  if (index <= first) throw noSuchFrame(first, index, damage?.message);
  if (damage) warn([`Frame ${index} and any after it cannot be read. ${damage.message}`]);
}

async function fileInput(
  path: string,
  cliSettings: CliSettings,
  range: FrameRange,
  flags: FormatFlags,
): Promise<FrameInput> {
  const source = await fileSource(path);
  try {
    const { declared, nameWarnings } = await applyFileName(path, source, cliSettings);
    const findings = await findingsForFile(source, declared, flags, range.first);
    const settings = reportAndApplyFindings(declared, findings, flags);
    warn(nameWarnings(applyFixes({}, findings)));
    const clip = await openOrListCandidates(source, settings);
    return {
      format: clip.format,
      settings,
      frames: skipShortFrames(framesOfClip(clip, source, range), range),
      frameRate: clip.frameRate,
      get count() {
        return clip.frameCountIsExact ? Math.min(range.last + 1, clip.frameCount) - range.first : undefined;
      },
      close: source.close,
    };
  } catch (error) {
    await source.close();
    throw error;
  }
}

export function openInputStream(path: string) {
  if (pathKind(path) !== 'stdin') return { name: path, stream: openPipe(path) };
  if (process.stdin.isTTY) throw new Error('Standard input is a terminal. Pipe frames into it, or name a file.');
  return { name: 'standard input', stream: process.stdin };
}

async function pipeInput(
  path: string,
  cliSettings: CliSettings,
  range: FrameRange,
  flags: FormatFlags,
): Promise<FrameInput> {
  const { name, stream } = openInputStream(path);
  try {
    const { chunks, given: declared } = await fixPipeLayout(chunksOf(stream), cliSettings, flags);
    const piped = await pipeFrames(chunks, declared, {
      layoutOverride: { packing: declared.packing },
      note: createOnceWarner(),
    });
    const frames = skipShortFrames(framesOfPipe(name, piped, declared, range), range);
    const first = (await frames.next()).value as NumberedFrame;
    const findings = first.lossy ? [] : await analyzeFrame(first.frame, piped.container !== 'raw');
    const fixes = reportAndApplyFindings({}, findings, flags);
    const withFixes = ({ index, frame }: NumberedFrame) => ({ index, frame: mergeHints<Frame>(frame, fixes as Frame) });
    return {
      format: withFixes(first).frame,
      settings: { ...declared, ...fixes },
      frames: (async function* () {
        yield withFixes(first);
        for await (const numbered of frames) yield withFixes(numbered);
      })(),
      frameRate: cliSettings.frameRate ?? piped.frameRate,
      count: Number.isFinite(range.last) ? range.last + 1 - range.first : undefined,
      close: async () => void stream.destroy(),
    };
  } catch (error) {
    stream.destroy();
    throw error;
  }
}

export async function isPipe(path: string): Promise<boolean> {
  // /dev/stdin may be redirected from a file. It is then read as one, because its length helps the analysis.
  const isFile = path !== '-' && (await stat(path).catch(() => undefined))?.isFile();
  return !isFile && ['stdin', 'pipe'].includes(pathKind(path));
}

export async function openInput(
  path: string,
  cliSettings: CliSettings,
  range: FrameRange,
  flags: FormatFlags,
): Promise<FrameInput> {
  checkHints(cliSettings);
  return ((await isPipe(path)) ? pipeInput : fileInput)(path, cliSettings, range, flags);
}
