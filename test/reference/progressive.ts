// A progressive picture, or one field, as unclamped R'G'B'A.

import { demosaic, mirror } from './bayer';
import { chromaTaps, filtered, sitings } from './chroma';
import { resolveEnums } from './enums';
import { layoutOf } from './layouts';
import { openPlanes } from './planes';
import { difference, hsvToRgb, level, yuvToRgb } from './values';

const span = (first, last) => Array.from({ length: last - first + 1 }, (_, i) => first + i);

/** Rows `top`..`bottom`, columns `left`..`right`, of the `height` rows that start at row `start` of the buffer. */
export function progressiveRows(frame, options, { start, height, left, right, top, bottom, eye = 'Y' }) {
  const { model, sub, components, pattern, fullScale, isDepth } = layoutOf(frame);
  const { range, encoding, hueCodes } = resolveEnums(frame, model);
  const { chromaFilter = 'bilinear', demosaic: method = 'malvar', levels, whiteBalance = [1, 1, 1] } = options;
  const planes = openPlanes(frame);

  const code = (c, x, y) => components[c].read(planes, x, start + y);
  const value = (c, x, y, scale = range) => level(code(c, x, y), components[c].bits, scale);

  const levelled = (c, x, y) => {
    if (!levels && !fullScale) return value(c, x, y);
    const { black = 0, white = fullScale ?? 2 ** components[c].bits - 1 } = levels ?? {};
    return (code(c, x, y) - black) / (white - black);
  };

  const colourAt = (x, y) => pattern[2 * ((start + y) % 2) + (x % 2)];
  const photosite = (x, y) => levelled('P', x, y) * whiteBalance['RGB'.indexOf(colourAt(x, y))];

  const rgb = {
    rgb: (x, y) => [value('R', x, y), value('G', x, y), value('B', x, y)],
    grey: (x, y) => Array(3).fill(isDepth && code(eye, x, y) === 0 ? 0 : levelled(eye, x, y)),
    hsv: (x, y) => hsvToRgb(code('H', x, y) / hueCodes, value('S', x, y, 'full'), value('V', x, y, 'full')),
    bayer: (x, y) =>
      demosaic(
        method,
        (dx, dy) => photosite(mirror(x + dx, left, right, frame.width), mirror(y + dy, top, bottom, height)),
        (dx, dy) => colourAt(x + dx, y + dy),
      ),
    yuv: (x, y) => {
      const siting = sitings[frame.chromaSiting ?? 'center'];
      const across = chromaTaps(x, sub[0], siting[0], chromaFilter, left, right);
      const down = chromaTaps(y, sub[1], siting[1], chromaFilter, top, bottom);
      const [cb, cr] = [components.U, components.V].map(({ bits, read }) => {
        const sample = (cx, cy) => read(planes, cx, Math.floor(start / sub[1]) + cy);
        return difference(filtered(sample, across, down), bits, range);
      });
      return yuvToRgb(value('Y', x, y), cb, cr, encoding);
    },
  }[model];

  const alpha = (x, y) => (options.alpha === 'keep' && components.A ? value('A', x, y, 'full') : 1);
  return span(top, bottom).map((y) => span(left, right).map((x) => [...rgb(x, y), alpha(x, y)]));
}
