// The entry point `v4l2-canvas/files`, which reads frames from a file, a URL or bytes without the custom element.

import { mustBe } from './errors.js';
import { asBytes, copyBuffers, listBuffers } from './formats/buffers.js';
import { type ByteSource, blobSource, bytesSource } from './readers/byte-source.js';
import { addAdvice, SourceError } from './readers/errors.js';
import { checkHints, type Hints } from './readers/hints.js';
import { openNamed, pathOf } from './readers/open-named.js';
import { urlSource } from './readers/url-source.js';
import { copySettings } from './settings/merge.js';
import { FILE, FRAME } from './settings/table.js';
import type { Bytes, Frame } from './types.js';

/** An open file of video frames, as returned by `openClip`. Frames are read on demand. */
export interface Clip {
  /**
   * The number of complete frames in the file. This is an estimate if the frames differ in length, or if a server does
   * not report the file's length. The estimate improves as frames are read in order, so read this property again on
   * each iteration of a loop.
   */
  readonly frameCount: number;
  /** The frame rate in frames per second, from the hints or else from the file, or `undefined` if neither has one. */
  readonly frameRate: number | undefined;
  /** Messages about problems that do not prevent frames from being read, such as a truncated last frame. */
  readonly warnings: readonly string[];
  /**
   * Reads the frame at `index`, counted from 0. The frame has its own copy of the data, which you may modify or
   * transfer. Several calls may be in progress at once.
   */
  frame(index: number): Promise<Frame>;
  /** Cancels any open network request, and makes later calls to `frame` reject. Frames already read remain usable. */
  close(): void;
}

/** Tests a value's type by its string tag. Unlike `instanceof`, this accepts objects from an iframe or other realm. */
const hasTypeTag = (value: unknown, ...tags: string[]) =>
  tags.includes(Object.prototype.toString.call(value).slice(8, -1));

/** Wraps the argument of `openClip` as a `ByteSource`. The path is returned too, as its name may give the format. */
async function openSource(source: unknown, signal: AbortSignal): Promise<[ByteSource, path: string]> {
  const bytes = asBytes(source);
  if (bytes) return [bytesSource(bytes), ''];
  if (hasTypeTag(source, 'Blob', 'File')) return [blobSource(source as Blob), (source as Partial<File>).name ?? ''];
  if (typeof source !== 'string' && !hasTypeTag(source, 'URL')) {
    throw mustBe('bad-option', 'The source', 'a Blob, a File, a URL or bytes', source);
  }
  const url = String(source);
  if (!globalThis.location && !/^\s*(https?|data|blob):/i.test(url)) {
    const advice = 'For a file on disk, pass await fs.openAsBlob(path).';
    throw new SourceError('unreadable', `${url} is not an HTTP URL. ${advice}`);
  }
  return [await urlSource(url, signal), pathOf(url)];
}

/**
 * Opens a file of raw frames, a Y4M, NPY, PGM, PPM or raspiraw file, or a recording made by `v4l2-ctl`. Only the parts
 * of the file that are needed are read, so it can be very large.
 *
 * @param source The file, as a `Blob`, a `File`, a URL or bytes. In Node, use `await fs.openAsBlob(path)` for a file on
 * disk.
 * @param hints Information that the file does not carry itself: any frame field, and `skip`, `sizeImage`, `partial` and
 * `frameRate`. A raw file needs `pixelFormat`, `width` and `height`, unless its name gives them, as `a_640x480.yuyv`
 * does. For NPY, PGM, PPM and raspiraw, these hints say what the samples mean, such as a Bayer pattern.
 *
 * @example
 * const clip = await openClip(file, { pixelFormat: 'NV12', width: 1920, height: 1080 });
 * renderer.draw(await clip.frame(0));
 *
 * @throws The promise rejects with a `FrameError` if a hint is invalid, or with an error named `SourceError` if no
 * frame can be read from the file. Both errors have a `code`.
 */
export async function openClip(source: Blob | URL | string | Bytes, hints?: Hints): Promise<Clip> {
  const copiedHints = copySettings({ ...FRAME, ...FILE }, hints ?? {});
  checkHints(copiedHints);
  const abortController = new AbortController();
  const close = () => abortController.abort(new SourceError('unreadable', 'The clip has been closed.'));
  const { clip, notes } = await openSource(source, abortController.signal)
    .then(([bytes, path]) => openNamed(bytes, path, copiedHints))
    .catch((error: unknown) => {
      close();
      return addAdvice('needs-format', 'Give the hints pixelFormat, width and height.')(error);
    });
  return {
    get frameCount() {
      return clip.frameCount;
    },
    frameRate: clip.frameRate,
    get warnings() {
      return [...notes, ...clip.warnings];
    },
    async frame(index) {
      abortController.signal.throwIfAborted();
      const { frame } = await clip.frame(index);
      // The source caches some of the bytes that it has read. Without a copy, a caller that transferred the frame to a
      // worker would detach that cache.
      const buffers = copyBuffers(listBuffers(frame));
      return { ...frame, data: (buffers.length === 1 && buffers[0]) || buffers };
    },
    close,
  };
}
