import type { Readable } from 'node:stream';
import { type ByteReader, chunkReader, truncatedError } from '../readers/byte-reader.js';
import { type Container, containerOf, MAGIC_BYTES } from '../readers/clip.js';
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
import { causeOf } from '../util/system-error.js';
import { type Chunks, chunksOf, framesOf, hdrFrames, hostFrames, peek, type Reading } from './packets.js';

/** How frames lie in a pipe that does not say, if the hints are enough. */
function rawSpacing(hints: Hints, { correction, note }: Reading) {
  const { pixelFormat = correction.readAs, width, height, bytesPerLine, offsets, sizeImage } = hints;
  if (pixelFormat === undefined || width === undefined || height === undefined) return undefined;
  const stated = { pixelFormat, width, height, bytesPerLine, offsets };
  const packed = { ...stated, packing: hints.packing };
  // Only a driver's stride is taken for a sign of a bit stream, and what --format-from said has been settled.
  const { format, notes } =
    correction.readAs && !hasLayout(packed)
      ? formatResolverFor(correction)(stated, sizeImage && sum([sizeImage].flat()))
      : { format: packed, notes: [] };
  notes.forEach(note);
  return { ...spacingOf(format, sizeImage ?? measureFrame(format).size, hints.partial), inBuffers: format };
}

async function* rawFrames(
  reader: ByteReader,
  format: FrameFormat,
  pitch: number,
  partial = false,
): AsyncGenerator<ClipFrame> {
  const { needed } = measureFrame(format);
  for (let data = await reader.read(pitch); data.length > 0; data = await reader.read(pitch)) {
    if (data.length < needed && !partial) throw truncatedError('a frame', data.length, pitch);
    yield { frame: { ...format, data: data.length < needed ? padPartialFrame(format, data) : data } };
  }
}

/** A pipe whose start has been read. */
export interface Piped {
  container: Container;
  frameRate?: number;
  frames: AsyncIterable<ClipFrame> | Iterable<ClipFrame>;
}

/** The frames in a pipe: Y4M, either of `v4l2-ctl`'s stream formats, or raw frames back to back. */
export async function pipeFrames(next: Chunks, hints: Hints, reading: Reading): Promise<Piped> {
  const spacing = rawSpacing(hints, reading);
  // Waiting for more than a tiny frame has would hold that frame back.
  const peeked = await peek(next, hints.skip ?? 0, Math.min(MAGIC_BYTES, spacing?.pitch ?? Infinity));
  const head = peeked.head.subarray(0, SIGNATURE_BYTES);
  const reader = chunkReader(peeked.chunks);
  const container = containerOf(head);
  if (head.length === 0) return { container, frames: [] };
  if (container === 'y4m') {
    const state = await readY4mHeader(reader, reading.correction.packing);
    return { container, frameRate: state.frameRate, frames: framesOf(reader, state, readY4mFrame) };
  }
  if (container === 'stream-to-host') return { container, frames: hostFrames(reader, reading) };
  rejectNonRawFile(head);
  if (!spacing) throw new SourceError('needs-format', 'The input is not Y4M, so it needs --format and --size.');
  return container === 'stream-to-hdr' && head.length >= 8
    ? { container, frames: hdrFrames(reader, spacing.inBuffers) }
    : { container: 'raw', frames: rawFrames(reader, spacing.format, spacing.pitch, hints.partial) };
}

/** Reads frames from a pipe as fast as they come. If it gives none, there will never be anything to show: `onFatal` hears why. */
export function readPipe(
  stream: Readable,
  name: string,
  hints: Hints,
  hub: Hub,
  onFatal: (error: unknown) => void,
  /** Looks at the pipe's start, and may mend the hints. */
  settle?: (chunks: Chunks) => Promise<{ chunks: Chunks; given: Hints }>,
): LiveSource {
  const spacing = !settle && rawSpacing(hints, hub);
  // Under another name, what the hints mean is checked with the first frame.
  if (spacing && !hub.correction.readAs) planFrame({ ...hints, ...spacing.format });
  let closed = false;

  async function read(): Promise<void> {
    const publish = hub.publisher();
    const { chunks, given } = (await settle?.(chunksOf(stream))) ?? { chunks: chunksOf(stream), given: hints };
    const { frames } = await pipeFrames(chunks, given, hub);
    for await (const { frame, lossy } of frames) publish(frame, lossy);
    if (!hub.latest) throw new Error(`There was no frame in ${name}.`);
    hub.setStatus('ended', 'The input has ended.');
  }
  read().catch((error) => {
    stream.destroy();
    if (closed) return;
    if (hub.latest) hub.setStatus('ended', `The input has ended. ${causeOf(error)}`);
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
