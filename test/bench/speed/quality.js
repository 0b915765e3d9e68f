import { encode } from '../../../src/encode/index';
import { convert, createRenderer } from '../../../src/index';
import { videoFrame2d, yuvCanvas } from './contenders';
import { newCanvas } from './finish';
import { canvasPixels, psnr, shrunk } from './pictures';

const SITINGS = ['center', 'left', 'top-left', 'top', 'bottom-left', 'bottom'];
export const FILTERS = ['nearest', 'bilinear', 'bicubic', 'lanczos', 'guided'];
export const DEMOSAICS = ['none', 'bilinear', 'malvar'];

/** Cut to a multiple of 8 by 2, which the peers need, and made opaque. */
async function decode(file) {
  const bitmap = await createImageBitmap(file, { colorSpaceConversion: 'none' });
  const context = new OffscreenCanvas(bitmap.width & ~7, bitmap.height & ~1).getContext('2d', {
    willReadFrequently: true,
  });
  context.fillRect(0, 0, bitmap.width, bitmap.height);
  context.drawImage(bitmap, 0, 0);
  const { width, height, data } = context.getImageData(0, 0, context.canvas.width, context.canvas.height);
  return { width, height, data };
}

const INKS = ['#569cd6', '#ce9178', '#4ec9b0', '#dcdcaa', '#c586c0', '#d4d4d4', '#f44747'];

/** A code editor's screen, showing this function in the system's monospaced font. */
function screen() {
  const context = new OffscreenCanvas(640, 360).getContext('2d', { willReadFrequently: true });
  context.font = '13px monospace';
  context.fillStyle = '#1e1e1e';
  context.fillRect(0, 0, 640, 360);
  const words = String(screen).match(/\w+|\S/g);
  for (let [i, x, y] = [0, 0, 14]; y < 360; i++) {
    const word = words[i % words.length];
    context.fillStyle = INKS[word.charCodeAt(0) % INKS.length];
    context.fillText(word, x, y);
    x += context.measureText(`${word} `).width;
    if (x > 600) [x, y] = [0, y + 16];
  }
  const { width, height, data } = context.getImageData(0, 0, 640, 360);
  return { width, height, data };
}

/** Mean RGB PSNR of pictures, and of a screen of text, sent through 4:2:0 at each siting; and through a Bayer mosaic. */
export async function measureQuality(files) {
  const photographs = await Promise.all(files.map(decode));
  const canvas = newCanvas();
  const renderer = await createRenderer(canvas, { backend: 'webgl2' });
  const ours = (options) => ({ canvas, draw: (frame) => renderer.draw(frame, options) });
  const peers = [yuvCanvas(true)(), yuvCanvas(false)(), videoFrame2d()];

  function scores(format, contenders, pictures = photographs) {
    const frames = pictures.map((picture) => encode(picture, format));
    return contenders.map(({ canvas, draw }) => {
      const each = frames.map((frame, i) => {
        draw(frame);
        return psnr(canvasPixels(canvas), pictures[i].data);
      });
      return each.reduce((a, b) => a + b) / each.length;
    });
  }

  const filters = FILTERS.map((chromaFilter) => ours({ chromaFilter }));
  const through = (sitings, name, pictures) =>
    sitings.map((chromaSiting) => [
      `${name}, ${chromaSiting}`,
      scores({ pixelFormat: 'YUV420', chromaSiting }, [...filters, ...peers], pictures),
    ]);
  const chroma = [...through(SITINGS, 'Pictures'), ...through(SITINGS.slice(0, 3), 'Screen', [screen()])];
  const bayer = scores(
    { pixelFormat: 'SRGGB8' },
    DEMOSAICS.map((demosaic) => ours({ demosaic })),
  );
  renderer.destroy();
  for (const peer of peers) peer.close?.();
  return { chroma, bayer };
}

export const REDUCED = ['YUV420', 'YUYV', 'P010', 'SRGGB8'];
export const RATIOS = [1.25, 1.5, 2, 3, 4, 12];

/** For each format and ratio, the lowest RGB PSNR of a picture's smaller view against the exact path's. */
export async function measureReduction(files) {
  const pictures = await Promise.all(files.map(decode));
  const canvas = newCanvas();
  const renderer = await createRenderer(canvas, { backend: 'webgl2', fit: 'fill' });
  const score = (frame, ratio) => {
    const view = [frame.width, frame.height].map((side) => Math.floor(side / ratio));
    [canvas.width, canvas.height] = view;
    renderer.draw(frame);
    return psnr(canvasPixels(canvas), shrunk(convert(frame), view).data);
  };
  const rows = REDUCED.map((pixelFormat) => {
    const frames = pictures.map((picture) => encode(picture, { pixelFormat }));
    return RATIOS.map((ratio) => Math.min(...frames.map((frame) => score(frame, ratio))));
  });
  renderer.destroy();
  return rows;
}
