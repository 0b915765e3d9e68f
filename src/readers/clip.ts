// Opens a file of frames as a clip. This file detects the container from the first bytes, and hands the file to the
// matching reader in `containers/`.

import { isIntegerAtLeast, mustBe } from '../errors.js';
import { findFormat, requireFormat } from '../formats/lookup.js';
import { FIELDS } from '../settings/enums.js';
import { applySettings, withOverrides } from '../settings/merge.js';
import type { FrameFormat } from '../types.js';
import { latin1 } from '../util/bytes.js';
import { sourceReader } from './byte-reader.js';
import type { ByteSource } from './byte-source.js';
import { type ArrayFile, openArrays } from './containers/array.js';
import type { FrameSequence } from './containers/container.js';
import { HDR_MAGIC, inspectHdr, readHdrFrame } from './containers/hdr.js';
import { HOST_MAGIC, readHostFrame, readHostHeader } from './containers/host.js';
import { NPY } from './containers/npy.js';
import { PNM } from './containers/pnm.js';
import { RASPIRAW } from './containers/raspiraw.js';
import { openRaw } from './containers/raw.js';
import { openPackets } from './containers/seek.js';
import { readY4mFrame, readY4mHeader, Y4M_MAGIC } from './containers/y4m.js';
import { hasFormat, inferPacking } from './driver-format.js';
import { SourceError } from './errors.js';
import { checkHints, type Hints } from './hints.js';
import { rejectNonRawFile, SIGNATURE_BYTES } from './signatures.js';

export type { ClipFrame } from './containers/container.js';
export { SourceError, type SourceErrorCode } from './errors.js';
export type { Hints } from './hints.js';

export type Container = 'raw' | 'stream-to-hdr' | 'stream-to-host' | 'y4m' | 'npy' | 'pnm' | 'raspiraw';

/**
 * An open file of frames. `frameCount`, `frameCountIsExact` and `warnings` are getters whose values can change as
 * frames are read, so do not copy a clip with the spread syntax.
 */
export interface Clip extends FrameSequence {
  readonly container: Container;
}

