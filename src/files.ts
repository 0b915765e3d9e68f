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

/** An open file of frames. */
export interface Clip {
  /**
   * How many whole frames it has. That is an estimate where they differ in length or a server states no length. It firms up as
   * frames are read in order, so read it anew on each turn of a loop.
   */
  readonly frameCount: number;
  /** Frames a second, if the file or the hints state it. */
  readonly frameRate: number | undefined;
  /** What is odd but leaves frames to show, such as a last frame that is cut off. */
  readonly warnings: readonly string[];
  /** A frame, counted from 0, with bytes of its own. Calls may overlap. */
  frame(index: number): Promise<Frame>;
  /** Ends any request that is open. Frames that were read stay usable. */
  close(): void;
}

/** By its tag, so that one from another realm counts. */
const isA = (value: unknown, ...tags: string[]) => tags.includes(Object.prototype.toString.call(value).slice(8, -1));

async function locate(source: unknown, signal: AbortSignal): Promise<[ByteSource, path: string]> {
  const bytes = asBytes(source);
  if (bytes) return [bytesSource(bytes), ''];
  if (isA(source, 'Blob', 'File')) return [blobSource(source as Blob), (source as Partial<File>).name ?? ''];
  if (typeof source !== 'string' && !isA(source, 'URL')) {
    throw mustBe('bad-option', 'The source', 'a Blob, a File, a URL or bytes', source);
  }
  const url = String(source);
  if (!globalThis.location && !/^\s*(https?|data|blob):/i.test(url)) {
    throw new SourceError('unreadable', `${url} is no HTTP URL. For a file on disk, pass await fs.openAsBlob(path).`);
  }
  return [await urlSource(url, signal), pathOf(url)];
}

/**
 * Opens raw frames, Y4M or a recording of `v4l2-ctl`, and reads only what is asked for. The hints are a frame's fields, `skip` and
 * `sizeImage`. A raw file needs `pixelFormat`, `width` and `height`, unless its name has them, as `a_640x480.yuyv` does.
 *
 * @example
 * const clip = await openClip(file, { pixelFormat: 'NV12', width: 1920, height: 1080 });
 * renderer.draw(await clip.frame(0));
 *
 * @throws a `FrameError` for a bad hint, and an error named `SourceError` if the file gives no frame. Both have a `code`.
 */
export async function openClip(source: Blob | URL | string | Bytes, hints?: Hints): Promise<Clip> {
  const given = copySettings({ ...FRAME, ...FILE }, hints ?? {});
  checkHints(given);
  const abortController = new AbortController();
  const close = () => abortController.abort(new SourceError('unreadable', 'The clip has been closed.'));
  const { clip, notes } = await locate(source, abortController.signal)
    .then(([bytes, path]) => openNamed(bytes, path, given))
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
      // The source keeps some of what it has read, which a transfer to a worker would take from it.
      const buffers = copyBuffers(listBuffers(frame));
      return { ...frame, data: (buffers.length === 1 && buffers[0]) || buffers };
    },
    close,
  };
}
