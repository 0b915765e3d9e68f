// The pipe source: it detects the container of standard input or a named pipe, and reads its frames.

import type { Readable } from 'node:stream';
import { type ByteReader, chunkReader, truncatedError } from '../readers/byte-reader.js';
import { ARRAY_FILES, type Container, containerOf, MAGIC_BYTES } from '../readers/clip.js';
import { openArrays } from '../readers/containers/array.js';
import { type ClipFrame, measureFrame } from '../readers/containers/container.js';
import { padPartialFrame } from '../readers/containers/partial.js';
import { spacingOf } from '../readers/containers/raw.js';
import { readY4mFrame, readY4mHeader } from '../readers/containers/y4m.js';
import { hasLayout } from '../readers/driver-format.js';
import { SourceError } from '../readers/errors.js';
import type { Hints } from '../readers/hints.js';
import { rejectNonRawFile, SIGNATURE_BYTES } from '../readers/signatures.js';
import { planFrame } from '../renderer/plan/plan.js';
import type { Hub, LiveSource } from '../stream/server/hub.js';
import { formatResolverFor } from '../stream/server/read-as.js';
import type { FrameFormat } from '../types.js';
import { sum } from '../util/bytes.js';
import { describeError } from '../util/system-error.js';
import { chunksOf, framesOf, hdrFrames, hostFrames, type NextChunk, peek, type ReadContext } from './packets.js';

/** Returns the format and spacing of headerless frames, or `undefined` if the hints lack the format or size. */
function rawSpacing(hints: Hints, { layoutOverride, note }: ReadContext) {
  const { pixelFormat = layoutOverride.readAs, width, height, bytesPerLine, offsets, sizeImage } = hints;
  if (pixelFormat === undefined || width === undefined || height === undefined) return undefined;
  const declared = { pixelFormat, width, height, bytesPerLine, offsets };
  const withPacking = { ...declared, packing: hints.packing };
  // Only a stride that a driver reports implies bit-stream packing, and --format-from has already applied that rule.
  // The resolver is therefore needed only when --read-as must replace a format that has no valid layout.
  const { format, notes } =
    layoutOverride.readAs && !hasLayout(withPacking)
      ? formatResolverFor(layoutOverride)(declared, sizeImage && sum([sizeImage].flat()))
      : { format: withPacking, notes: [] };
  notes.forEach(note);
  return { ...spacingOf(format, sizeImage ?? measureFrame(format).size, hints.partial), bufferFormat: format };
}

async function* rawFrames(
  reader: ByteReader,
  format: FrameFormat,
  frameBytes: number,
  partial = false,
): AsyncGenerator<ClipFrame> {
  const { needed } = measureFrame(format);
  for (let data = await reader.read(frameBytes); data.length > 0; data = await reader.read(frameBytes)) {
    if (data.length < needed && !partial) throw truncatedError('a frame', data.length, frameBytes);
    yield { frame: { ...format, data: data.length < needed ? padPartialFrame(format, data) : data } };
  }
}

/** A pipe whose container has been detected. */
export interface OpenedPipe {
  container: Container;
  frameRate?: number;
  frames: AsyncIterable<ClipFrame> | Iterable<ClipFrame>;
}

/** Opens a pipe that carries any container, or raw frames back to back. */
export async function pipeFrames(next: NextChunk, hints: Hints, context: ReadContext): Promise<OpenedPipe> {
  const spacing = rawSpacing(hints, context);
  // The lookahead is at most one frame, because waiting for more would delay a tiny first frame.
  const peeked = await peek(next, hints.skip ?? 0, Math.min(MAGIC_BYTES, spacing?.frameStride ?? Infinity));
  const head = peeked.head.subarray(0, SIGNATURE_BYTES);
  const reader = chunkReader(peeked.chunks);
  const container = containerOf(head);
  if (head.length === 0) return { container, frames: [] };
  const arrayFile = ARRAY_FILES[container];
  if (arrayFile) {
    const { state, parse } = await openArrays(arrayFile, reader, hints);
    return { container, frames: framesOf(reader, state, parse, context.note) };
  }
  if (container === 'y4m') {
    const state = await readY4mHeader(reader, context.layoutOverride.packing);
    return { container, frameRate: state.frameRate, frames: framesOf(reader, state, readY4mFrame, context.note) };
  }
  if (container === 'stream-to-host') return { container, frames: hostFrames(reader, context) };
  rejectNonRawFile(head);
  if (!spacing)
    throw new SourceError('needs-format', 'The input does not state its format, so it needs --format and --size.');
  return container === 'stream-to-hdr' && head.length >= 8
    ? { container, frames: hdrFrames(reader, spacing.bufferFormat) }
    : { container: 'raw', frames: rawFrames(reader, spacing.format, spacing.frameStride, hints.partial) };
}

/**
 * Publishes a pipe's frames as fast as they arrive. `onFatal` is called if the pipe ends or fails before its first
 * frame, because there will then never be anything to show.
 */
export function readPipe(
  stream: Readable,
  name: string,
  hints: Hints,
  hub: Hub,
  onFatal: (error: unknown) => void,
  /** Analyses the start of the pipe, and returns hints with any fixes applied. */
  fixHints?: (chunks: NextChunk) => Promise<{ chunks: NextChunk; given: Hints }>,
): LiveSource {
  const spacing = !fixHints && rawSpacing(hints, hub);
  // Invalid hints fail here, before any input arrives. With --read-as, they are checked with the first frame instead.
  if (spacing && !hub.layoutOverride.readAs) planFrame({ ...hints, ...spacing.format });
  let closed = false;

  async function read(): Promise<void> {
    const publish = hub.publisher();
    const { chunks, given: finalHints } = (await fixHints?.(chunksOf(stream))) ?? {
      chunks: chunksOf(stream),
      given: hints,
    };
    const { frames } = await pipeFrames(chunks, finalHints, hub);
    for await (const { frame, lossy } of frames) publish(frame, lossy);
    if (!hub.latest) throw new Error(`There was no frame in ${name}.`);
    hub.setStatus('ended', 'The input has ended.');
  }
  read().catch((error) => {
    stream.destroy();
    if (closed) return;
    if (hub.latest) hub.setStatus('ended', `The input has ended. ${describeError(error)}`);
    else onFatal(error);
  });
  return {
    name,
    close() {
      closed = true;
      stream.destroy();
    },
  };
}