/** Short magic strings could be the start of a raw picture, so the bytes that follow them are checked too. */
const MAGICS: readonly (readonly [magic: string | RegExp, container: Container])[] = [
  [Y4M_MAGIC, 'y4m'],
  [HOST_MAGIC, 'stream-to-host'],
  [HDR_MAGIC, 'stream-to-hdr'],
  [NPY.magic, 'npy'],
  [/^P[56]([\t-\r ]*#|[\t-\r ][\t-\r -~]*$)/, 'pnm'],
  [/^BRCM..\0\0/s, 'raspiraw'],
];

/** The length of the longest magic string, and so the number of bytes that `containerOf` needs. */
export const MAGIC_BYTES = Y4M_MAGIC.length;

export function containerOf(head: Uint8Array): Container {
  const text = latin1(head.subarray(0, MAGIC_BYTES));
  return (
    MAGICS.find(([magic]) => (typeof magic === 'string' ? text.startsWith(magic) : magic.test(text)))?.[1] ?? 'raw'
  );
}

/** The containers whose header describes an array of samples, which the user may read as another format or size. */
export const ARRAY_FILES: Partial<Record<Container, ArrayFile>> = { npy: NPY, pnm: PNM, raspiraw: RASPIRAW };

/** Whether a container declares its own format, size and strides. */
export const isSelfDescribing = (container: Container) => container !== 'raw' && container !== 'stream-to-hdr';

/** Detects the container that starts at byte `skip`. Rejects if the file is empty, or is of a type such as JPEG. */
export async function detectContainer(source: ByteSource, skip = 0): Promise<Container> {
  if (source.size === 0) throw new SourceError('too-short', 'The file is empty.');
  const head = await sourceReader(source, skip).read(SIGNATURE_BYTES);
  if (head.length === 0) {
    throw new SourceError('too-short', `The file has only ${source.size} bytes, but skip is ${skip}.`);
  }
  const container = containerOf(head);
  // In a --stream-to-hdr file, the first buffer's data follows an 8-byte header.
  rejectNonRawFile(container === 'stream-to-hdr' ? head.subarray(8) : head);
  return container;
}

function requireLayout(settings: Partial<FrameFormat>, container: Container): FrameFormat {
  if (hasFormat(settings)) return settings;
  const { pixelFormat, width, height } = settings;
  if (pixelFormat !== undefined) requireFormat(pixelFormat);
  const missing = Object.entries({ 'pixel format': pixelFormat, width, height }).filter(
    ([, value]) => value === undefined,
  );
  const names = new Intl.ListFormat('en-GB').format(missing.map(([name]) => name));
  throw new SourceError(
    'needs-format',
    `A ${container === 'raw' ? 'raw' : `--${container}`} file does not state its ${names}.`,
  );
}

async function openFrames(source: ByteSource, container: Container, settings: Partial<FrameFormat>, hints: Hints) {
  const { skip = 0, packing } = hints;
  if (container === 'raw') return openRaw(source, requireLayout(settings, container), hints);
  if (container === 'stream-to-hdr') {
    const state = await inspectHdr(
      (offset, length) => source.read(skip + offset, length),
      requireLayout(settings, container),
    );
    return openPackets(source, skip, state, readHdrFrame);
  }
  const reader = sourceReader(source, skip);
  const arrayFile = ARRAY_FILES[container];
  if (arrayFile) {
    const { state, parse } = await openArrays(arrayFile, reader, hints, source.size - skip);
    return openPackets(source, reader.position, state, parse);
  }
  if (container === 'y4m') {
    const state = await readY4mHeader(reader, packing);
    return openPackets(source, reader.position, state, readY4mFrame);
  }
  const state = await readHostHeader(reader, (declared) => inferPacking({ ...declared, packing }));
  return openPackets(source, reader.position, state, readHostFrame);
}

/** Returns a warning for each of the user's `settings` that the file overrides or cannot honour. */
export function settingWarnings(container: Container, format: FrameFormat, settings: Partial<FrameFormat>): string[] {
  const { pixelFormat = format.pixelFormat, width = format.width, height = format.height } = settings;
  const notes: string[] = [];
  if (
    findFormat(pixelFormat) !== findFormat(format.pixelFormat) ||
    width !== format.width ||
    height !== format.height
  ) {
    const declared = `${format.pixelFormat} ${format.width}×${format.height}`;
    notes.push(`The file declares itself as ${declared}, so the format or size that you gave was not used.`);
  }
  if (container !== 'stream-to-host' && (settings.field === 'alternate' || settings.field === FIELDS.alternate)) {
    notes.push('The file does not say which fields are top and which are bottom, so all are shown as top.');
  }
  return notes;
}

/**
 * Opens a file of frames, without reading all of it. Hints override how the file's samples are interpreted, such as
 * their colorspace. They override a layout (format, size or stride) that the file declares only in {@link ARRAY_FILES}.
 *
 * @throws {SourceError} if the file has no complete frame. The code is `'needs-format'` if the hints lack the format or
 * size.
 * @throws {FrameError} if the format, size or stride is invalid.
 */
export async function openClip(source: ByteSource, hints: Hints = {}): Promise<Clip> {
  checkHints(hints);
  const { skip, sizeImage, partial, frameRate, ...frameHints } = hints;
  const settings = withOverrides<Partial<FrameFormat>>({}, frameHints);
  const container = await detectContainer(source, skip);
  const frames = await openFrames(source, container, settings, hints);
  const notes = settingWarnings(container, frames.format, settings);
  return {
    container,
    format: applySettings(frames.format, settings),
    frameRate: frameRate ?? frames.frameRate,
    get frameCount() {
      return frames.frameCount;
    },
    get frameCountIsExact() {
      return frames.frameCountIsExact;
    },
    get warnings() {
      return [...frames.warnings, ...notes];
    },
    async frame(index) {
      if (!isIntegerAtLeast(index, 0)) throw mustBe('bad-option', "A frame's number", 'a whole number from 0', index);
      const clipFrame = await frames.frame(index);
      return { ...clipFrame, frame: applySettings(clipFrame.frame, settings) };
    },
  };
}
