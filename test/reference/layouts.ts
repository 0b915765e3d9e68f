// Every format's memory layout, written from the kernel's descriptions and not from the library's table.
//
// A layout has `planes`, each with its shortest stride, its rows and its stride as a ratio of the first plane's, and
// `components` by letter (Y U V, R G B, H S V, A, or P for a photosite), each with `bits` and `read(planes, x, y)`.
// Chroma is read at chroma coordinates. A stereo pair has the components L and R, and lists them in `eyes`.
// `using(packing)` gives the same arrangement of samples that are stored in another way.

import {
  be40,
  bitStream,
  bitsOf,
  gigeVision,
  hi,
  inWord,
  ipu3,
  le40,
  lo,
  metres,
  mipi10,
  mipi12,
  mipi14,
  overridden,
  pisp,
  u8,
  units,
  words,
} from './packings';
import { linearOrder, mt2110Sample, tiledAddress, zOrder } from './tiles';

const { ceil, floor } = Math;
const up = (value, step) => step * ceil(value / step);

const linearPlane = (rowBytes, rows = (h) => h, strideRatio = 1) => ({ rowBytes, rows, strideRatio, strideStep: 1 });

/** A component whose sample for column x is number `index(x)` in row `row(y)` of linear plane `p`. */
const component = (p, packing, index = (x) => x, row = (y) => y) => ({
  bits: packing.bits,
  read: (planes, x, y) => packing.read((b) => planes[p].byte(row(y) * planes[p].stride + b), index(x)),
});

/** One sample for each letter of `order` in every pixel. X is padding. */
function interleaved(model, order, packing = u8) {
  const n = order.length;
  const components = Object.fromEntries([...order].map((c, at) => [c, component(0, packing, (x) => n * x + at)]));
  delete components.X;
  const using = (other) => interleaved(model, order, other);
  return { model, sub: [1, 1], planes: [linearPlane((w) => packing.rowBytes(n * w))], components, packing, using };
}

/** One word for each pixel, with `fields` as in 'R15:11 G10:5 B4:0'. Bits left out are padding. */
function bitFields(model, word, fields) {
  const components = {};
  for (const text of fields.split(' ')) {
    const [high, low] = text.slice(1).split(':').map(Number);
    components[text[0]] = component(0, bitsOf(words[word], high, low));
  }
  return { model, sub: [1, 1], planes: [linearPlane(words[word].rowBytes)], components };
}

/** Groups of `pixels` pixels whose samples come in `order`, each letter's from left to right. */
function grouped(order, pixels, sx, packing = u8) {
  const components = {};
  for (const letter of 'YUV') {
    const places = [...order].flatMap((c, at) => (c === letter ? [at] : []));
    const n = places.length;
    components[letter] = component(0, packing, (x) => order.length * floor(x / n) + places[x % n]);
  }
  const rowBytes = (w) => packing.rowBytes(order.length * ceil(w / pixels));
  const using = (other) => grouped(order, pixels, sx, other);
  return { model: 'yuv', sub: [sx, 1], planes: [linearPlane(rowBytes)], components, packing, using };
}

function planar(order, sx, sy, packing = u8) {
  const plane = (dx, dy) =>
    linearPlane(
      (w) => packing.rowBytes(ceil(w / dx)),
      (h) => ceil(h / dy),
      1 / dx,
    );
  return {
    model: 'yuv',
    sub: [sx, sy],
    planes: [...order].map((c) => ('UV'.includes(c) ? plane(sx, sy) : plane(1, 1))),
    components: Object.fromEntries([...order].map((c, p) => [c, component(p, packing)])),
    packing,
    using: (other) => planar(order, sx, sy, other),
  };
}

