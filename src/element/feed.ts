import { frameLayout } from '../formats/layout.js';
import type { Fields } from '../sources/fields.js';
import type { Frame } from '../types.js';

export interface FeedEvents {
  onFrame(frame: Frame): void;
  onError(error: unknown): void;
}

/** Frames from a URL. */
export interface Feed {
  /** A source that goes on giving frames rests while nobody can see them. */
  setVisible(visible: boolean): void;
  close(): void;
}

async function readFrame(url: string, fields: Fields, signal: AbortSignal): Promise<Frame> {
  const { pixelFormat, width, height, bytesPerLine, offsets } = fields;
  if (pixelFormat === undefined || width === undefined || height === undefined) {
    throw new Error('A raw file needs the attributes pixel-format, frame-width and frame-height.');
  }
  const format = { pixelFormat, width, height, bytesPerLine, offsets };
  const { size } = frameLayout(format);
  const response = await fetch(url, { signal }).catch(() => undefined);
  if (!response?.ok || !response.body) {
    throw new Error(`Cannot load ${url}: ${response ? `HTTP ${response.status}` : 'the request failed'}.`);
  }
  // A capture can be far longer than its first frame.
  const reader = response.body.getReader();
  const chunks: Uint8Array<ArrayBuffer>[] = [];
  for (let length = 0; length < size; ) {
    const { value } = await reader.read();
    if (!value) break;
    chunks.push(value);
    length += value.length;
  }
  await reader.cancel();
  return { ...format, data: await new Blob(chunks).arrayBuffer() };
}

export function openFeed(url: string, fields: Fields, events: FeedEvents): Feed {
  const life = new AbortController();
  readFrame(url, fields, life.signal).then(
    (frame) => life.signal.aborted || events.onFrame(frame),
    (error) => life.signal.aborted || events.onError(error),
  );
  return { setVisible() {}, close: () => life.abort() };
}
