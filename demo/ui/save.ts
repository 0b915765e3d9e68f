// Saves the current frame as a PNG or as raw bytes.

import { rawFileOf, settingsLostBy } from '../session/saved-frame.js';
import { messageOf } from '../session/signals.js';
import { describeSettings } from '../state/labels.js';
import type { Viewer } from '../viewer.js';
import { create } from './dom.js';

/** How long a blob URL is kept. Any browser has started the download by then. */
const URL_LIFETIME_MS = 60_000;

function download(blob: Blob, name: string): void {
  const href = URL.createObjectURL(blob);
  create('a', { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), URL_LIFETIME_MS);
}

/** Returns the left picture's pixels, or the difference picture's if that is shown. */
async function pixelsOf({ drawing, difference: { canvas, isShown } }: Viewer): Promise<ImageData> {
  const difference = isShown.value && canvas.getContext('2d')?.getImageData(0, 0, canvas.width, canvas.height);
  if (difference) return difference;
  const { width, height, data } = await drawing.elements.left.readPixels();
  return new ImageData(data, width, height);
}

/** Saves the main picture, or the difference picture if that is shown, at its native size and without the overlay. */
export async function savePng(viewer: Viewer): Promise<void> {
  const { sources, pictures, comparison, difference, actions } = viewer;
  try {
    await actions.ensureFullFrame();
    const source = sources.left.value.source.value;
    if (!source || !pictures.left.value) return;
    const nameParts = [
      source.name.replace(/\.\w+$/, '').replace(/[^\p{L}\p{N}_.-]+/gu, '-'),
      String(pictures.left.value.sourceFrame.index),
      pictures.channel.value,
      difference.isShown.value && `difference-x${comparison.gain.value}`,
    ];
    const pixels = await pixelsOf(viewer);
    const canvas = new OffscreenCanvas(pixels.width, pixels.height);
    canvas.getContext('2d')?.putImageData(pixels, 0, 0);
    download(await canvas.convertToBlob(), `${nameParts.filter(Boolean).join('-')}.png`);
  } catch (error) {
    viewer.notify(`The PNG could not be saved: ${messageOf(error)}`);
  }
}

/** Saves the left frame's bytes under a name that records their layout, and says which settings the name lacks. */
export async function saveRaw(viewer: Viewer): Promise<void> {
  try {
    await viewer.actions.ensureFullFrame();
    const picture = viewer.pictures.left.value;
    if (!picture) return;
    const file = rawFileOf(viewer, picture);
    download(new Blob([file.bytes]), file.name);
    const lost = describeSettings(await settingsLostBy(file, picture));
    if (lost)
      viewer.notify(`The name ${file.name} cannot hold these settings, so set them again when you open it:\n${lost}`);
  } catch (error) {
    viewer.notify(`The frame could not be saved: ${messageOf(error)}`);
  }
}