function semiPlanar(pair, sx, sy, packing = u8) {
  const chroma = linearPlane(
    (w) => packing.rowBytes(2 * ceil(w / sx)),
    (h) => ceil(h / sy),
    2 / sx,
  );
  return {
    model: 'yuv',
    sub: [sx, sy],
    planes: [linearPlane(packing.rowBytes), chroma],
    components: {
      Y: component(0, packing),
      [pair[0]]: component(1, packing, (x) => 2 * x),
      [pair[1]]: component(1, packing, (x) => 2 * x + 1),
    },
    packing,
    using: (other) => semiPlanar(pair, sx, sy, other),
  };
}

function m420() {
  const lumaRow = (y) => 3 * floor(y / 2) + (y % 2);
  const chromaRow = (y) => 3 * y + 2;
  const plane = linearPlane(
    (w) => up(w, 2),
    (h) => 3 * ceil(h / 2),
  );
  return {
    model: 'yuv',
    sub: [2, 2],
    planes: [plane],
    components: {
      Y: component(0, u8, (x) => x, lumaRow),
      U: component(0, u8, (x) => 2 * x, chromaRow),
      V: component(0, u8, (x) => 2 * x + 1, chromaRow),
    },
  };
}

/** 4:2:0 in two tiled planes. `sample(plane, tileRows, i, y)` reads sample i of row y. */
function tiledPlanes(bits, storedBits, strideStep, lumaRows, chromaRows, sample) {
  const plane = (s, tileRows) => ({
    rowBytes: (w) => up(ceil((up(w, s) * storedBits) / 8), strideStep),
    rows: (h) => up(ceil(h / s), tileRows),
    strideRatio: 1,
    strideStep,
    tiled: true,
  });
  return {
    model: 'yuv',
    sub: [2, 2],
    planes: [plane(1, lumaRows), plane(2, chromaRows)],
    components: {
      Y: { bits, read: (planes, x, y) => sample(planes[0], lumaRows, x, y) },
      U: { bits, read: (planes, x, y) => sample(planes[1], chromaRows, 2 * x, y) },
      V: { bits, read: (planes, x, y) => sample(planes[1], chromaRows, 2 * x + 1, y) },
    },
  };
}

function tiled(tileBytes, rows, { chromaRows = rows, packing = u8, order = linearOrder, step = tileBytes } = {}) {
  // Four samples are a whole number of groups in each of these packings.
  const storedBits = (8 * packing.rowBytes(4)) / 4;
  const layout = tiledPlanes(packing.bits, storedBits, step, rows, chromaRows, (plane, tileRows, i, y) =>
    packing.read((b) => plane.byte(tiledAddress(plane, [tileBytes, tileRows], order, b, y)), i),
  );
  return { ...layout, packing, using: (other) => tiled(tileBytes, rows, { chromaRows, packing: other, order, step }) };
}

const mt2110 = (lowBits) => ({
  ...tiledPlanes(10, 10, 20, 32, 16, (plane, tileRows, i, y) => mt2110Sample(plane, tileRows, lowBits, i, y)),
  // MediaTek's driver reports a width in pixels, rounded up to 64.
  strideInBytes: (given, least) => (given % 64 === 0 && (given < least || given % 20 !== 0) ? (given * 10) / 8 : given),
});

/**
 * 4:2:0 in columns of 128 bytes, each with its luma rows and then its chroma rows. The stride counts a column's rows.
 */
function columns(packing) {
  const sample = ([plane], i, row) =>
    packing.read((b) => plane.byte(128 * (floor(b / 128) * plane.stride + row) + (b % 128)), i);
  const chroma = (second) => (planes, x, y) => sample(planes, 2 * x + second, planes[0].height + y);
  const { bits } = packing;
  const plane = {
    rowBytes: (_, h) => h + ceil(h / 2),
    rows: (_, w) => up(packing.rowBytes(up(w, 2)), 128),
    strideRatio: 1,
    strideStep: 1,
    tiled: true,
  };
  return {
    model: 'yuv',
    sub: [2, 2],
    planes: [plane],
    components: { Y: { bits, read: sample }, U: { bits, read: chroma(0) }, V: { bits, read: chroma(1) } },
  };
}

