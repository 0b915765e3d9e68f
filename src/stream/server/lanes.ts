import type { ServerResponse } from 'node:http';
import { sum } from '../../util/bytes.js';
import { LANE_PREFIX_BYTES, LANE_TYPE, MAX_LANES } from '../protocol.js';

/** Sends the parts as one message, and calls `sent` when they have all left this process. */
export type Send = (parts: readonly Uint8Array[], sent?: (error?: Error | null) => void) => void;

const sendOn =
  (response: ServerResponse): Send =>
  (parts, sent) => {
    const prefix = Buffer.alloc(LANE_PREFIX_BYTES);
    prefix.writeUInt32LE(sum(parts.map((part) => part.length)));
    for (const [i, part] of [prefix, ...parts].entries()) response.write(part, i === parts.length ? sent : undefined);
  };

/** The endless HTTP responses on which viewers may take their frames. `src/stream/client/lane.ts` says why. */
export class Lanes {
  private readonly open = new Map<string, { send: Send; owner?: object }>();

  add(id: string, response: ServerResponse): void {
    // One that is queued behind another response has no socket, and would never tell of its end.
    if (!response.socket || this.open.size >= MAX_LANES || this.open.has(id)) {
      response.writeHead(204).end();
      return;
    }
    const send = sendOn(response);
    this.open.set(id, { send });
    response.on('close', () => this.open.delete(id));
    response.socket.setKeepAlive(true, 5000).setTimeout(0);
    response.writeHead(200, { 'content-type': LANE_TYPE, 'x-accel-buffering': 'no' });
    send([]);
  }

  /** A lane serves only the first viewer to name it, who sends one frame at a time; so frames cannot pile up in it. */
  claim(id: string | undefined, viewer: object): Send | undefined {
    const lane = id === undefined ? undefined : this.open.get(id);
    if (!lane) return undefined;
    lane.owner ??= viewer;
    return lane.owner === viewer ? lane.send : undefined;
  }
}
