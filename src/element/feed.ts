import { nextRefresh, StreamClient, type StreamStatus } from '../live/client.js';
import { type AllSettings, keysOf, SIZING_KEYS, SPACING } from '../settings/table.js';
import { openClip, SourceError } from '../sources/clip.js';
import { readName } from '../sources/file-name.js';
import { checkHints, mergeHints } from '../sources/hints.js';
import { urlSource } from '../sources/url.js';
import type { Frame } from '../types.js';

export interface FeedEvents {
  onFrame(frame: Frame): void;
  /** For a live stream only. */
  onStatus(status: StreamStatus | undefined): void;
  onError(error: unknown): void;
}

/** Frames from a URL. */
export interface Feed {
  /** A source that goes on giving frames rests while nobody can see them. */
  setVisible(visible: boolean): void;
  close(): void;
}

export const FILE_KEYS = ['frameIndex' as const, ...keysOf(SPACING)];

/** The settings that decide which bytes are fetched. The element lays the others over each frame. */
export const SOURCE_KEYS = [...SIZING_KEYS, ...FILE_KEYS];

type SourceSettings = Pick<AllSettings, (typeof SOURCE_KEYS)[number]>;

function pathOf(url: string): string {
  // These have no name, and their random letters could spell one.
  if (/^\s*(data|blob):/i.test(url)) return '';
  const [path = ''] = url.split(/[?#]/, 1);
  try {
    return decodeURIComponent(path);
  } catch {
    return path;
  }
}

async function readFrame(
  url: string,
  { frameIndex = 0, ...settings }: SourceSettings,
  signal: AbortSignal,
): Promise<Frame> {
  try {
    checkHints(settings);
    const source = await urlSource(url, signal);
    const named = await readName(pathOf(url), source, settings);
    // There may still be a picture, so these are no errors.
    for (const note of named.notes()) console.warn(`<v4l2-canvas> ${pathOf(url)}: ${note}`);
    const clip = await openClip(source, mergeHints(named.hints, settings));
    return (await clip.frame(frameIndex)).frame;
  } catch (error) {
    if (!(error instanceof SourceError && error.code === 'needs-format')) throw error;
    throw new SourceError(
      error.code,
      `${error.message} Set the attributes pixel-format, frame-width and frame-height.`,
    );
  }
}

function openFile(url: string, settings: SourceSettings, events: FeedEvents): Feed {
  const life = new AbortController();
  const close = () => life.abort();
  readFrame(url, settings, life.signal)
    .then(
      (frame) => life.signal.aborted || events.onFrame(frame),
      (error) => life.signal.aborted || events.onError(error),
    )
    // A server that ignores ranges would go on sending the rest of the capture.
    .finally(close);
  return { setVisible() {}, close };
}

/** A URL that ends in `/stream` is a bridge's, unless it answers as a file does. */
export function openFeed(url: string, settings: SourceSettings, events: FeedEvents): Feed {
  if (!/^([^?#]*\/)?stream([?#]|$)/.test(url.trim())) return openFile(url, settings, events);
  let file: Feed | undefined;
  const client = new StreamClient(url, {
    onFrame({ frame }) {
      events.onFrame(frame);
      return nextRefresh();
    },
    onStatus: events.onStatus,
    onOther() {
      events.onStatus(undefined);
      file = openFile(url, settings, events);
    },
  });
  return {
    setVisible: (visible) => client.setPaused(!visible),
    close: () => (file ?? client).close(),
  };
}
