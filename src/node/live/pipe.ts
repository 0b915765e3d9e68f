import type { Readable } from 'node:stream';
import { planFrame } from '../../plan/plan.js';
import { joinBytes, latin1, sum } from '../../sources/bytes.js';
import { measure } from '../../sources/containers/container.js';
import { HDR_MAGIC } from '../../sources/containers/hdr.js';
import { HOST_MAGIC } from '../../sources/containers/host.js';
import { spacingOf } from '../../sources/containers/raw.js';
import { readY4mFrame, readY4mHeader, Y4M_MAGIC } from '../../sources/containers/y4m.js';
import { SourceError } from '../../sources/errors.js';
import type { Hints } from '../../sources/hints.js';
import { chunkReader, cutOff, type Reader } from '../../sources/reader.js';
import { refuseOtherKinds, SIGNATURE_BYTES } from '../../sources/signatures.js';
import { hasLayout } from '../../sources/stated.js';
import type { Frame, FrameFormat } from '../../types.js';
import { causeOf } from '../system-error.js';
import type { Hub, LiveSource } from './hub.js';
import { chunksOf, framesOf, hdrFrames, hostFrames } from './packets.js';
import { settleFor } from './read-as.js';

/** How frames lie in a pipe that does not say, if the hints are enough. */
function rawSpacing(hints: Hints, { correction, note }: Hub) {
  const { pixelFormat = correction.readAs, width, height, bytesPerLine, offsets, sizeImage } = hints;
  if (pixelFormat === undefined || width === undefined || height === undefined) return undefined;
  const stated = { pixelFormat, width, height, bytesPerLine, offsets };
  const packed = { ...stated, packing: hints.packing };
  // Only a driver's stride is taken for a sign of a bit stream, and what --format-from said has been settled.
  const { format, notes } =
    correction.readAs && !hasLayout(packed)
      ? settleFor(correction)(stated, sizeImage && sum([sizeImage].flat()))
      : { format: packed, notes: [] };
  notes.forEach(note);
  return { ...spacingOf(format, sizeImage ?? measure(format).size), inBuffers: format };
}

async function* rawFrames(reader: Reader, format: FrameFormat, pitch: number): AsyncGenerator<Frame> {
  const { needed } = measure(format);
  for (let data = await reader.read(pitch); data.length > 0; data = await reader.read(pitch)) {
    if (data.length < needed) throw cutOff('a frame', data.length, pitch);
    yield { ...format, data };
  }
}

/** Looks at what a stream has brought so far, at least `least` bytes after `skip`, and gives a reader that starts there. */
async function peek(stream: Readable, skip: number, least: number): Promise<{ head: Uint8Array; reader: Reader }> {
  const next = chunksOf(stream);
  let head: Uint8Array = new Uint8Array();
  for (let toSkip = skip; head.length < least; ) {
    const chunk = await next();
    if (!chunk) break;
    head = joinBytes([head, chunk.subarray(toSkip)]);
    toSkip = Math.max(0, toSkip - chunk.length);
  }
  const unread = [head];
  return { head: head.subarray(0, SIGNATURE_BYTES), reader: chunkReader(async () => unread.pop() ?? next()) };
}

/** The frames in a pipe: Y4M, either of `v4l2-ctl`'s stream formats, or raw frames back to back. */
async function* pipeFrames(stream: Readable, hints: Hints, hub: Hub): AsyncGenerator<Frame> {
  const spacing = rawSpacing(hints, hub);
  // Waiting for more than a tiny frame has would hold that frame back.
  const { head, reader } = await peek(stream, hints.skip ?? 0, Math.min(Y4M_MAGIC.length, spacing?.pitch ?? Infinity));
  const text = latin1(head);
  if (!text) return;
  if (text.startsWith(Y4M_MAGIC))
    return yield* framesOf(reader, await readY4mHeader(reader, hub.correction.packing), readY4mFrame);
  if (text.startsWith(HOST_MAGIC)) return yield* hostFrames(reader, hub);
  refuseOtherKinds(head);
  if (!spacing) throw new SourceError('needs-format', 'The input is not Y4M, so it needs --format and --size.');
  if (!text.startsWith(HDR_MAGIC) || head.length < 8) return yield* rawFrames(reader, spacing.format, spacing.pitch);
  yield* hdrFrames(reader, spacing.inBuffers);
}

/** Reads frames from a pipe as fast as they come. If it gives none, there will never be anything to show: `onFatal` hears why. */
export function readPipe(
  stream: Readable,
  name: string,
  hints: Hints,
  hub: Hub,
  onFatal: (error: unknown) => void,
): LiveSource {
  const spacing = rawSpacing(hints, hub);
  // Under another name, what the hints mean is checked with the first frame.
  if (spacing && !hub.correction.readAs) planFrame({ ...hints, ...spacing.format });
  let closed = false;

  async function read(): Promise<void> {
    const publish = hub.publisher();
    for await (const frame of pipeFrames(stream, hints, hub)) publish(frame);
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
