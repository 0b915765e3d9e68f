// Random access to frames that may be predicted from the previous frame, as FWHT frames are.

import { KEY_FRAME_INTERVAL } from '../fwht/planes.js';
import type { ClipFrame, DecodedFrame, Packet, StreamState } from './container.js';

/**
 * Returns a function that decodes the frame at any index. It decodes forward from the preceding key frame, or from the
 * most recently decoded frame if that is nearer. Only that one frame is cached.
 *
 * Set `sequential` for a source that has to start again in order to seek backwards.
 */
export function frameDecoder(packetAt: (index: number) => Promise<Packet<StreamState>>, sequential = false) {
  let cached: { index: number; decoded: DecodedFrame } | undefined;
  let queue: Promise<unknown> = Promise.resolve();

  async function decode(index: number): Promise<DecodedFrame> {
    if (cached?.index === index) return cached.decoded;
    const base = cached && cached.index < index ? cached : { index: -1, decoded: undefined };
    // The frames that `index` depends on are known only once its own packet has been read. A sequential source cannot
    // go back for them cheaply, so the packets that may be needed are collected on the way.
    const collected = new Map<number, Packet<StreamState>>();
    for (let i = Math.max(index + 1 - KEY_FRAME_INTERVAL, base.index + 1); sequential && i < index; i++) {
      // An error is ignored here, so that the one for an index past the end names the frame that was requested.
      const packet = await packetAt(i).catch(() => undefined);
      if (!packet) break;
      collected.set(i, packet);
    }
    const packet = await packetAt(index);
    let { decoded } = base;
    for (let i = Math.max(index - (packet.framesSinceKey ?? 0), base.index + 1); i < index; i++) {
      decoded = (collected.get(i) ?? (await packetAt(i))).decode(decoded);
    }
    decoded = packet.decode(decoded);
    cached = decoded.planes && { index, decoded };
    return decoded;
  }

  // Overlapping calls run one at a time, so that each can start from the frame that the previous one decoded.
  return (index: number): Promise<ClipFrame> => {
    const result = queue.then(() => decode(index));
    queue = result.catch(() => {});
    return result.then(({ planes, ...frame }) => frame);
  };
}
