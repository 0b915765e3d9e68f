// Runs the detectors on a file or a frame. Each detector sees the frame with the earlier findings' fixes applied, so
// one problem does not hide the next.

import { FrameError } from '../../errors.js';
import { asBytes } from '../../formats/buffers.js';
import { checkFormatAndSize } from '../../formats/layout.js';
import type { ByteSource } from '../../readers/byte-source.js';
import { type ClipFrame, detectContainer, isSelfDescribing, openClip, SourceError } from '../../readers/clip.js';
import { measureFrame } from '../../readers/containers/container.js';
import { hasFormat } from '../../readers/driver-format.js';
import { prepareJob } from '../../renderer/plan/job.js';
import { applySettings } from '../../settings/merge.js';
import type { Frame } from '../../types.js';
import { MAX_GUESS_BYTES, rawFramesOf } from '../guess/dump.js';
import { judge } from './certainty.js';
import type { DeclaredDump } from './declared-dump.js';
import type { Detector, DetectorInput, ReadableFrame } from './detector.js';
import { detectBayerOrder } from './detectors/bayer-order.js';
import { detectDarkFrame } from './detectors/dark-frame.js';
import { detectEdgeLines } from './detectors/edge-lines.js';
import { detectExposure } from './detectors/exposure.js';
import { detectHeader, detectTrailer } from './detectors/extra-bytes.js';
import { detectMissingFormat, detectWrongFormat } from './detectors/format.js';
import { detectGrayAsYuv } from './detectors/gray-as-yuv.js';
import { detectMidFrameStart } from './detectors/mid-frame.js';
import { detectOtherMosaic } from './detectors/mosaic.js';
import { detectPacking } from './detectors/packing.js';
import { detectPlanes } from './detectors/planes.js';
import { detectWrongRange } from './detectors/range.js';
import { detectSiting } from './detectors/siting.js';
import { detectStride } from './detectors/stride.js';
import { completeRows, detectTruncation } from './detectors/truncation.js';
import { applyFixes, type DeclaredSettings, type Finding, isLayoutFinding } from './finding.js';

/**
 * The order follows the way in which a frame is read: where its bytes are, what its samples are, and what they mean.
 */
const DETECTORS: readonly Detector[] = [
  detectMissingFormat,
  // Header detection runs before packing detection, because a header of odd length looks like swapped bytes. It runs
  // again once the stride has been corrected.
  detectHeader,
  detectPacking,
  detectStride,
  detectHeader,
  detectGrayAsYuv,
  detectWrongFormat,
  detectPlanes,
  detectTrailer,
  detectMidFrameStart,
  detectTruncation,
  detectDarkFrame,
  detectEdgeLines,
  detectOtherMosaic,
  detectBayerOrder,
  detectWrongRange,
  detectSiting,
  detectExposure,
];

/** Reads a file or a frame with given settings. */
interface Reader extends Pick<DetectorInput, 'file'> {
  header: DeclaredSettings;
  readDump(settings: DeclaredSettings): Promise<DeclaredDump | undefined>;
  readFrame(settings: DeclaredSettings): Promise<Pick<ClipFrame, 'frame' | 'missing' | 'lossy'>>;
}

/** A frame that cannot be read gives no findings, because the code that draws the frame reports that error. */
function ignoreUnreadable(error: unknown): undefined {
  if (!(error instanceof FrameError || error instanceof SourceError)) throw error;
}

function toReadable(
  { frame: read, missing = 0, lossy }: Awaited<ReturnType<Reader['readFrame']>>,
  settings: DeclaredSettings,
) {
  // A lossy codec's ringing would be mistaken for full range, and its other artefacts say nothing about the driver.
  if (lossy) return undefined;
  const full = applySettings(read, settings);
  const isCutShort = missing > 1;
  const frame = isCutShort ? { ...full, crop: completeRows(full, missing) } : full;
  return { frame, isCutShort, ...prepareJob(frame, frame) } satisfies ReadableFrame;
}

