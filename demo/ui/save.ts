// Saves the current frame as a PNG or as raw bytes.

import { rawFile } from '../../src/analysis/inspect/index.js';
import { V4l2CanvasElement } from '../../src/element/index.js';
import { messageOf, showsDifference, type Viewer } from '../session/session.js';
import { ensureFullFrame } from '../session/view-request.js';
import { byId, create } from './dom.js';

/** How long a blob URL is kept. Any browser has started the download by then. */
const URL_LIFETIME_MS = 60_000;

export function download(blob: Blob, name: string): void {
  const href = URL.createObjectURL(blob);
  create('a', { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), URL_LIFETIME_MS);
}

async function mainPicture(): Promise<OffscreenCanvas> {
  const { width, height, data } = await byId('picture', V4l2CanvasElement).readPixels();
  const canvas = new OffscreenCanvas(width, height);
  canvas.getContext('2d')?.putImageData(new ImageData(data, width, height), 0, 0);
  return canvas;
}

function copyDifferencePicture(): OffscreenCanvas {
  const shown = byId('difference-picture', HTMLCanvasElement);
  const canvas = new OffscreenCanvas(shown.width, shown.height);
  canvas.getContext('2d')?.drawImage(shown, 0, 0);
  return canvas;
}

/** Saves the main picture, or the difference picture if that is shown, at its native size and without the overlay. */
export async function savePng(viewer: Viewer): Promise<void> {
  try {
    await ensureFullFrame(viewer);
    const { activeSource, shownFrames, channel, preparedFrames, gain } = viewer.state;
    if (!activeSource || !shownFrames?.left || !preparedFrames?.left) return;
    const difference = showsDifference(viewer.state) ? [`difference-x${gain}`] : [];
    const canvas = difference.length > 0 ? copyDifferencePicture() : await mainPicture();
    const stem = activeSource.name.replace(/\.\w+$/, '').replace(/[^\p{L}\p{N}_.-]+/gu, '-');
    download(
      await canvas.convertToBlob(),
      `${[stem, shownFrames.left.index, ...(channel ? [channel] : []), ...difference].join('-')}.png`,
    );
  } catch (error) {
    viewer.set({ notice: `The PNG could not be saved: ${messageOf(error)}` });
  }
}

/** Saves the current frame's bytes. The file's name records the layout, so that the file can be opened again. */
export async function saveRaw(viewer: Viewer): Promise<void> {
  try {
    await ensureFullFrame(viewer);
    const { shownFrames, preparedFrames } = viewer.state;
    if (!shownFrames?.left || !preparedFrames?.left) return;
    const { name, bytes } = rawFile(preparedFrames.left, shownFrames.left.index);
    download(new Blob([bytes]), name);
  } catch (error) {
    viewer.set({ notice: `The frame could not be saved: ${messageOf(error)}` });
  }
}
