import { analyzeFrame } from '../analysis/findings/index.js';
import { openDevice } from '../bridge/device/device.js';
import { listen } from '../bridge/listen.js';
import type { Chunks } from '../bridge/packets.js';
import { openPipe, pathKind } from '../bridge/path-kind.js';
import { readPipe } from '../bridge/pipe.js';
import { prepareJob } from '../renderer/plan/job.js';
import { pickDefined, withOverrides } from '../settings/merge.js';
import { INTERPRETATION, keysOf, LAYOUT_KEYS, OPTIONS } from '../settings/table.js';
import { Hub, type LiveSource } from '../stream/server/hub.js';
import { checkLayoutOverride } from '../stream/server/read-as.js';
import { notesOnUnused, settle, settlePipe } from './findings.js';
import { asAttributes, type FormatFlags, type Given } from './flags.js';
import { say, warn, warner } from './terminal.js';

export interface Live extends LiveSource {
  hub: Hub;
  /** How the page is to draw the frames, by attribute. */
  settings: Record<string, string>;
}

export type LiveFlags = FormatFlags & { listen?: string; readAs?: string };

export const READ_AS_IS_LIVE =
  "--read-as is for a device, --listen or a pipe. Give a raw file's format with --format, or use view - < FILE.";

/** Tells the terminal of each change of state. */
function narrate(hub: Hub): void {
  let told = '';
  hub.subscribe(() => {
    const { status, latest } = hub;
    const format = latest?.format;
    const line = status.message || `Receiving ${format?.pixelFormat} ${format?.width}×${format?.height}.`;
    if (line !== told) say(line);
    told = line;
  });
}

/** Says what the first frame shows of the flags. With `--auto`, the page makes the same findings, and applies them. */
function examineFirst(hub: Hub, given: Given, flags: FormatFlags): void {
  const stop = hub.subscribe(() => {
    if (!hub.latest) return;
    stop();
    const { format, buffers, lossy } = hub.latest;
    const frame = { ...pickDefined(keysOf(OPTIONS), given), ...format, data: buffers };
    warn(notesOnUnused(flags, prepareJob(frame, frame).plan));
    if (flags.auto && !lossy) void analyzeFrame(frame).then((findings) => settle(given, findings, flags));
  });
}

/** Starts the live source that the command line names, if it names one. */
export async function startLive(
  path: string | undefined,
  flags: LiveFlags,
  given: Given,
  onFatal: (error: unknown) => void,
): Promise<Live | undefined> {
  const { listen: address } = flags;
  // A packing that only --format-from implied gives way to what a driver or a sender states.
  const correction = checkLayoutOverride(flags.readAs, flags.packing === undefined ? undefined : given.packing);
  // What a frame means travels with it, so that every page gets it. How to draw it is for each page to say.
  const meaning = withOverrides(
    pickDefined(keysOf(INTERPRETATION), correction),
    pickDefined(keysOf(INTERPRETATION), { ...given, packing: undefined }),
  );
  const hub = new Hub(meaning, correction, warner());
  narrate(hub);
  examineFirst(hub, given, flags);
  const mendPipe = flags.auto ? (chunks: Chunks) => settlePipe(chunks, given, flags) : undefined;

  async function open(): Promise<LiveSource | undefined> {
    if (address !== undefined) {
      if (path !== undefined) throw new Error('Give either a source or --listen, not both.');
      if (LAYOUT_KEYS.some((key) => given[key] !== undefined))
        say("warning: The sender's own format and size are used.");
      return listen(address, hub, say);
    }
    if (path === undefined) return undefined;
    const kind = pathKind(path);
    if (kind === 'device') return openDevice(path, given, hub, onFatal);
    if (kind === 'pipe') return readPipe(openPipe(path), path, given, hub, onFatal, mendPipe);
    if (kind === 'stdin') {
      if (process.stdin.isTTY) throw new Error('Standard input is a terminal. Pipe frames into v4l2-canvas view -.');
      return readPipe(process.stdin, 'standard input', given, hub, onFatal, mendPipe);
    }
    return undefined;
  }

  const source = await open();
  if (!source && correction.readAs) throw new Error(READ_AS_IS_LIVE);
  return source && { ...source, hub, settings: asAttributes(pickDefined([...keysOf(OPTIONS), 'backend'], given)) };
}
