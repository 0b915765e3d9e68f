// Starts a live source for `view`: a V4L2 device, a pipe, or a listener for `v4l2-ctl --stream-to-host`.

import { analyzeFrame } from '../analysis/findings/index.js';
import { openDevice } from '../bridge/device/device.js';
import { listen } from '../bridge/listen.js';
import type { NextChunk } from '../bridge/packets.js';
import { openPipe, pathKind } from '../bridge/path-kind.js';
import { readPipe } from '../bridge/pipe.js';
import { prepareJob } from '../renderer/plan/job.js';
import { pickDefined, withOverrides } from '../settings/merge.js';
import { INTERPRETATION, keysOf, LAYOUT_KEYS, OPTIONS } from '../settings/table.js';
import { Hub, type LiveSource } from '../stream/server/hub.js';
import { checkLayoutOverride } from '../stream/server/read-as.js';
import { fixPipeLayout, reportAndApplyFindings, unusedFlagWarnings } from './findings.js';
import { asAttributes, type CliSettings, type FormatFlags } from './flags.js';
import { createOnceWarner, printMessage, warn } from './terminal.js';

export interface StartedLiveSource extends LiveSource {
  hub: Hub;
  /** The drawing options for the viewer, keyed by HTML attribute name. */
  settings: Record<string, string>;
}

export type LiveFlags = FormatFlags & { listen?: string; readAs?: string };

export const READ_AS_ADVICE =
  '--read-as is for a device, --listen or a pipe. For a raw file, use --format, or pipe it in with view - < FILE.';

/** Prints a line whenever the source's status or format changes. */
function printStatusChanges(hub: Hub): void {
  let lastLine = '';
  hub.subscribe(() => {
    const { status, latest } = hub;
    const format = latest?.format;
    const line = status.message || `Receiving ${format?.pixelFormat} ${format?.width}×${format?.height}.`;
    if (line !== lastLine) printMessage(line);
    lastLine = line;
  });
}

/**
 * Warns of flags that have no effect on the first frame. With `--auto`, also prints that frame's findings. They are
 * only reported here, because the viewer makes the same findings and applies them itself.
 */
function reportOnFirstFrame(hub: Hub, cliSettings: CliSettings, flags: FormatFlags): void {
  const stop = hub.subscribe(() => {
    if (!hub.latest) return;
    stop();
    const { format, buffers, lossy } = hub.latest;
    const frame = { ...pickDefined(keysOf(OPTIONS), cliSettings), ...format, data: buffers };
    warn(unusedFlagWarnings(flags, prepareJob(frame, frame).plan));
    if (flags.auto && !lossy)
      void analyzeFrame(frame).then((findings) => reportAndApplyFindings(cliSettings, findings, flags));
  });
}

/** Starts the live source that the command line names. Returns `undefined` if it names files or nothing. */
export async function startLive(
  path: string | undefined,
  flags: LiveFlags,
  cliSettings: CliSettings,
  onFatal: (error: unknown) => void,
): Promise<StartedLiveSource | undefined> {
  const { listen: address } = flags;
  // Only an explicit --packing overrides the driver or the sender. A packing inferred from --format-from does not.
  const correction = checkLayoutOverride(flags.readAs, flags.packing === undefined ? undefined : cliSettings.packing);
  // Settings that say how to interpret a frame are sent with it, so that every client gets them. Drawing options are
  // left to each client.
  const interpretation = withOverrides(
    pickDefined(keysOf(INTERPRETATION), correction),
    pickDefined(keysOf(INTERPRETATION), { ...cliSettings, packing: undefined }),
  );
  const hub = new Hub(interpretation, correction, createOnceWarner());
  printStatusChanges(hub);
  reportOnFirstFrame(hub, cliSettings, flags);
  const fixLayout = flags.auto ? (chunks: NextChunk) => fixPipeLayout(chunks, cliSettings, flags) : undefined;

  async function open(): Promise<LiveSource | undefined> {
    if (address !== undefined) {
      if (path !== undefined) throw new Error('Give either a source or --listen, not both.');
      if (LAYOUT_KEYS.some((key) => cliSettings[key] !== undefined))
        printMessage('warning: With --listen, the sender sets the format and size, so those flags are ignored.');
      return listen(address, hub, printMessage);
    }
    if (path === undefined) return undefined;
    const kind = pathKind(path);
    if (kind === 'device') return openDevice(path, cliSettings, hub, onFatal);
    if (kind === 'pipe') return readPipe(openPipe(path), path, cliSettings, hub, onFatal, fixLayout);
    if (kind === 'stdin') {
      if (process.stdin.isTTY) throw new Error('Standard input is a terminal. Pipe frames into it, or name a file.');
      return readPipe(process.stdin, 'standard input', cliSettings, hub, onFatal, fixLayout);
    }
    return undefined;
  }

  const source = await open();
  if (!source && correction.readAs) throw new Error(READ_AS_ADVICE);
  return (
    source && { ...source, hub, settings: asAttributes(pickDefined([...keysOf(OPTIONS), 'backend'], cliSettings)) }
  );
}
