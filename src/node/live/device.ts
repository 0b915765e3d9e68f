import { resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { FrameError } from '../../errors.js';
import type { FrameFormat } from '../../types.js';
import { causeOf } from '../system-error.js';
import { complains, faultOf } from './device-faults.js';
import { type Granted, readGranted, setFormat } from './device-format.js';
import { deviceFrames } from './device-frames.js';
import { V4l2Ctl } from './device-process.js';
import { checkRequest, differences } from './device-request.js';
import type { Hub, LiveSource } from './hub.js';

const RETRY_MS = 1000;
/** Long enough for a fault to show before a browser opens. A device with no signal then gets its page all the same. */
const START_MS = 3000;
/** USB cameras give a short buffer now and then, mostly as they start. */
const MAX_SHORT_BUFFERS = 30;
const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'];

const NO_PARITY =
  'The fields alternate, and v4l2-ctl does not say here which is which, so all are drawn as top. Try --field interlaced, or --listen.';

/**
 * Captures from a V4L2 device through `v4l2-ctl`. A fault before the first frame rejects, or if it comes late goes to
 * `onFatal`. After the first frame it tries again for ever. `warn` hears each remark once.
 */
export async function openDevice(
  path: string,
  given: Partial<FrameFormat>,
  hub: Hub,
  warn: (line: string) => void,
  onFatal: (error: unknown) => void,
): Promise<LiveSource> {
  const request = checkRequest(given);
  const life = new AbortController();
  const ctl = new V4l2Ctl(resolve(path), life.signal);
  const noted = new Set<string>();

  function note(line: string): void {
    if (!noted.has(line)) warn(line);
    noted.add(line);
  }

  async function granted(): Promise<Granted> {
    const { format, ...rest } = await readGranted(ctl);
    differences(request, format).forEach(note);
    if (format.field === 'alternate') note(NO_PARITY);
    return { ...rest, format: { ...format, offsets: given.offsets } };
  }

  /** One run of `v4l2-ctl`. It always ends by throwing why. */
  async function capture(): Promise<never> {
    await setFormat(ctl, request, note);
    const run = ctl.stream();
    const before = hub.latest;
    let short = 0;
    try {
      for await (const frame of deviceFrames(run.stdout, granted)) {
        try {
          hub.publish(frame);
          short = 0;
        } catch (error) {
          const isShort = error instanceof FrameError && error.code === 'buffer-too-small';
          if (!isShort || ++short > MAX_SHORT_BUFFERS) throw error;
          note('Skipping buffers that are too short for the format.');
        }
      }
    } catch (error) {
      // A frame that is cut off only shows that v4l2-ctl has ended; its own words say why.
      if (!run.stdout.readableEnded) {
        run.stop();
        run.stdout.destroy();
        await run.ended;
        throw error;
      }
    }
    const outcome = await run.ended;
    if (hub.latest !== before || outcome.status !== 0 || complains(outcome)) throw faultOf(ctl.device, outcome);
    // Streaming to standard output silences its errors, so they are got from a run that discards its frame.
    throw faultOf(ctl.device, await ctl.query('--stream-mmap', '--stream-count=1'));
  }

  async function keepCapturing(): Promise<void> {
    while (!life.signal.aborted) {
      const error = await capture().catch((error: unknown) => error);
      if (life.signal.aborted) return;
      if (!hub.latest) throw error;
      hub.setStatus('waiting', `${causeOf(error)} Trying again…`);
      await sleep(RETRY_MS, undefined, { signal: life.signal }).catch(() => {});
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
    life.abort();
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
  return { name: path, close: () => life.abort() };
}