async function analyze(reader: Reader, stated: DeclaredSettings): Promise<Finding[]> {
  let findings: Finding[] = [];
  // Reading is slow, so the bytes are read again only after a fix that moves them.
  let bytes: { dump: DeclaredDump | undefined; frame?: ReturnType<Reader['readFrame']> } | undefined;

  async function runDetector(detect: Detector): Promise<void> {
    const declared = applyFixes(stated, findings);
    bytes ??= { dump: await reader.readDump(declared) };
    const current = bytes;
    const input: DetectorInput = {
      declared,
      earlier: findings,
      file: reader.file,
      dump: current.dump,
      readFrame() {
        current.frame ??= reader.readFrame(declared);
        return current.frame.then((read) => toReadable(read, declared)).catch(ignoreUnreadable);
      },
    };
    for (const diagnosis of [(await detect(input)) ?? []].flat()) {
      const finding = judge(diagnosis, input, reader.header);
      if (!finding) continue;
      findings = [...(diagnosis.replacesEarlier ? [] : findings), finding];
      if (isLayoutFinding(finding)) bytes = undefined;
    }
  }

  for (const detect of DETECTORS) {
    await runDetector(detect).catch(ignoreUnreadable);
    // A dark frame has only noise, so anything that the remaining detectors found in it would be chance.
    if (findings.at(-1)?.code === 'dark-frame') break;
  }
  return findings;
}

/**
 * Returns the findings for one frame, such as a live source's, in the order in which to apply their fixes.
 *
 * Pass `false` for `isLengthKnown` if the frame was split from a raw pipe. Its length then follows from the declared
 * layout, and so is no evidence for that layout.
 */
export function analyzeFrame(frame: Frame & DeclaredSettings, isLengthKnown = true): Promise<Finding[]> {
  const [bytes, ...others] = [frame.data].flat().map(asBytes);
  const size = isLengthKnown ? (bytes?.length ?? 0) : Infinity;
  const reader: Reader = {
    header: {},
    readDump: async (settings) =>
      bytes && others.length === 0 ? { bytes, size, declared: settings as typeof frame } : undefined,
    readFrame: async (settings) => ({ frame: settings as typeof frame }),
  };
  return analyze(reader, frame);
}

/** Reads enough of a dump to hold a frame with much more padding than was declared, and the start of the next frame. */
async function readDumpStart(source: ByteSource, declared: DeclaredSettings): Promise<DeclaredDump | undefined> {
  const frames = hasFormat(declared) && (await rawFramesOf(source, declared.skip));
  if (!frames) return undefined;
  checkFormatAndSize(declared);
  const size = frames.source.size - frames.start;
  const frameBytes = measureFrame({ ...declared, bytesPerLine: undefined }).size;
  const length = Math.min(size, 2 ** 20 + 3 * frameBytes, 2 * MAX_GUESS_BYTES);
  if (length <= 0) return undefined;
  return { bytes: await frames.source.read(frames.start, length), size, declared, isWholeFile: frames.isWholeFile };
}

/**
 * Returns the findings for frame `index` of a file that is read with the `declared` settings, in the order in which to
 * apply their fixes. Nothing is applied: see {@link applyFixes}. The list is empty if the frame is read correctly, or
 * if it is unreadable for a reason that its bytes do not explain.
 */
export async function analyzeFile(source: ByteSource, declared: DeclaredSettings, index = 0): Promise<Finding[]> {
  const { skip } = declared;
  const readHeader = async () =>
    isSelfDescribing(await detectContainer(source, skip)) ? (await openClip(source, { skip })).format : undefined;
  const reader: Reader = {
    file: { source, index },
    header: (await readHeader().catch(ignoreUnreadable)) ?? {},
    readDump: (settings) => readDumpStart(source, settings),
    readFrame: async (settings) => (await openClip(source, settings)).frame(index),
  };
  return analyze(reader, declared);
}
