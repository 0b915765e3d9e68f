// The `v4l2-canvas/server` entry point, which serves live frames from the user's own Node HTTP server.

import { Server as HttpServer, type IncomingMessage } from 'node:http';
import { Server as HttpsServer } from 'node:https';
import { describeValue, FrameError } from '../../errors.js';
import { describeFrame } from '../../formats/layout.js';
import { Gate } from '../../http/gate.js';
import { originCheck } from '../../http/guards.js';
import { mount } from '../../http/mount.js';
import { MAX_FRAME_BYTES } from '../../readers/errors.js';
import { copyFrame, prepareJob } from '../../renderer/plan/job.js';
import { plainFrame } from '../../settings/merge.js';
import { INTERPRETATION, keysOf } from '../../settings/table.js';
import type { Frame } from '../../types.js';
import { sum } from '../../util/bytes.js';
import { Hub } from './hub.js';
import { Lanes } from './lanes.js';
import { streamRoute } from './route.js';

/** Options that control who may watch a stream. */
export interface StreamOptions {
  /**
   * The other origins whose pages may play the stream, such as `'http://localhost:5173'`. By default, only pages from
   * the server's own origin may.
   */
  allowOrigin?: string | readonly string[] | undefined;
  /**
   * Decides whether to allow a request that has passed the origin check, including a WebSocket handshake. Your app's
   * middleware has not run on the request. The request is refused if the function returns `false`, throws, rejects or
   * takes longer than ten seconds. By default, every request is allowed.
   */
  authorize?: ((request: IncomingMessage) => boolean | PromiseLike<boolean>) | undefined;
}

/**
 * A live stream for any number of viewers. Each viewer gets the newest frame when it is ready for one, so a slow viewer
 * delays neither the source nor other viewers.
 */
export interface Stream {
  /**
   * Makes `frame` the stream's newest frame. The frame is copied, so you may overwrite `data` as soon as the call
   * returns. The format and size may change from one call to the next. After `close`, this method does nothing.
   *
   * @throws {FrameError} if the frame is invalid. The stream then keeps its previous frame.
   */
  publish(frame: Frame): void;
  /**
   * Serves the stream at exactly `path`, which defaults to `'/stream'`. Requests for other paths still go to the
   * server's own listeners. You may attach one stream to several servers or paths.
   */
  attach(httpServer: HttpServer | HttpsServer, path?: string): void;
  /** Disconnects the viewers, and leaves each server running as it was before `attach`. Calling it again is safe. */
  close(): void;
}

/** A browser's connection limit applies per host, so all streams on one server share the same few lanes. */
const lanesByServer = new WeakMap<HttpServer, Lanes>();

function checkServer(server: unknown): void {
  if (server instanceof HttpServer || server instanceof HttpsServer) return;
  const isApp = typeof (server as Partial<HttpServer> | undefined)?.listen === 'function';
  const advice = isApp ? " For an Express or Koa app, pass what app.listen() returns; for Fastify's, app.server." : '';
  throw new TypeError(`attach needs a server from node:http or node:https; got ${describeValue(server)}.${advice}`);
}

/** Validates a path, and returns it percent-encoded, as a browser will send it. */
function checkPath(path: unknown): string {
  if (typeof path === 'string' && /^\/(?!\/)[^?#\\\s]*$/.test(path)) return new URL(path, 'http://localhost').pathname;
  throw new TypeError(
    `path must start with one /, and have no query or spaces, as '/stream' does; got ${describeValue(path)}.`,
  );
}

/** Validates a frame and copies its planes. The copy omits properties that are not fields of a frame. */
function validatedCopy(input: Frame): Frame {
  const frame = plainFrame(input);
  const job = prepareJob(frame);
  const { format } = job.plan;
  const bytes = sum(job.planes.map((plane) => plane.length));
  if (bytes > MAX_FRAME_BYTES) {
    const description = describeFrame(format, frame);
    throw new FrameError(
      'too-large',
      `${description} takes ${bytes} bytes; the limit for a frame is ${MAX_FRAME_BYTES}.`,
    );
  }
  // Settings that do not apply to this colour model have not been validated, and might not be serialisable as JSON.
  for (const key of keysOf(INTERPRETATION))
    if (INTERPRETATION[key].models?.includes(format.model) === false) delete frame[key];
  return copyFrame(frame, job);
}

/**
 * Creates a live stream to attach to your own Node server. A page plays it with `<v4l2-canvas src="/stream">`.
 *
 * @example
 * const stream = createStream();
 * stream.attach(app.listen(8080));
 * stream.publish({ pixelFormat: 'YUYV', width: 640, height: 480, data });
 */
export function createStream(options: StreamOptions = {}): Stream {
  if (typeof options !== 'object' || options === null || 'listen' in options) {
    throw new TypeError(
      `createStream takes { allowOrigin, authorize }; got ${describeValue(options)}. Pass the server to attach().`,
    );
  }
  const { allowOrigin = [], authorize = () => true } = options;
  if (typeof authorize !== 'function')
    throw new TypeError(`authorize must be a function; got ${describeValue(authorize)}.`);
  const gate = new Gate(originCheck([allowOrigin].flat(), 'allowOrigin'), authorize);
  const hub = new Hub();
  const unmounts: (() => void)[] = [];

  return {
    publish(frame) {
      if (!gate.closed) hub.setLatest(validatedCopy(frame));
    },
    attach(server, path = '/stream') {
      if (gate.closed) throw new Error('attach was called on a stream that has been closed.');
      checkServer(server);
      const lanes = lanesByServer.get(server) ?? new Lanes();
      lanesByServer.set(server, lanes);
      unmounts.push(mount(server, checkPath(path), gate.guard(streamRoute(hub, lanes))));
    },
    close() {
      for (const unmount of unmounts.splice(0)) unmount();
      gate.close();
      hub.latest = undefined;
    },
  };
}
