// A progressive picture, or one field, as unclamped R'G'B'A.

import { demosaic, mirror } from './bayer';
import { axisOf, chromaTaps, filtered, sitings } from './chroma';
import { resolveEnums } from './enums';
import { guidedChroma } from './guided';
import { layoutOf } from './layouts';
import { openPlanes } from './planes';
import { difference, hsvToRgb, level, yuvToRgb } from './values';

const span = (first, last) => Array.from({ length: last - first + 1 }, (_, i) => first + i);

/** Rows `top`..`bottom`, columns `left`..`right`, of the `height` rows, `pitch` apart, from buffer row `start`. */
export function progressiveRows(frame, options, { start, pitch = 1, height, left, right, top, bottom, eye = 'Y' }) {
  const { model, sub, components, pattern, fullScale, isDepth } = layoutOf(frame);
  const { range, encoding, hueCodes } = resolveEnums(frame, model);
  const { chromaFilter = 'bilinear', demosaic: method = 'malvar', levels, whiteBalance = [1, 1, 1] } = options;
  const planes = openPlanes(frame);

  const code = (c, x, y) => components[c].read(planes, x, start + pitch * y);
  const value = (c, x, y, scale = range) => level(code(c, x, y), components[c].bits, scale);

  const levelled = (c, x, y) => {
    if (!levels && !fullScale) return value(c, x, y);
    const { black = 0, white = fullScale ?? 2 ** components[c].bits - 1 } = levels ?? {};
    return (code(c, x, y) - black) / (white - black);
  };

  const colourAt = (x, y) => pattern[2 * ((start + y) % 2) + (x % 2)];
  const photosite = (x, y) => levelled('P', x, y) * whiteBalance['RGB'.indexOf(colourAt(x, y))];

  const [siteX, siteY] = sitings[frame.chromaSiting ?? 'center'].map((share, axis) => share * (sub[axis] - 1));
  const across = axisOf(sub[0], siteX, left, right);
  // A woven field has every second row of chroma, and each lies where it does in the frame.
  const chromaRow = (k) => (pitch === 2 ? start + 2 * k : Math.floor(start / sub[1]) + k);
  const stored = Math.ceil((Math.ceil(frame.height / sub[1]) - start) / 2);
  const down =
    pitch === 2
      ? axisOf(sub[1], (start * sub[1] + siteY - start) / 2, top, bottom, stored)
      : axisOf(sub[1], siteY, top, bottom);
  const chromaAt = (cx, cy) => [components.U, components.V].map(({ read }) => read(planes, cx, chromaRow(cy)));
  const unit = model === 'yuv' && 2 ** (components.Y.bits - 8);
  const guided = guidedChroma(
    (x, y) => code('Y', x, y) / unit,
    (cx, cy) => chromaAt(cx, cy).map((c) => c / unit),
    across,
    down,
  );
  const upsampled = (x, y) => {
    if (chromaFilter === 'guided' && sub[0] > 1) return guided(x, y).map((chroma) => chroma * unit);
    const taps = [chromaTaps(x, across, chromaFilter), chromaTaps(y, down, chromaFilter)];
    return [components.U, components.V].map(({ read }) =>
      filtered((cx, cy) => read(planes, cx, chromaRow(cy)), ...taps),
    );
  };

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
      const [cb, cr] = upsampled(x, y).map((chroma, c) => difference(chroma, components['UV'[c]].bits, range));
      return yuvToRgb(value('Y', x, y), cb, cr, encoding);
    },
  }[model];

  const alpha = (x, y) => (options.alpha === 'keep' && components.A ? value('A', x, y, 'full') : 1);
  return span(top, bottom).map((y) => span(left, right).map((x) => [...rgb(x, y), alpha(x, y)]));
}
