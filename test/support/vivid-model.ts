// What is left of the driver's RGB picture once it has been stored in a format, and how closely it must come back.
// Formats are told apart by their names here, so that nothing is learnt from the library's table.

/** The driver truncates at each step (its white is Y = 234), which costs up to 4 codes in 8-bit YUV. */
export const YUV_TOLERANCE = 4;
/** Hue is truncated to steps of 2°, and 2° is 255 / 30 = 8.5 codes. */
export const HSV_TOLERANCE = 9;

const weigh = (weights, rgb) => weights.reduce((sum, weight, i) => sum + weight * rgb[i], 0);
const luma601 = (rgb) => weigh([0.299, 0.587, 0.114], rgb);
const luma709 = (rgb) => weigh([0.2126, 0.7152, 0.0722], rgb);
const mapPixels = (rows, change) => rows.map((row, y) => row.map((pixel, x) => change(pixel, x, y)));

/**
 * Each pixel's own luma with the mean chroma of its block, which is what `'nearest'` shows. Not clamped.
 * In the chroma rows for which `upperOnly` is true, the driver took the upper row's chroma instead of the mean.
 */
function boxChroma(rows, across, down, upperOnly) {
  return mapPixels(rows, (pixel, x, y) => {
    const [left, top] = [x - (x % across), y - (y % down)];
    const block = rows
      .slice(top, top + (upperOnly?.(top / down) ? 1 : down))
      .flatMap((row) => row.slice(left, left + across));
    const chroma = (channel) => block.reduce((sum, rgb) => sum + rgb[channel] - luma601(rgb), 0) / block.length;
    // A mean of unlike codes is truncated once more, by up to ¾ of a code, which the matrix doubles in blue.
    const slack = new Set(block.map(String)).size > 1 ? 1.5 : 0;
    const rgb = [0, 1, 2].map((channel) => luma601(pixel) + chroma(channel));
    return Object.assign(rgb, { slack });
  });
}

/**
 * The driver makes shallow YUV by dropping the low bits of 8-bit codes, so each is too low by up to 2^(8−n) − 1.
 * This is that loss through the BT.601 matrix. In green, luma and chroma pull opposite ways.
 */
function shallowYuvTolerance(bits) {
  const [y, cb, cr] = bits.map((n, i) => ((2 ** (8 - n) - 1) * 255) / (i ? 224 : 219));
  return [y + 1.402 * cr, Math.max(y, 0.344136 * cb + 0.714136 * cr), y + 1.772 * cb].map((e) => e + YUV_TOLERANCE);
}

const yuv = (across, down, tolerance = YUV_TOLERANCE) => ({
  store: (rows, upperOnly) => boxChroma(rows, across, down, upperOnly),
  tolerance,
});

/** For patterns of 0 and 255 only, under `chromaFilter: 'nearest'` and `demosaic: 'none'`. */
export function storageOf(name) {
  const shallow = { YUV444: [4, 4, 4], YUV555: [5, 5, 5], YUV565: [5, 6, 5] }[name];
  if (shallow) return yuv(1, 1, shallowYuvTolerance(shallow));
  if (/^(NV12|NV21|Y..420)/.test(name)) return yuv(2, 2);
  if (/^(NV16|NV61|Y..422|[YUV]{4}$)/.test(name)) return yuv(2, 1);
  if (/^(NV24|NV42|Y..444M|[YUVAX]{3,4}32)/.test(name)) return yuv(1, 1);
  if (/^HSV/.test(name)) return { store: (rows) => rows, tolerance: HSV_TOLERANCE };
  // None and all of the bits are black and white at any depth, so shallow RGB needs no allowance.
  if (/^[RGBAX]{3,4}\d/.test(name)) return { store: (rows) => rows, tolerance: 0 };

  // Deeper samples are 8-bit ones shifted up, which is up to 1 code dark.
  const shifted = /(10|12|16)/.test(name) ? 1 : 0;
  if (/^(GREY|Y1\d)/.test(name)) {
    // The driver uses Rec. 709 weights for grey whatever it reports, and truncates twice: its white is 254.
    const store = (rows) => mapPixels(rows, (rgb) => Array(3).fill(luma709(rgb)));
    return { store, tolerance: 2 + shifted };
  }
  const pattern = /^S([RGB]{4})/.exec(name)[1];
  const photosite = (rgb, x, y) => rgb.map((value, i) => ('RGB'[i] === pattern[(y % 2) * 2 + (x % 2)] ? value : 0));
  return { store: (rows) => mapPixels(rows, photosite), tolerance: shifted, mosaic: true };
}

/** Only the pixels of vertical bars that are 2 or more from an edge, where no default filter mixes colours. */
export const flatParts = (rows) =>
  mapPixels(rows, (pixel, x, y) =>
    rows[y].slice(Math.max(0, x - 2), x + 3).every((other) => other.join() === pixel.join()) ? pixel : null,
  );
