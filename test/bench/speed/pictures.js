import { encode } from '../../../demo/encode/encoder';
import { createScene } from '../../../demo/scene/scene';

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

/** A picture at `[width, height]`, each pixel the mean of those that fall in it. Rough, but enough to tell it from another. */
export function shrunk(picture, [width, height]) {
  const [sums, counts] = [new Float64Array(4 * width * height), new Float64Array(width * height)];
  for (let y = 0, from = 0; y < picture.height; y++) {
    const row = width * Math.floor(((y + 0.5) * height) / picture.height);
    for (let x = 0; x < picture.width; x++) {
      const to = row + Math.floor(((x + 0.5) * width) / picture.width);
      counts[to]++;
      for (let c = 0; c < 4; c++) sums[4 * to + c] += picture.data[from++];
    }
  }
  return { width, height, data: sums.map((sum, i) => sum / counts[i >> 2]) };
}
