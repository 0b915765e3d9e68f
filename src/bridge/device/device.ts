import { resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Hints } from '../../readers/hints.js';
import type { Hub, LiveSource } from '../../stream/server/hub.js';
import { causeOf } from '../../util/system-error.js';
import { deviceRunner } from './capture.js';
import { checkRequest } from './request.js';
import { V4l2Ctl } from './v4l2-ctl.js';

const RETRY_MS = 1000;
/** Long enough for a fault to show before a browser opens. A device with no signal then gets its page all the same. */
const START_MS = 3000;
const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'];

/**
 * Captures from a V4L2 device through `v4l2-ctl`. A fault before the first frame rejects, or if it comes late goes to
 * `onFatal`. After the first frame it tries again for ever.
 */
export async function openDevice(
  path: string,
  given: Hints,
  hub: Hub,
  onFatal: (error: unknown) => void,
): Promise<LiveSource> {
  const request = checkRequest(given, hub.correction);
  const abortController = new AbortController();
  const ctl = new V4l2Ctl(resolve(path), abortController.signal);
  const capture = deviceRunner(ctl, request, given.offsets, hub);

  async function keepCapturing(): Promise<void> {
    while (!abortController.signal.aborted) {
      const due = performance.now() + RETRY_MS;
      let pause = RETRY_MS;
      try {
        const reason = await capture();
        hub.setStatus(hub.latest ? 'stalled' : 'waiting', `${reason} Starting the capture again…`);
        // A trigger that comes meanwhile is lost, so there is a pause only after a run that was brief.
        pause = Math.max(0, due - performance.now());
      } catch (error) {
        if (abortController.signal.aborted) return;
        if (!hub.latest) throw error;
        hub.setStatus('waiting', `${causeOf(error)} Trying again…`);
      }
      await sleep(pause, undefined, { signal: abortController.signal }).catch(() => {});
    }
  }

  // The caller has no handlers yet, and dying of a signal would leave the child running.
  const exit = () => process.exit();
  for (const signal of SIGNALS) process.on(signal, exit);
  let unsubscribe = () => {};
  const firstFrame = new Promise<void>((resolve) => {
    unsubscribe = hub.subscribe(() => hub.latest && resolve());
  });
  const capturing = keepCapturing();
  try {
    await Promise.race([capturing, firstFrame, sleep(START_MS, undefined, { ref: false })]);
  } catch (error) {
    abortController.abort();
    throw error;
  } finally {
    unsubscribe();
    // Not before the caller's are in place: with none, a signal that is on its way is lost.
    setImmediate(() => {
      for (const signal of SIGNALS) process.off(signal, exit);
    });
  }
  capturing.catch(onFatal);
  if (!hub.latest) hub.setStatus('waiting', `Waiting for the first frame from ${path}. Has it a signal?`);
  return { name: path, close: () => abortController.abort() };
}
