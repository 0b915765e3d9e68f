import { createScene } from '../../../demo/scene/scene';
import { encode } from '../../../src/encode/index';

export const SIZES = {
  '720p': [1280, 720],
  '1080p': [1920, 1080],
  '4K': [3840, 2160],
  small: [64, 48],
  tile: [640, 360],
  half: [320, 180],
};

const cache = new Map();
function once(key, make) {
  if (!cache.has(key)) cache.set(key, make());
  return cache.get(key);
}

/** The test scene and its negative. Cases draw them by turns, so every byte is new at each frame. */
export const picturesAt = (size) =>
  once(size, () => {
    const scene = createScene(...SIZES[size])(0);
    return [scene, { ...scene, data: scene.data.map((value, i) => (i % 4 === 3 ? 255 : 255 - value)) }];
  });

export const framesAt = (size, pixelFormat) =>
  once(`${size} ${pixelFormat}`, () => picturesAt(size).map((picture) => encode(picture, { pixelFormat })));

/** Over red, green and blue, in dB. */
export function psnr(a, b) {
  let sum = 0;
  for (let i = 0; i < a.length; i++) if (i % 4 < 3) sum += (a[i] - b[i]) ** 2;
  return 10 * Math.log10(255 ** 2 / (sum / (0.75 * a.length)));
}

export function canvasPixels(canvas) {
  const context = new OffscreenCanvas(canvas.width, canvas.height).getContext('2d', { willReadFrequently: true });
  context.drawImage(canvas, 0, 0);
  return context.getImageData(0, 0, canvas.width, canvas.height).data;
}

/** One axis of the exact filter. It also transposes, so that a second call does the other. */
function shrinkRows({ width, height, data }, to) {
  const [out, ratio] = [new Float32Array(4 * to * height), width / to];
  for (let x = 0; x < to; x++) {
    const centre = (x + 0.5) * ratio - 0.5;
    const [first, last] = [Math.max(Math.ceil(centre - ratio), 0), Math.min(Math.floor(centre + ratio), width - 1)];
    const weights = Array.from({ length: last - first + 1 }, (_, i) => ratio - Math.abs(first + i - centre));
    const total = weights.reduce((a, b) => a + b);
    for (let y = 0; y < height; y++) {
      for (let i = 0; i < 4 * weights.length; i++)
        out[4 * (x * height + y) + (i & 3)] += (weights[i >> 2] / total) * data[4 * (y * width + first) + i];
    }
  }
  return { width: height, height: to, data: out };
}

/** A picture in a smaller view, by the exact path of docs/picture.md. */
export const shrunk = (picture, [width, height]) => shrinkRows(shrinkRows(picture, width), height);

/** What the second frame of a size should look like, in a view if there is one. */
export const expectedAt = (size, view) =>
  once(`${size} in ${view}`, () => (view ? shrunk(picturesAt(size)[1], view) : picturesAt(size)[1]));
