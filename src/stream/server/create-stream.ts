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

/** Who may watch. */
export interface StreamOptions {
  /** Other sites whose pages may play the stream, such as `'http://localhost:5173'`. Default: only the server's own. */
  allowOrigin?: string | readonly string[] | undefined;
  /**
   * Asked about each request that has passed the origin check, a WebSocket's handshake too. The app's middleware has not run on it.
   * `false`, a throw, a rejection or ten seconds with no answer refuses it. Default: all are allowed.
   */
  authorize?: ((request: IncomingMessage) => boolean | PromiseLike<boolean>) | undefined;
}

/** Live frames for any number of viewers. Each gets the newest when it is ready, so none holds up the source or the others. */
export interface Stream {
  /**
   * Makes this the newest frame. It is copied, so `data` may be overwritten as soon as this returns. Format and size may change at
   * any call. After `close` it does nothing.
   *
   * @throws {FrameError} if the frame is bad. The last one stays.
   */
  publish(frame: Frame): void;
  /** Serves the stream at exactly this path (default: `'/stream'`). All else goes to the server's own listeners. May be repeated. */
  attach(httpServer: HttpServer | HttpsServer, path?: string): void;
  /** Disconnects the viewers, and leaves each server running as it was before `attach`. Safe to call twice. */
  close(): void;
}

/** A browser's few connections are to a host, so a server's streams share its lanes. */
const lanesOf = new WeakMap<HttpServer, Lanes>();

function checkServer(server: unknown): void {
  if (server instanceof HttpServer || server instanceof HttpsServer) return;
  const isApp = typeof (server as Partial<HttpServer> | undefined)?.listen === 'function';
  const advice = isApp ? " For an Express or Koa app, pass what app.listen() returns; for Fastify's, app.server." : '';
  throw new TypeError(`attach needs a server from node:http or node:https; got ${describeValue(server)}.${advice}`);
}

/** The path as a browser will send it. */
function checkPath(path: unknown): string {
  if (typeof path === 'string' && /^\/(?!\/)[^?#\\\s]*$/.test(path)) return new URL(path, 'http://localhost').pathname;
  throw new TypeError(
    `path must start with one /, and have no query or spaces, as '/stream' does; got ${describeValue(path)}.`,
  );
}

/** A checked frame with planes of its own, and nothing else that `given` has. */
function copyOf(given: Frame): Frame {
  const frame = plainFrame(given);
  const job = prepareJob(frame);
  const { format } = job.plan;
  const bytes = sum(job.planes.map((plane) => plane.length));
  if (bytes > MAX_FRAME_BYTES) {
    const what = describeFrame(format, frame);
    throw new FrameError('too-large', `${what} takes ${bytes} bytes; the limit for a frame is ${MAX_FRAME_BYTES}.`);
  }
  // What a format does not read goes unchecked, and might not survive JSON.
  for (const key of keysOf(INTERPRETATION))
    if (INTERPRETATION[key].models?.includes(format.model) === false) delete frame[key];
  return copyFrame(frame, job);
}

/**
 * Makes a live stream for your own Node server, which `<v4l2-canvas src="/stream">` plays.
 *
 * @example
 * const stream = createStream();
 * stream.attach(app.listen(8080));
 * stream.publish({ pixelFormat: 'YUYV', width: 640, height: 480, data });
 */
export function createStream(options: StreamOptions = {}): Stream {
  if (typeof options !== 'object' || options === null || 'listen' in options) {
    throw new TypeError(
      `createStream takes { allowOrigin, authorize }, and attach the server; got ${describeValue(options)}.`,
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
      if (!gate.closed) hub.hold(copyOf(frame));
    },
    attach(server, path = '/stream') {
      if (gate.closed) throw new Error('attach was called on a stream that has been closed.');
      checkServer(server);
      const lanes = lanesOf.get(server) ?? new Lanes();
      lanesOf.set(server, lanes);
      unmounts.push(mount(server, checkPath(path), gate.guard(streamRoute(hub, lanes))));
    },
    close() {
      for (const unmount of unmounts.splice(0)) unmount();
      gate.close();
      hub.latest = undefined;
    },
  };
}
