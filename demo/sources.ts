import { type Frame, frameLayout } from '../src/index.js';
import captureUrl from './captures/vivid-320x180-yuyv.raw?url';
import { input, select, trueSiting } from './controls.js';
import { createEncoder } from './encode/encoder.js';
import { createScene } from './scene/scene.js';
import { CARD } from './scene/surface.js';

export interface Source {
  name: string;
  frameAt(seconds: number): Frame;
}

const sceneAt = createScene();

function openScene(): Source {
  const encode = createEncoder({ ...CARD, pixelFormat: select('format').value, chromaSiting: trueSiting() });
  return { name: 'Test scene', frameAt: (seconds) => encode(sceneAt(seconds).data) };
}

/** One buffer from `v4l2-ctl --stream-to` on the kernel's virtual capture driver. */
async function openCapture(): Promise<Source> {
  const response = await fetch(captureUrl);
  if (!response.ok) throw new Error(`The capture could not be loaded: HTTP ${response.status}.`);
  const data = await response.arrayBuffer();
  return { name: 'Linux vivid driver', frameAt: () => ({ pixelFormat: 'YUYV', width: 320, height: 180, data }) };
}

async function openFile(): Promise<Source> {
  const file = input('file').files?.[0];
  if (!file) throw new Error('Choose a raw file, or drop one on the page.');
  const format = {
    pixelFormat: select('format').value,
    width: Number(input('width').value),
    height: Number(input('height').value),
    bytesPerLine: input('stride').value ? Number(input('stride').value) : undefined,
  };
  // A capture can be gigabytes long.
  const data = await file.slice(0, frameLayout(format).size).arrayBuffer();
  return { name: file.name, frameAt: () => ({ ...format, data }) };
}

/** The source that the controls describe. */
export async function openSource(): Promise<Source> {
  const kind = select('source').value;
  return kind === 'scene' ? openScene() : kind === 'capture' ? openCapture() : openFile();
}