/** 4:2:0 in two planes, each cut into columns of 128 bytes. The frame's height is padded to a multiple of 8. */
function twoPlaneColumns(packing) {
  const { planes, ...layout } = tiledPlanes(packing.bits, 8, 128, 8, 4, (plane, _, i, y) =>
    packing.read((b) => plane.byte(128 * (floor(b / 128) * plane.rows + y) + (b % 128)), i),
  );
  const plane = (s) => ({
    ...planes[s - 1],
    rowBytes: (w) => up(packing.rowBytes(up(w, s)), 128),
    rows: (h) => up(h, 8) / s,
  });
  return { ...layout, planes: [plane(1), plane(2)] };
}

/** Six pixels are four little-endian words of three samples each, lowest first. A row is whole blocks of 48 pixels. */
function v210() {
  const block = ['U0 Y0 V0', 'Y1 U1 Y2', 'V1 Y3 U2', 'Y4 V2 Y5'].map((word) => word.split(' '));
  const channel = (letter, perBlock) =>
    component(0, {
      bits: 10,
      read(byte, x) {
        const sample = letter + (x % perBlock);
        const word = block.findIndex((samples) => samples.includes(sample));
        const low = 10 * block[word].indexOf(sample);
        return bitsOf(words.le32, low + 9, low).read(byte, 4 * floor(x / perBlock) + word);
      },
    });
  const components = { Y: channel('Y', 6), U: channel('U', 3), V: channel('V', 3) };
  return { model: 'yuv', sub: [2, 1], planes: [linearPlane((w) => 128 * ceil(w / 48))], components };
}

const grey = (packing) => interleaved('grey', 'Y', packing);
const stereo = (packing) => ({ ...interleaved('grey', 'LR', packing), eyes: ['L', 'R'] });

/** In `name`, * stands for the pattern and ? for its first row. */
const bayer = (name, packing) =>
  Object.fromEntries(
    ['BGGR', 'GBRG', 'GRBG', 'RGGB'].map((pattern) => [
      name.replace('*', pattern).replace('?', pattern.slice(0, 2)),
      { ...interleaved('bayer', 'P', packing), pattern },
    ]),
  );

const deepPlanar = (bits) => ({
  [`yuv420p${bits}le`]: planar('YUV', 2, 2, lo(bits)),
  [`yuv422p${bits}le`]: planar('YUV', 2, 1, lo(bits)),
  [`yuv444p${bits}le`]: planar('YUV', 1, 1, lo(bits)),
});

const deepWithAlpha = (bits) => ({
  [`yuva420p${bits}le`]: planar('YUVA', 2, 2, lo(bits)),
  [`yuva422p${bits}le`]: planar('YUVA', 2, 1, lo(bits)),
  [`yuva444p${bits}le`]: planar('YUVA', 1, 1, lo(bits)),
});

/** The formats that cameras and decoders most often give. */
export const coreLayouts = {
  YUV420: planar('YUV', 2, 2),
  YVU420: planar('YVU', 2, 2),
  YUV410: planar('YUV', 4, 4),
  YVU410: planar('YVU', 4, 4),
  YUV411P: planar('YUV', 4, 1),

  NV12: semiPlanar('UV', 2, 2),
  NV21: semiPlanar('VU', 2, 2),
  NV12M: semiPlanar('UV', 2, 2),
  NV21M: semiPlanar('VU', 2, 2),
  NV12MT_16X16: tiled(16, 16),

  YUYV: grouped('YUYV', 2, 2),
  YVYU: grouped('YVYU', 2, 2),
  UYVY: grouped('UYVY', 2, 2),
  VYUY: grouped('VYUY', 2, 2),
  Y210: grouped('YUYV', 2, 2, hi(10)),
  Y212: grouped('YUYV', 2, 2, hi(12)),
  Y216: grouped('YUYV', 2, 2, hi(16)),
  Y41P: grouped('UYVYUYVYYYYY', 8, 4),

  YUV444: bitFields('yuv', 'le16', 'A15:12 Y11:8 U7:4 V3:0'),
  YUV555: bitFields('yuv', 'le16', 'A15:15 Y14:10 U9:5 V4:0'),
  YUV565: bitFields('yuv', 'le16', 'Y15:11 U10:5 V4:0'),
  YUV24: interleaved('yuv', 'YUV'),
  YUV32: interleaved('yuv', 'AYUV'),
  AYUV32: interleaved('yuv', 'AYUV'),
  XYUV32: interleaved('yuv', 'XYUV'),
  VUYA32: interleaved('yuv', 'VUYA'),
  VUYX32: interleaved('yuv', 'VUYX'),
  YUVA32: interleaved('yuv', 'YUVA'),
  YUVX32: interleaved('yuv', 'YUVX'),
  YUV48_12: interleaved('yuv', 'YUV', hi(12)),
};

