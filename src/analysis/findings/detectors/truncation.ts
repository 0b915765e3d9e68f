// Detects a file that ends partway through a frame, and offers to show the part that is there.

import { checkCrop, frameLayout } from '../../../formats/layout.js';
import type { Rect } from '../../../geometry.js';
import { sourceReader } from '../../../readers/byte-reader.js';
import type { ByteSource } from '../../../readers/byte-source.js';
import { detectContainer, openClip, SourceError } from '../../../readers/clip.js';
import { measureFrame } from '../../../readers/containers/container.js';
import { readY4mHeader } from '../../../readers/containers/y4m.js';
import { hasFormat } from '../../../readers/driver-format.js';
import { withOverrides } from '../../../settings/merge.js';
import type { FrameFormat } from '../../../types.js';
import { roughness } from '../../guess/roughness.js';
import { SUSPECT_ROUGHNESS } from '../declared-dump.js';
import type { Detector } from '../detector.js';
import type { DeclaredSettings } from '../finding.js';

/**
 * A file that holds less than this share of a frame probably has the wrong size declared. Showing the frame would also
 * take memory out of all proportion to the file.
 */
const MIN_FRAME_SHARE = 1 / 32;

/** The lengths of these two headers are skipped to reach a frame in a `--stream-to-hdr` file and in a Y4M file. */
const HDR_BYTES = 8;
const FRAME_LINE = 'FRAME\n';

/** Returns the settings that read a file's first frame as raw data, because only raw frames can be shown in part. */
async function settingsToReadAsRaw(
  source: ByteSource,
  { skip = 0 }: DeclaredSettings,
): Promise<DeclaredSettings | undefined> {
  const container = await detectContainer(source, skip);
  if (container === 'raw') return {};
  if (container === 'stream-to-hdr') return { skip: skip + HDR_BYTES };
  if (container !== 'y4m') return undefined;
  const reader = sourceReader(source, skip);
  const { format } = await readY4mHeader(reader);
  return withOverrides<DeclaredSettings>({ skip: reader.position + FRAME_LINE.length }, format);
}

export const detectTruncation: Detector = async ({ file, declared, readFrame }) => {
  if (!file || (await readFrame())) return undefined;
  const { source, index } = file;
  const read = async (hints: DeclaredSettings) => (await openClip(source, hints)).frame(index);
  const failure = await read(declared).then(
    () => undefined,
    (error: unknown) => error,
  );
  if (!(failure instanceof SourceError && ['too-short', 'no-such-frame'].includes(failure.code))) return undefined;
  const raw = await settingsToReadAsRaw(source, declared);
  if (!raw || (raw.skip && index > 0)) return undefined;
  const fix = { ...raw, partial: true };
  const fixedSettings = { ...declared, ...fix };
  if (!hasFormat(fixedSettings) || source.size < MIN_FRAME_SHARE * measureFrame(fixedSettings).needed) return undefined;
  const { frame, missing } = await read(fixedSettings);
  if (!missing) return undefined;
  const { needed } = measureFrame(frame);
  const message = `The frame is cut short: it has ${needed - missing} of its ${needed} bytes.`;
  // If the bytes that are present do not form a picture, the declared size is more likely to be the problem.
  const isPicture = roughness((frame.data as Uint8Array).subarray(0, needed - missing), frame) < SUSPECT_ROUGHNESS;
  return { code: 'cut-short', message, fix, strength: isPicture ? 'strong' : 'weak' };
};

/** Returns the part of the crop whose rows are complete in the first plane, for a frame that lacks `missing` bytes. */
export function completeRows(frame: FrameFormat, missing: number): Rect {
  const crop = checkCrop(frame);
  const { offset, bytesPerLine, rows } = frameLayout(frame).planes[0]!;
  const rowsPresent = Math.floor(
    (((measureFrame(frame).needed - missing - offset) / bytesPerLine) * frame.height) / rows,
  );
  return { ...crop, height: Math.min(Math.max(rowsPresent - crop.y, 0), crop.height) };
}
