// Scaling as docs/picture.md defines it. Results are premultiplied RGBA in 0..1.

import { sitings } from './chroma';
import { resolveEnums } from './enums';
import { layoutOf } from './layouts';
import { colourManager } from './management';
import { openPlanes } from './planes';
import { difference, level, yuvToRgb } from './values';

const { abs, floor, max, min } = Math;
const clamp = (value) => min(max(value, 0), 1);
const span = (first, last) => Array.from({ length: last - first + 1 }, (_, i) => first + i);

/** A canvas on which `colourAt(x, y)` fills `[left, top, width, height]`, counting from that corner. */
function paint(canvas, [left, top, width, height], colourAt) {
  const out = new Float64Array(4 * canvas.width * canvas.height);
  for (const y of span(max(top, 0), min(top + height, canvas.height) - 1)) {
    for (const x of span(max(left, 0), min(left + width, canvas.width) - 1))
      out.set(colourAt(x - left, y - top), 4 * (y * canvas.width + x));
  }
  return out;
}

/** The triangle's mean at a pixel of the view. A sample is `{ x, y, value }`, in pixels from the picture's first. */
function mean(samples, [spacingX, spacingY], [ratioX, ratioY], x, y) {
  const weight = (at, pixel, ratio, spacing) => max(0, 1 - abs(at + 0.5 - (pixel + 0.5) * ratio) / max(ratio, spacing));
  let [sum, total] = [0, 0];
  for (const sample of samples) {
    const down = weight(sample.y, y, ratioY, spacingY);
    const share = down && down * weight(sample.x, x, ratioX, spacingX);
    sum += share * sample.value;
    total += share;
  }
  return sum / total;
}

/** The exact filter: the canvas's content when `picture`, with straight alpha, fills `place`. */
export function scaledInto({ width, height, data }, canvas, place) {
  const channels = span(0, 3).map((c) =>
    span(0, width * height - 1).map((i) => ({
      x: i % width,
      y: floor(i / width),
      value: data[4 * i + c] * (c === 3 ? 1 : data[4 * i + 3]),
    })),
  );
  const ratios = [width / place[2], height / place[3]];
  return paint(canvas, place, (x, y) => channels.map((samples) => mean(samples, [1, 1], ratios, x, y)));
}

/** `sample(column, row)` for each of `columns` on each of `rows`. */
const lattice = (columns, rows, sample) => rows.flatMap((row) => columns.flatMap((column) => sample(column, row)));

function fromCodes(frame, options, crop, ratios, keepsDepth) {
  const { model, sub, components, planes: described } = layoutOf(frame);
  const { range, encoding } = resolveEnums(frame, model);
  const planes = openPlanes(frame);
  const [columns, rows] = [span(crop.x, crop.x + crop.width - 1), span(crop.y, crop.y + crop.height - 1)];
  const siting = sitings[options.chromaFilter === 'nearest' ? 'center' : (frame.chromaSiting ?? 'center')];

  const channels = { yuv: 'YUV', rgb: 'RGB', grey: 'YYY' }[model].split('').map((letter) => {
    const { bits, read } = components[letter];
    const unit = 2 ** (bits - 8);
    const rounded = (code) => unit * min(Math.round(code / unit), 255);
    const code = (x, y) => (keepsDepth ? read(planes, x, y) : rounded(read(planes, x, y)));
    const isChroma = letter === 'U' || letter === 'V';
    const [sx, sy] = isChroma ? sub : [1, 1];
    const toValue = (mixed) => (isChroma ? difference : level)(mixed, bits, range);
    const packed = described.length === 1 && bits === 8 && sx === 2 && sy === 1;
    if (packed && siting[0] === 0.5 && ratios[0] >= 1.5) {
      const samples = lattice(columns, rows, (x, y) => ({ x: x - crop.x, y: y - crop.y, value: code(x >> 1, y) }));
      return { samples, spacing: [1, 1], toValue };
    }
    const covering = (pixels, s) => span(floor(pixels[0] / s), floor(pixels.at(-1) / s));
    const samples = lattice(covering(columns, sx), covering(rows, sy), (i, j) => ({
      x: i * sx + siting[0] * (sx - 1) - crop.x,
      y: j * sy + siting[1] * (sy - 1) - crop.y,
      value: code(i, j),
    }));
    return { samples, spacing: [sx, sy], toValue };
  });
  return (x, y) => {
    const values = channels.map(({ samples, spacing, toValue }) => toValue(mean(samples, spacing, ratios, x, y)));
    return model === 'yuv' ? yuvToRgb(...values, encoding) : values;
  };
}

function fromCells(frame, { levels, whiteBalance = [1, 1, 1], colorManagement = 'auto' }, crop, ratios) {
  const { components, pattern } = layoutOf(frame);
  const { colorspace, transfer } = resolveEnums(frame, 'bayer');
  const manage = colourManager(colorManagement, colorspace, transfer);
  const { black = 0, white = 2 ** components.P.bits - 1 } = levels ?? {};
  const planes = openPlanes(frame);
  const corners = (start, length) => span(start, start + length - 2).filter((at) => at % 2 === 0);

  const photosites = lattice(corners(crop.x, crop.width), corners(crop.y, crop.height), (left, top) => {
    const cell = [...pattern].map((colour, i) => {
      const [x, y, channel] = [left + (i % 2), top + (i >> 1), 'RGB'.indexOf(colour)];
      const value = (whiteBalance[channel] * (components.P.read(planes, x, y) - black)) / (white - black);
      return { x: x - crop.x, y: y - crop.y, channel, value };
    });
    // Red and blue go with the green on red's row, and each green with them.
    const [red, blue] = [0, 2].map((channel) => cell.find((site) => site.channel === channel));
    const green = cell.find((site) => site.channel === 1 && site.y === red.y);
    const finished = (site) => manage([red.value, (site.channel === 1 ? site : green).value, blue.value]);
    return cell.map((site) => ({ ...site, value: clamp(finished(site)[site.channel]) }));
  });
  const channels = span(0, 2).map((channel) => photosites.filter((site) => site.channel === channel));
  return (x, y) => channels.map((samples) => mean(samples, [2, 2], ratios, x, y));
}

/**
 * The shortcut: the canvas's content when a frame's samples are filtered before they are converted, or binned.
 * Codes are rounded to 8 bits first, unless the target is deeper and so `keepsDepth`.
 */
export function reducedInto(frame, options, canvas, place, { keepsDepth = false } = {}) {
  const crop = frame.crop ?? { x: 0, y: 0, width: frame.width, height: frame.height };
  const ratios = [crop.width / place[2], crop.height / place[3]];
  const rgbAt = (layoutOf(frame).model === 'bayer' ? fromCells : fromCodes)(frame, options, crop, ratios, keepsDepth);
  return paint(canvas, place, (x, y) => [...rgbAt(x, y).map(clamp), 1]);
}