export const v4l2Layouts = {
  ...coreLayouts,

  NV16: semiPlanar('UV', 2, 1),
  NV61: semiPlanar('VU', 2, 1),
  NV24: semiPlanar('UV', 1, 1),
  NV42: semiPlanar('VU', 1, 1),
  NV15: semiPlanar('UV', 2, 2, le40),
  NV20: semiPlanar('UV', 2, 1, le40),
  P010: semiPlanar('UV', 2, 2, hi(10)),
  P012: semiPlanar('UV', 2, 2, hi(12)),
  NV16M: semiPlanar('UV', 2, 1),
  NV61M: semiPlanar('VU', 2, 1),
  P012M: semiPlanar('UV', 2, 2, hi(12)),

  YUV422P: planar('YUV', 2, 1),
  YUV420M: planar('YUV', 2, 2),
  YVU420M: planar('YVU', 2, 2),
  YUV422M: planar('YUV', 2, 1),
  YVU422M: planar('YVU', 2, 1),
  YUV444M: planar('YUV', 1, 1),
  YVU444M: planar('YVU', 1, 1),
  M420: m420(),

  NV12_4L4: tiled(4, 4),
  NV12_16L16: tiled(16, 16),
  NV12_32L32: tiled(32, 32),
  NV12MT: tiled(64, 32, { order: zOrder, step: 128 }),
  NV12_8L128: tiled(8, 128),
  NV12M_8L128: tiled(8, 128),
  NV12_10BE_8L128: tiled(8, 128, { packing: be40 }),
  NV12M_10BE_8L128: tiled(8, 128, { packing: be40 }),
  P010_4L4: tiled(8, 4, { packing: hi(10) }),
  NV15_4L4: tiled(5, 4, { packing: le40 }),
  MM21: tiled(16, 32, { chromaRows: 16 }),
  MT2110T: mt2110('tiled'),
  MT2110R: mt2110('raster'),
  NV12_COL128: columns(u8),
  NV12_10_COL128: columns(units(10, 4)),
  NV12MT_COL128: twoPlaneColumns(u8),
  NV12MT_10_COL128: twoPlaneColumns(units(10, 4)),

  GREY: grey(u8),
  Y4: grey(bitsOf(u8, 7, 4)),
  Y6: grey(bitsOf(u8, 7, 2)),
  Y10: grey(lo(10)),
  Y12: grey(lo(12)),
  Y012: grey(hi(12)),
  Y14: grey(lo(14)),
  Y16: grey(lo(16)),
  Y16_BE: grey(inWord(16, 15, 'be16')),
  Y10BPACK: grey(be40),
  Y10P: grey(mipi10),
  Y12P: grey(mipi12),
  Y14P: grey(mipi14),
  IPU3_Y10: grey(ipu3),
  PISP_COMP1_MONO: grey(pisp),
  RAW_CRU10: grey(units(10, 8)),
  RAW_CRU12: grey(units(12, 8)),
  RAW_CRU14: grey(units(14, 8)),

  Y8I: stereo(u8),
  Y12I: stereo(bitStream(12)),
  Y16I: stereo(lo(16)),
  Z16: { ...grey(lo(16)), isDepth: true },

  RGB332: bitFields('rgb', 'u8', 'R7:5 G4:2 B1:0'),
  ARGB444: bitFields('rgb', 'le16', 'A15:12 R11:8 G7:4 B3:0'),
  XRGB444: bitFields('rgb', 'le16', 'R11:8 G7:4 B3:0'),
  RGB444: bitFields('rgb', 'le16', 'A15:12 R11:8 G7:4 B3:0'),
  RGBA444: bitFields('rgb', 'le16', 'R15:12 G11:8 B7:4 A3:0'),
  RGBX444: bitFields('rgb', 'le16', 'R15:12 G11:8 B7:4'),
  ABGR444: bitFields('rgb', 'le16', 'A15:12 B11:8 G7:4 R3:0'),
  XBGR444: bitFields('rgb', 'le16', 'B11:8 G7:4 R3:0'),
  BGRA444: bitFields('rgb', 'le16', 'B15:12 G11:8 R7:4 A3:0'),
  BGRX444: bitFields('rgb', 'le16', 'B15:12 G11:8 R7:4'),
  ARGB555: bitFields('rgb', 'le16', 'A15:15 R14:10 G9:5 B4:0'),
  XRGB555: bitFields('rgb', 'le16', 'R14:10 G9:5 B4:0'),
  RGB555: bitFields('rgb', 'le16', 'A15:15 R14:10 G9:5 B4:0'),
  RGBA555: bitFields('rgb', 'le16', 'R15:11 G10:6 B5:1 A0:0'),
  RGBX555: bitFields('rgb', 'le16', 'R15:11 G10:6 B5:1'),
  ABGR555: bitFields('rgb', 'le16', 'A15:15 B14:10 G9:5 R4:0'),
  XBGR555: bitFields('rgb', 'le16', 'B14:10 G9:5 R4:0'),
  BGRA555: bitFields('rgb', 'le16', 'B15:11 G10:6 R5:1 A0:0'),
  BGRX555: bitFields('rgb', 'le16', 'B15:11 G10:6 R5:1'),
  ARGB555X: bitFields('rgb', 'be16', 'A15:15 R14:10 G9:5 B4:0'),
  XRGB555X: bitFields('rgb', 'be16', 'R14:10 G9:5 B4:0'),
  RGB555X: bitFields('rgb', 'be16', 'A15:15 R14:10 G9:5 B4:0'),
  RGB565: bitFields('rgb', 'le16', 'R15:11 G10:5 B4:0'),
  RGB565X: bitFields('rgb', 'be16', 'R15:11 G10:5 B4:0'),
  BGR666: bitFields('rgb', 'be32', 'B31:26 G25:20 R19:14'),
  RGBA1010102: bitFields('rgb', 'le32', 'R31:22 G21:12 B11:2 A1:0'),
  RGBX1010102: bitFields('rgb', 'le32', 'R31:22 G21:12 B11:2'),
  ARGB2101010: bitFields('rgb', 'le32', 'A31:30 R29:20 G19:10 B9:0'),

  RGB24: interleaved('rgb', 'RGB'),
  BGR24: interleaved('rgb', 'BGR'),
  ABGR32: interleaved('rgb', 'BGRA'),
  XBGR32: interleaved('rgb', 'BGRX'),
  BGR32: interleaved('rgb', 'BGRA'),
  BGRA32: interleaved('rgb', 'ABGR'),
  BGRX32: interleaved('rgb', 'XBGR'),
  RGBA32: interleaved('rgb', 'RGBA'),
  RGBX32: interleaved('rgb', 'RGBX'),
  ARGB32: interleaved('rgb', 'ARGB'),
  XRGB32: interleaved('rgb', 'XRGB'),
  RGB32: interleaved('rgb', 'ARGB'),
  RGB48: interleaved('rgb', 'RGB', lo(16)),
  BGR48: interleaved('rgb', 'BGR', lo(16)),
  BGR48_12: interleaved('rgb', 'BGR', hi(12)),
  ABGR64_12: interleaved('rgb', 'BGRA', hi(12)),

  HSV24: interleaved('hsv', 'HSV'),
  HSV32: interleaved('hsv', 'XHSV'),

  ...bayer('S*8', u8),
  ...bayer('S*10', lo(10)),
  ...bayer('S*12', lo(12)),
  ...bayer('S*14', lo(14)),
  ...bayer('S*16', lo(16)),
  ...bayer('S*10P', mipi10),
  ...bayer('S*12P', mipi12),
  ...bayer('S*14P', mipi14),
  ...bayer('IPU3_S*10', ipu3),
  ...bayer('PISP_COMP1_*', pisp),
};

