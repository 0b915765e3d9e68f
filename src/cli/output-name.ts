// Parses the output name of `convert`, which selects the file format and may number a series of files.

import { basename, extname } from 'node:path';
import { findFormat } from '../formats/lookup.js';

export interface OutputTarget {
  kind: 'png' | 'y4m' | 'npy';
  /** Whether each frame has a file of its own. */
  isSeries: boolean;
  pathOf(index: number): string;
}

/**
 * Matches `%%` or a frame number placeholder such as `%d` or `%03d`. A placeholder without a leading zero must end a
 * word, or names such as `50%dark` and `my%20dog` would be taken for series.
 */
const PLACEHOLDER = /%%|%(0\d{1,2}|\d{0,2}(?=d(?!\p{L})))d/gu;

/** Extensions of formats that `convert` cannot write. Any extension that names no format gets a PNG. */
const OTHER_FORMATS = new Set(
  `jpg jpeg jfif jp2 jxl webp avif heic heif gif bmp tif tiff dng exr hdr dpx pbm pgm ppm pnm pam pfm tga qoi
  ico psd svg pdf mp4 m4v mov mkv webm avi ts mpg mpeg flv ogv wmv nut mjpg mjpeg h264 264 h265 265 hevc ivf raw yuv rgb
  npz mat fits gz xz zst zip`.split(/\s+/),
);

export function parseOutputName(path: string): OutputTarget {
  const name = basename(path);
  const extension = extname(`_${name}`).slice(1).toLowerCase();
  const hasPlaceholder = (text: string) => [...text.matchAll(PLACEHOLDER)].some(([found]) => found !== '%%');
  // `%%` is an escape only in a name that contains a placeholder, escaped or not. Any other name is used as it is.
  const isPattern = path.endsWith(name) && (hasPlaceholder(name) || hasPlaceholder(name.replaceAll('%%', '%')));
  const nameOfFrame = (index: number) =>
    name.replace(PLACEHOLDER, (_, width?: string) =>
      width === undefined ? '%' : String(index).padStart(Number(width), '0'),
    );
  if (OTHER_FORMATS.has(extension) || findFormat(extension)) {
    throw new Error(
      `Cannot write ${path}: this command does not write .${extension} files. ` +
        'Use .png for the picture, .y4m for video, or .npy for the stored code values.',
    );
  }
  return {
    kind: extension === 'y4m' || extension === 'npy' ? extension : 'png',
    isSeries: isPattern && hasPlaceholder(name),
    pathOf: (index) => (isPattern ? path.slice(0, -name.length) + nameOfFrame(index) : path),
  };
}
