import { V4l2CanvasElement } from '../../src/element/index.js';
import { rawFile } from '../../src/inspect/index.js';
import { messageOf, type Viewer } from '../session/session.js';
import { byId, create } from './dom.js';

/** Long enough for any browser to have begun the download. */
const URL_LIFE_MS = 60_000;

export function download(blob: Blob, name: string): void {
  const href = URL.createObjectURL(blob);
  create('a', { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), URL_LIFE_MS);
}

/** Saves the main picture at its own size, without the overlay. */
export async function savePng(viewer: Viewer): Promise<void> {
  const { active, shot, channel, readings } = viewer.now;
  if (!active || !shot || !readings?.left) return;
  try {
    const { width, height, data } = await byId('picture', V4l2CanvasElement).readPixels();
    const canvas = new OffscreenCanvas(width, height);
    canvas.getContext('2d')?.putImageData(new ImageData(data, width, height), 0, 0);
    const stem = active.name.replace(/\.\w+$/, '').replace(/[^\p{L}\p{N}_.-]+/gu, '-');
    download(await canvas.convertToBlob(), `${[stem, shot.index, ...(channel ? [channel] : [])].join('-')}.png`);
  } catch (error) {
    viewer.set({ notice: `The PNG could not be saved: ${messageOf(error)}` });
  }
}

/** Saves the bytes of the frame on show, under a name from which they can be read again. */
export function saveRaw({ now: { shot, readings } }: Viewer): void {
  if (!shot || !readings?.left) return;
  const { name, bytes } = rawFile(readings.left, shot.index);
  download(new Blob([bytes]), name);
}
