// What the name after `-o` asks for.

import { basename, extname } from 'node:path';
import { findFormat } from '../formats/lookup.js';

export interface Target {
  kind: 'png' | 'y4m';
  /** Whether each frame has a file of its own. */
  isSeries: boolean;
  pathOf(index: number): string;
  warnings: string[];
}

/** `%%`, or a frame's number. Without a leading zero it must end a word, or `50%dark` and `my%20dog` would be series. */
const PLACEHOLDER = /%%|%(0\d{1,2}|\d{0,2}(?=d(?!\p{L})))d/gu;

const OTHER_FORMATS = new Set(
  `jpg jpeg jfif jp2 jxl webp avif heic heif gif bmp tif tiff dng exr hdr dpx pbm pgm ppm pnm pam pfm tga qoi ico psd svg pdf
  mp4 m4v mov mkv webm avi ts mpg mpeg flv ogv wmv nut mjpg mjpeg h264 264 h265 265 hevc ivf raw yuv rgb npy gz xz zst zip`.split(
    /\s+/,
  ),
);

export function readOutputName(path: string): Target {
  const name = basename(path);
  const extension = extname(`_${name}`).slice(1).toLowerCase();
  const numbers = (text: string) => [...text.matchAll(PLACEHOLDER)].some(([found]) => found !== '%%');
  // `%%` is an escape only where there is something to escape, so any other name stays as it is.
  const isPattern = path.endsWith(name) && (numbers(name) || numbers(name.replaceAll('%%', '%')));
  const filled = (index: number) =>
    name.replace(PLACEHOLDER, (_, width?: string) =>
      width === undefined ? '%' : String(index).padStart(Number(width), '0'),
    );
  const namesOther = OTHER_FORMATS.has(extension) || findFormat(extension);
  return {
    kind: extension === 'y4m' ? 'y4m' : 'png',
    isSeries: isPattern && numbers(name),
    pathOf: (index) => (isPattern ? path.slice(0, -name.length) + filled(index) : path),
    warnings: namesOther
      ? [
          `${path} is written as a PNG, not as .${extension}. convert writes only .png and .y4m; FFmpeg can convert either.`,
        ]
      : [],
  };
}