export const layouts = {
  ...v4l2Layouts,

  // What Y4M files, software decoders and WebCodecs hold.
  ...deepPlanar(9),
  ...deepPlanar(10),
  ...deepPlanar(12),
  ...deepPlanar(14),
  ...deepPlanar(16),
  gray9le: grey(lo(9)),
  yuva420p: planar('YUVA', 2, 2),
  yuva422p: planar('YUVA', 2, 1),
  yuva444p: planar('YUVA', 1, 1),
  ...deepWithAlpha(10),
  ...deepWithAlpha(12),

  // SDI capture cards.
  v210: v210(),

  // DRM and FFmpeg.
  x2rgb10le: bitFields('rgb', 'le32', 'R29:20 G19:10 B9:0'),
  x2bgr10le: bitFields('rgb', 'le32', 'B29:20 G19:10 R9:0'),
  ABGR2101010: bitFields('rgb', 'le32', 'A31:30 B29:20 G19:10 R9:0'),

  // Android and ROS.
  DEPTH16: { ...grey(lo(13)), isDepth: true },
  DEPTH32F: { ...grey(metres), fullScale: 10, isDepth: true },
  rgba64le: interleaved('rgb', 'RGBA', lo(16)),
  bgra16: interleaved('rgb', 'BGRA', lo(16)),

  // GenICam.
  Mono10p: grey(bitStream(10)),
  Mono12p: grey(bitStream(12)),
  Mono14p: grey(bitStream(14)),
  ...bayer('Bayer?10p', bitStream(10)),
  ...bayer('Bayer?12p', bitStream(12)),
  Mono10Packed: grey(gigeVision(10)),
  Mono12Packed: grey(gigeVision(12)),
  ...bayer('Bayer?10Packed', gigeVision(10)),
  ...bayer('Bayer?12Packed', gigeVision(12)),
  IYU2: interleaved('yuv', 'UYV'),
  uyyvyy411: grouped('UYYVYY', 4, 4),
  RGB10: interleaved('rgb', 'RGB', lo(10)),
  BGR10: interleaved('rgb', 'BGR', lo(10)),
  RGB12: interleaved('rgb', 'RGB', lo(12)),
  BGR12: interleaved('rgb', 'BGR', lo(12)),
  RGB8_Planar: { ...planar('RGB', 1, 1), model: 'rgb' },
};

/** A frame's layout under its `packing`, or undefined if the format cannot take that. */
export function layoutOf({ pixelFormat, packing }) {
  const layout = layouts[pixelFormat];
  if (!packing) return layout;
  if (packing === 'bitstream' && !['grey', 'bayer'].includes(layout.model)) return undefined;
  const other = layout.packing && overridden(layout.packing, packing);
  return other && { ...layout, ...layout.using(other) };
}

/** The bits in a format's deepest component. */
export const depthOf = (name) => Math.max(...Object.values(layouts[name].components).map((c) => c.bits));
