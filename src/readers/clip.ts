import { isIntegerAtLeast, mustBe } from '../errors.js';
import { findFormat, requireFormat } from '../formats/lookup.js';
import { FIELDS } from '../settings/enums.js';
import { applySettings, withOverrides } from '../settings/merge.js';
import type { FrameFormat } from '../types.js';
import { latin1 } from '../util/bytes.js';
import { sourceReader } from './byte-reader.js';
import type { ByteSource } from './byte-source.js';
import type { Frames } from './containers/container.js';
import { HDR_MAGIC, inspectHdr, readHdrFrame } from './containers/hdr.js';
import { HOST_MAGIC, readHostFrame, readHostHeader } from './containers/host.js';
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

export type Container = 'raw' | 'stream-to-hdr' | 'stream-to-host' | 'y4m';

/** An open file. Its count and warnings are getters: read them again after a frame, and do not spread it. */
export interface Clip extends Frames {
  readonly container: Container;
}

const MAGICS = [
  [Y4M_MAGIC, 'y4m'],
  [HOST_MAGIC, 'stream-to-host'],
  [HDR_MAGIC, 'stream-to-hdr'],
] as const;

export const MAGIC_BYTES = Y4M_MAGIC.length;

export function containerOf(head: Uint8Array): Container {
  const text = latin1(head.subarray(0, MAGIC_BYTES));
  return MAGICS.find(([magic]) => text.startsWith(magic))?.[1] ?? 'raw';
}

/** Whether a container states its own format, size and strides. */
export const describesItself = (container: Container) => container === 'y4m' || container === 'stream-to-host';

/** What kind of file starts at `skip`. Rejects for one that holds no raw frames. */
export async function detectContainer(source: ByteSource, skip = 0): Promise<Container> {
  if (source.size === 0) throw new SourceError('too-short', 'The file is empty.');
  const head = await sourceReader(source, skip).read(SIGNATURE_BYTES);
  if (head.length === 0) throw new SourceError('too-short', `The file has ${source.size} bytes, and skip is ${skip}.`);
  const container = containerOf(head);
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
    const state = await inspectHdr((at, length) => source.read(skip + at, length), requireLayout(settings, container));
    return openPackets(source, skip, state, readHdrFrame);
  }
  const reader = sourceReader(source, skip);
  if (container === 'y4m') {
    const state = await readY4mHeader(reader, packing);
    return openPackets(source, reader.position, state, readY4mFrame);
  }
  const state = await readHostHeader(reader, (stated) => inferPacking({ ...stated, packing }));
  return openPackets(source, reader.position, state, readHostFrame);
}

/** What the user should know of how `settings` were taken. */
export function settingWarnings(container: Container, format: FrameFormat, settings: Partial<FrameFormat>): string[] {
  const { pixelFormat = format.pixelFormat, width = format.width, height = format.height } = settings;
  const notes: string[] = [];
  if (
    findFormat(pixelFormat) !== findFormat(format.pixelFormat) ||
    width !== format.width ||
    height !== format.height
  ) {
    const own = `${format.pixelFormat} ${format.width}×${format.height}`;
    notes.push(`The file says that it is ${own}, so the other format or size given for it was not used.`);
  }
  if (container !== 'stream-to-host' && (settings.field === 'alternate' || settings.field === FIELDS.alternate)) {
    notes.push('The file does not say which fields are top and which are bottom, so all are shown as top.');
  }
  return notes;
}

/**
 * Opens a file of frames, reading only a little of it. Hints override what the file says that its bytes mean, but not where it
 * says that they are.
 *
 * @throws {SourceError} if it has no whole frame, or with the code `'needs-format'` if the hints must say more.
 * @throws {FrameError} if the format, size or stride is bad.
 */
export async function openClip(source: ByteSource, hints: Hints = {}): Promise<Clip> {
  checkHints(hints);
  const { skip, sizeImage, partial, frameRate, ...rest } = hints;
  const settings = withOverrides<Partial<FrameFormat>>({}, rest);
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
      const found = await frames.frame(index);
      return { ...found, frame: applySettings(found.frame, settings) };
    },
  };
}
