// A frame whose end is not in the file.

import { checkCrop, frameLayout } from '../../formats/layout.js';
import type { Rect } from '../../geometry.js';
import { sourceReader } from '../../readers/byte-reader.js';
import type { ByteSource } from '../../readers/byte-source.js';
import { detectContainer, openClip, SourceError } from '../../readers/clip.js';
import { measureFrame } from '../../readers/containers/container.js';
import { readY4mHeader } from '../../readers/containers/y4m.js';
import { hasFormat } from '../../readers/driver-format.js';
import { withOverrides } from '../../settings/merge.js';
import type { FrameFormat } from '../../types.js';
import { roughness, SUSPECT } from './declared-dump.js';
import type { DeclaredSettings, Finding } from './finding.js';

const LEAST = 1 / 32;
const HDR_BYTES = 8;
const FRAME_LINE = 'FRAME\n';

/** What reads a file's first frame as a raw one, since only those can be shown in part. */
async function asRaw(source: ByteSource, { skip = 0 }: DeclaredSettings): Promise<DeclaredSettings | undefined> {
  const container = await detectContainer(source, skip);
  if (container === 'raw') return {};
  if (container === 'stream-to-hdr') return { skip: skip + HDR_BYTES };
  if (container !== 'y4m') return undefined;
  const reader = sourceReader(source, skip);
  const { format } = await readY4mHeader(reader);
  return withOverrides<DeclaredSettings>({ skip: reader.position + FRAME_LINE.length }, format);
}

export async function findCut(
  source: ByteSource,
  declared: DeclaredSettings,
  index: number,
): Promise<Finding | undefined> {
  const read = async (hints: DeclaredSettings) => (await openClip(source, hints)).frame(index);
  const failure = await read(declared).then(
    () => undefined,
    (error: unknown) => error,
  );
  if (!(failure instanceof SourceError && ['too-short', 'no-such-frame'].includes(failure.code))) return undefined;
  const raw = await asRaw(source, declared);
  if (!raw || (raw.skip && index > 0)) return undefined;
  const fix = { ...raw, partial: true };
  // A sliver of a frame means a wrong size, and showing it would take memory out of all proportion to the file.
  const known = { ...declared, ...fix };
  if (!hasFormat(known) || source.size < LEAST * measureFrame(known).needed) return undefined;
  const { frame, missing } = await read(known);
  if (!missing) return undefined;
  const { needed } = measureFrame(frame);
  const message = `The frame is cut short: it has ${needed - missing} of its ${needed} bytes.`;
  // If what is there is no picture, it is more likely the size that is wrong.
  const sure = roughness((frame.data as Uint8Array).subarray(0, needed - missing), frame) < SUSPECT;
  return { code: 'cut-short', message, fix, sure };
}

/** The part of the crop whose first plane is all there. */
export function wholeRows(frame: FrameFormat, missing: number): Rect {
  const crop = checkCrop(frame);
  const { offset, bytesPerLine, rows } = frameLayout(frame).planes[0]!;
  const there = Math.floor((((measureFrame(frame).needed - missing - offset) / bytesPerLine) * frame.height) / rows);
  return { ...crop, height: Math.min(Math.max(there - crop.y, 0), crop.height) };
}
