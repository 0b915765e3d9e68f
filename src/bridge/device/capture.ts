import { holdsFrame } from '../../readers/containers/container.js';
import type { Hub } from '../../stream/server/hub.js';
import { formatResolverFor } from '../../stream/server/read-as.js';
import type { FrameFormat } from '../../types.js';
import { complains, FLAGGED_BUFFER, faultOf } from './faults.js';
import { adoptSignal, type Granted, lookAt, readGranted, setFormat, setFrameRate } from './format.js';
import { deviceFrames } from './frames.js';
import { type DeviceRequest, differences } from './request.js';
import type { V4l2Ctl } from './v4l2-ctl.js';
import { DeviceWatchdog } from './watchdog.js';

const NO_PARITY =
  'The fields alternate, and v4l2-ctl does not say here which is which, so all are drawn as top. Try --field interlaced, or --listen.';
const FLAGGED =
  'The driver flags buffers as errors, and v4l2-ctl drops those. If few frames come, check the cable, the signal and dmesg.';

/** Gives a function that runs `v4l2-ctl` once. That resolves to why it should be run again, or rejects with a fault. */
export function deviceRunner(ctl: V4l2Ctl, request: DeviceRequest, offsets: FrameFormat['offsets'], hub: Hub) {
  const { note, correction } = hub;
  const watch = new DeviceWatchdog(() => lookAt(ctl));

  async function granted(): Promise<Granted> {
    const { format: stated, ...rest } = await readGranted(ctl);
    watch.expect(rest.look);
    differences(request, stated).forEach(note);
    if (stated.field === 'alternate') note(NO_PARITY);
    const { format, notes } = formatResolverFor(correction)({ ...stated, offsets }, rest.sizeImage);
    notes.forEach(note);
    return { ...rest, format };
  }

  return async function capture(): Promise<string> {
    await adoptSignal(ctl);
    await setFormat(ctl, request, correction, note);
    await setFrameRate(ctl, request, note);
    const run = ctl.stream((line) => FLAGGED_BUFFER.test(line) && note(FLAGGED));
    const publish = hub.publisher();
    const before = hub.latest;
    let reason: string | undefined;

    async function stop(): Promise<void> {
      run.stop();
      run.stdout.destroy();
      await run.ended;
    }

    watch.begin((why) => {
      reason = why;
      run.stop();
    });
    try {
      for await (const frame of deviceFrames(run.stdout, granted)) {
        const lengths = [frame.data].flat().map(({ byteLength }) => byteLength);
        const doubt = await watch.weigh(lengths.join(), holdsFrame(frame, lengths));
        reason ??= doubt;
        if (reason) break;
        if (publish(frame)) watch.hear();
      }
    } catch (error) {
      // A frame that is cut off only shows that v4l2-ctl has ended; its own words say why.
      if (!reason && !run.stdout.readableEnded) {
        await stop();
        throw error;
      }
    } finally {
      watch.end();
    }
    if (reason) {
      await stop();
      return reason;
    }
    const outcome = await run.ended;
    if (hub.latest !== before || outcome.status !== 0 || complains(outcome)) throw faultOf(ctl.device, outcome);
    // Streaming to standard output silences its errors, so they are got from a run that discards its frame.
    throw faultOf(ctl.device, await ctl.query('--stream-mmap', '--stream-count=1'));
  };
}
