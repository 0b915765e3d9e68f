// Runs one capture from a V4L2 device: it configures the device, starts `v4l2-ctl` and publishes frames until the
// stream ends or the watchdog asks for a restart.

import { holdsFrame } from '../../readers/containers/container.js';
import type { Hub } from '../../stream/server/hub.js';
import { formatResolverFor } from '../../stream/server/read-as.js';
import type { FrameFormat } from '../../types.js';
import { explainFailure, FLAGGED_BUFFER, printedFailure } from './failures.js';
import { adoptSignal, type GrantedFormat, queryStatus, readGrantedFormat, setFormat, setFrameRate } from './format.js';
import { deviceFrames } from './frames.js';
import { type DeviceRequest, describeDifferences } from './request.js';
import type { V4l2Ctl } from './v4l2-ctl.js';
import { DeviceWatchdog } from './watchdog.js';

const UNKNOWN_PARITY_WARNING =
  'The fields alternate, and v4l2-ctl does not report their parity in this mode, so all are drawn as top fields. ' +
  'Try --field interlaced, or --listen.';
const FLAGGED_BUFFER_WARNING =
  'The driver flags buffers as errors, and v4l2-ctl drops those. ' +
  'If few frames come, check the cable, the signal and dmesg.';

/**
 * Returns a function that captures until `v4l2-ctl` must be restarted. The function resolves to the reason for the
 * restart, or rejects if the capture fails.
 */
export function createCapture(ctl: V4l2Ctl, request: DeviceRequest, offsets: FrameFormat['offsets'], hub: Hub) {
  const { note, layoutOverride } = hub;
  const watchdog = new DeviceWatchdog(() => queryStatus(ctl));

  async function resolveGrantedFormat(): Promise<GrantedFormat> {
    const { format: declared, ...rest } = await readGrantedFormat(ctl);
    watchdog.setBaseline(rest.status);
    describeDifferences(request, declared).forEach(note);
    if (declared.field === 'alternate') note(UNKNOWN_PARITY_WARNING);
    const { format, notes } = formatResolverFor(layoutOverride)({ ...declared, offsets }, rest.sizeImage);
    notes.forEach(note);
    return { ...rest, format };
  }

  return async function capture(): Promise<string> {
    await adoptSignal(ctl);
    await setFormat(ctl, request, layoutOverride, note);
    await setFrameRate(ctl, request, note);
    const run = ctl.stream((line) => FLAGGED_BUFFER.test(line) && note(FLAGGED_BUFFER_WARNING));
    const publish = hub.publisher();
    const frameBeforeRun = hub.latest;
    let restartReason: string | undefined;

    async function stop(): Promise<void> {
      run.stop();
      run.stdout.destroy();
      await run.ended;
    }

    watchdog.begin((reason) => {
      restartReason = reason;
      run.stop();
    });
    try {
      for await (const frame of deviceFrames(run.stdout, resolveGrantedFormat)) {
        const lengths = [frame.data].flat().map(({ byteLength }) => byteLength);
        const lengthReason = await watchdog.checkLength(lengths.join(), holdsFrame(frame, lengths));
        restartReason ??= lengthReason;
        if (restartReason) break;
        if (publish(frame)) watchdog.onFrame();
      }
    } catch (error) {
      // A truncated frame at the end of the output only means that v4l2-ctl has exited. Its messages give the cause.
      if (!restartReason && !run.stdout.readableEnded) {
        await stop();
        throw error;
      }
    } finally {
      watchdog.end();
    }
    if (restartReason) {
      await stop();
      return restartReason;
    }
    const outcome = await run.ended;
    if (hub.latest !== frameBeforeRun || outcome.status !== 0 || printedFailure(outcome))
      throw explainFailure(ctl.device, outcome);
    // v4l2-ctl prints no errors while it streams to standard output, so a second run without output finds the cause.
    throw explainFailure(ctl.device, await ctl.query('--stream-mmap', '--stream-count=1'));
  };
}
