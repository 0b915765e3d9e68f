// What `convert` reads: the chosen frames of a file or a pipe, one at a time.

import { stat } from 'node:fs/promises';
import { analyzeFrame, applyFixes } from '../analysis/findings/index.js';
import { chunksOf } from '../bridge/packets.js';
import { openPipe, pathKind } from '../bridge/path-kind.js';
import { type Piped, pipeFrames } from '../bridge/pipe.js';
import { asBytes } from '../formats/buffers.js';
import { type Clip, SourceError, settingWarnings } from '../readers/clip.js';
import { holdsFrame, MAX_SHORT_BUFFERS, noSuchFrame } from '../readers/containers/container.js';
import { type FileSource, fileSource } from '../readers/file-source.js';
import { checkHints, mergeHints } from '../readers/hints.js';
import { applySettings, withOverrides } from '../settings/merge.js';
import type { Frame, FrameFormat } from '../types.js';
import { findingsIn, settle, settlePipe } from './findings.js';
import type { FormatFlags, Given } from './flags.js';
import type { FrameRange } from './frame-range.js';
import { openOrListCandidates, withName } from './open-file.js';
import { warn, warner } from './terminal.js';

export interface NumberedFrame {
  index: number;
  frame: Frame;
  lossy?: boolean;
}

export interface Input {
  /** At least one, or it throws. It can be gone through once. */
  frames: AsyncIterable<NumberedFrame>;
  format: FrameFormat;
  /** What they are read and drawn as: what was given, and what `--auto` has added. */
  settings: Given;
  frameRate?: number;
  /** How many frames are chosen, where that is known. */
  count?: number;
  close(): Promise<void>;
}

const isShort = ({ data, ...format }: Frame) =>
  !holdsFrame(
    format,
    [data].flat().map((buffer) => asBytes(buffer)?.length ?? 0),
  );

/** One short buffer from a USB camera should not cost all the other frames. */
async function* wholeOnes(frames: AsyncIterable<NumberedFrame>, { first, last }: FrameRange) {
  let next = first;
  let whole = 0;
  for await (const each of frames) {
    next = each.index + 1;
    if (first < last && isShort(each.frame)) warn([`Frame ${each.index} is too short for its format, and left out.`]);
    else {
      whole++;
      yield each;
    }
  }
  if (whole === 0) throw new Error('None of the chosen frames is whole.');
  if (next <= last && Number.isFinite(last)) warn([`The input ends with frame ${next - 1}, before frame ${last}.`]);
}

/** Each frame is read while the one before it is in use, and lasts until the next is asked for. */
async function* framesOfClip(
  clip: Clip,
  source: FileSource,
  { first, last }: FrameRange,
): AsyncGenerator<NumberedFrame> {
  let next = clip.frame(first);
  for (let index = first; index <= last; index++) {
    // The count may be an estimate, so only asking finds the end.
    const found = await next.catch((error) => {
      if (index === first || !(error instanceof SourceError && error.code === 'no-such-frame')) throw error;
    });
    if (!found) break;
    if (index < last) {
      next = clip.frame(index + 1);
      // A failure waits for its turn.
      next.catch(() => {});
    }
    yield { index, frame: found.frame };
    // Other containers may keep what they have read, for the next header or as a reference.
    if (clip.container === 'raw') source.recycle(found.frame.data as Uint8Array);
  }
  warn(clip.warnings);
}

/** Numbers frames and takes damage as a file does. It reads nothing past the last frame that is wanted. */
async function* framesOfPipe(name: string, { container, frames }: Piped, given: Given, { first, last }: FrameRange) {
  const settings = withOverrides<Given>({}, given);
  let index = 0;
  let short = 0;
  let damage: SourceError | undefined;
  try {
    for await (const { frame, lossy } of frames) {
      if (index === 0 && isShort(frame) && short++ < MAX_SHORT_BUFFERS) continue;
      if (index === 0 && short > 0)
        warn([`Buffers at the start that are too short for a frame are left out: ${short}.`]);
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

async function fileInput(path: string, given: Given, range: FrameRange, flags: FormatFlags): Promise<Input> {
  const source = await fileSource(path);
  try {
    const { said: declared, doubts } = await withName(path, source, given);
    const findings = await findingsIn(source, declared, flags, range.first);
    const settings = settle(declared, findings, flags);
    warn(doubts(flags.auto ? applyFixes({}, findings) : {}));
    const clip = await openOrListCandidates(source, settings);
    return {
      format: clip.format,
      settings,
      frames: wholeOnes(framesOfClip(clip, source, range), range),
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

export function pipeAt(path: string) {
  if (pathKind(path) !== 'stdin') return { name: path, stream: openPipe(path) };
  if (process.stdin.isTTY) throw new Error('Standard input is a terminal. Pipe frames into it, or name a file.');
  return { name: 'standard input', stream: process.stdin };
}

async function pipeInput(path: string, given: Given, range: FrameRange, flags: FormatFlags): Promise<Input> {
  const { name, stream } = pipeAt(path);
  try {
    const { chunks, given: declared } = await settlePipe(chunksOf(stream), given, flags);
    const piped = await pipeFrames(chunks, declared, { correction: { packing: declared.packing }, note: warner() });
    const frames = wholeOnes(framesOfPipe(name, piped, declared, range), range);
    const first = (await frames.next()).value as NumberedFrame;
    const findings = first.lossy ? [] : await analyzeFrame(first.frame, piped.container !== 'raw');
    const mends = settle({}, findings, flags);
    const fix = ({ index, frame }: NumberedFrame) => ({ index, frame: mergeHints<Frame>(frame, mends as Frame) });
    return {
      format: fix(first).frame,
      settings: { ...declared, ...mends },
      frames: (async function* () {
        yield fix(first);
        for await (const each of frames) yield fix(each);
      })(),
      frameRate: given.frameRate ?? piped.frameRate,
      count: Number.isFinite(range.last) ? range.last + 1 - range.first : undefined,
      close: async () => void stream.destroy(),
    };
  } catch (error) {
    stream.destroy();
    throw error;
  }
}

export async function isPipe(path: string): Promise<boolean> {
  // /dev/stdin may be a file, whose length says more than a pipe can.
  const isFile = path !== '-' && (await stat(path).catch(() => undefined))?.isFile();
  return !isFile && ['stdin', 'pipe'].includes(pathKind(path));
}

export async function openInput(path: string, given: Given, range: FrameRange, flags: FormatFlags): Promise<Input> {
  checkHints(given);
  return ((await isPipe(path)) ? pipeInput : fileInput)(path, given, range, flags);
}
