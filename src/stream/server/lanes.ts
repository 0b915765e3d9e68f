// The server's end of lanes. A lane is an endless HTTP response that carries one viewer's large frames, which a browser
// reads faster than WebSocket messages (see ../client/lane.ts).

import type { ServerResponse } from 'node:http';
import { sum } from '../../util/bytes.js';
import { LANE_PREFIX_BYTES, LANE_TYPE, MAX_LANES } from '../protocol.js';

/** Sends the parts as one message, and calls `onSent` when they have all left this process. */
export type Send = (parts: readonly Uint8Array[], onSent?: (error?: Error | null) => void) => void;

const senderFor =
  (response: ServerResponse): Send =>
  (parts, onSent) => {
    const prefix = Buffer.alloc(LANE_PREFIX_BYTES);
    prefix.writeUInt32LE(sum(parts.map((part) => part.length)));
    for (const [i, part] of [prefix, ...parts].entries()) response.write(part, i === parts.length ? onSent : undefined);
  };

/** The open lanes of one HTTP server, by id. */
export class Lanes {
  private readonly open = new Map<string, { send: Send; owner?: object }>();

  add(id: string, response: ServerResponse): void {
    // A pipelined response has no socket while it waits behind another, and would never emit `close`.
    if (!response.socket || this.open.size >= MAX_LANES || this.open.has(id)) {
      response.writeHead(204).end();
      return;
    }
    const send = senderFor(response);
    this.open.set(id, { send });
    response.on('close', () => this.open.delete(id));
    response.socket.setKeepAlive(true, 5000).setTimeout(0);
    response.writeHead(200, { 'content-type': LANE_TYPE, 'x-accel-buffering': 'no' });
    send([]);
  }

  /**
   * Returns the function that sends on a lane, if `viewer` may use it. A lane belongs to the first viewer that names
   * it. Each viewer is sent one frame at a time, so frames cannot pile up in a lane.
   */
  claim(id: string | undefined, viewer: object): Send | undefined {
    const lane = id === undefined ? undefined : this.open.get(id);
    if (!lane) return undefined;
    lane.owner ??= viewer;
    return lane.owner === viewer ? lane.send : undefined;
  }
}
