import { GROUP_FRAMES } from '../fwht/planes.js';
import type { ClipFrame, Decoded, Packet, StreamState } from './container.js';

/**
 * Decodes any frame of a file in which frames may be predicted from those before. It goes from the key frame, or on from the
 * frame that was last decoded, which is all that it holds. `inOrder` is for a source in which going back means starting over.
 */
export function frameDecoder(packetAt: (index: number) => Promise<Packet<StreamState>>, inOrder = false) {
  let last: { index: number; decoded: Decoded } | undefined;
  let queue: Promise<unknown> = Promise.resolve();

  async function decode(index: number): Promise<Decoded> {
    if (last?.index === index) return last.decoded;
    const known = last && last.index < index ? last : { index: -1, decoded: undefined };
    const passed = new Map<number, Packet<StreamState>>();
    for (let at = Math.max(index + 1 - GROUP_FRAMES, known.index + 1); inOrder && at < index; at++) {
      // If this is past the end, the error should name the frame that was asked for.
      const packet = await packetAt(at).catch(() => undefined);
      if (!packet) break;
      passed.set(at, packet);
    }
    const packet = await packetAt(index);
    let { decoded } = known;
    for (let at = Math.max(index - (packet.age ?? 0), known.index + 1); at < index; at++) {
      decoded = (passed.get(at) ?? (await packetAt(at))).decode(decoded);
    }
    decoded = packet.decode(decoded);
    last = decoded.planes && { index, decoded };
    return decoded;
  }

  // One at a time, so that calls that overlap can build on one another.
  return (index: number): Promise<ClipFrame> => {
    const turn = queue.then(() => decode(index));
    queue = turn.catch(() => {});
    return turn.then(({ planes, ...frame }) => frame);
  };
}
