// The device source: it captures from a V4L2 device through `v4l2-ctl`, and restarts the capture when it stops.

import { resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Hints } from '../../readers/hints.js';
import type { Hub, LiveSource } from '../../stream/server/hub.js';
import { describeError } from '../../util/system-error.js';
import { createCapture } from './capture.js';
import { checkRequest } from './request.js';
import { V4l2Ctl } from './v4l2-ctl.js';

const RETRY_MS = 1000;
/**
 * How long `openDevice` waits for the first frame. This lets a failure appear before a browser opens, while a device
 * with no signal still gets its page.
 */
const STARTUP_WAIT_MS = 3000;
const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'];

/**
 * Starts capturing. A failure before the first frame rejects the promise, or goes to `onFatal` if the promise has
 * already resolved. After the first frame, every failure is retried indefinitely.
 */
export async function openDevice(
  path: string,
  hints: Hints,
  hub: Hub,
  onFatal: (error: unknown) => void,
): Promise<LiveSource> {
  const request = checkRequest(hints, hub.layoutOverride);
  const abortController = new AbortController();
  const ctl = new V4l2Ctl(resolve(path), abortController.signal);
  const capture = createCapture(ctl, request, hints.offsets, hub);

  async function keepCapturing(): Promise<void> {
    while (!abortController.signal.aborted) {
      const earliestRestart = performance.now() + RETRY_MS;
      let pauseMs = RETRY_MS;
      try {
        const reason = await capture();
        hub.setStatus(hub.latest ? 'stalled' : 'waiting', `${reason} Starting the capture again…`);
        // A triggered camera loses any frame during the pause, so the pause follows only a run that ended quickly.
        pauseMs = Math.max(0, earliestRestart - performance.now());
      } catch (error) {
        if (abortController.signal.aborted) return;
        if (!hub.latest) throw error;
        hub.setStatus('waiting', `${describeError(error)} Trying again…`);
      }
      await sleep(pauseMs, undefined, { signal: abortController.signal }).catch(() => {});
    }
  }

  // The caller has no signal handlers yet, and being killed by a signal would leave v4l2-ctl running.
  const exit = () => process.exit();
  for (const signal of SIGNALS) process.on(signal, exit);
  let unsubscribe = () => {};
  const firstFrame = new Promise<void>((resolve) => {
    unsubscribe = hub.subscribe(() => hub.latest && resolve());
  });
  const capturing = keepCapturing();
  try {
    await Promise.race([capturing, firstFrame, sleep(STARTUP_WAIT_MS, undefined, { ref: false })]);
  } catch (error) {
    abortController.abort();
    throw error;
  } finally {
    unsubscribe();
    // The handlers stay until the caller has installed its own, because a pending signal is lost if there is none.
    setImmediate(() => {
      for (const signal of SIGNALS) process.off(signal, exit);
    });
  }
  capturing.catch(onFatal);
  if (!hub.latest) hub.setStatus('waiting', `Waiting for the first frame from ${path}. Does it have an input signal?`);
  return { name: path, close: () => abortController.abort() };
}
