// Cases about where the bytes are. A group is `{ name, cases }`, and a case is `[noiseFrame's spec, options]`.

import { coreLayouts, layouts } from '../reference/layouts';

const awkward = { width: 53, height: 19, pad: 3, shift: 1 };
const cropped = {
  width: 61,
  height: 22,
  pad: [4, 1, 0, 2],
  gaps: [128, 1, 2, 3],
  split: true,
  crop: { x: 27, y: 5, width: 30, height: 13 },
};
const fewShapes = [awkward, cropped, { width: 1, height: 1 }];

const moreShapes = [
  { width: 37, height: 19 },
  { width: 64, height: 8 },
  { width: 2, height: 3, pad: 8, spare: 5 },
  { width: 30, height: 14, pad: [5, 2, 7, 1], gaps: [3, 0, 6, 9], shift: 2 },
  { width: 27, height: 9, pad: 0, split: true, shift: 3 },
];

// Several tiles each way in both planes, and NV12MT's odd and even counts of tile rows.
const tiledShapes = [
  { width: 18, height: 259, pad: 1, split: true },
  { width: 259, height: 100, pad: [0, 1] },
];

const formatsIn = (shapesOf) =>
  Object.entries(layouts).map(([pixelFormat, { planes }]) => ({
    name: pixelFormat,
    cases: [...shapesOf(pixelFormat), ...(planes[0].tiled ? tiledShapes : [])].map((shape) => [
      { pixelFormat, ...shape },
      {},
    ]),
  }));

export const everyFormatInEveryShape = formatsIn(() => [...fewShapes, ...moreShapes]);

/** Each trip to a browser costs far more than its pixels, so only the core formats take every shape there. */
export const everyFormat = formatsIn((name) => (name in coreLayouts ? [...fewShapes, ...moreShapes] : fewShapes));

export const filterNames = ['nearest', 'bilinear', 'bicubic', 'lanczos', 'guided'];

/** The filters besides the default, which `everyFormat` has. */
export const filtersOf = (names, shapes = fewShapes) =>
  names.map((pixelFormat) => ({
    name: pixelFormat,
    cases: ['nearest', 'bicubic', 'lanczos', 'guided'].flatMap((chromaFilter) =>
      shapes.map((shape) => [{ pixelFormat, ...shape }, { chromaFilter }]),
    ),
  }));

export const coreFilters = filtersOf(Object.keys(coreLayouts), [awkward]);

export const largeFrames = ['YUV420', 'NV12', 'YUYV', 'Y210', 'Y41P', 'NV15', 'RGB24', 'SGRBG10P'].map(
  (pixelFormat) => ({
    name: pixelFormat,
    cases: [[{ pixelFormat, width: 323, height: 255, pad: 1 }, {}]],
  }),
);

// Far from the origin, a float32 coordinate has few bits left for the position between two chroma samples.
const long = (width, names) =>
  names.map((pixelFormat) => ({
    name: `${pixelFormat}, ${width} wide and 4320 high`,
    cases: [
      [{ pixelFormat, width, height: 3 }, {}],
      [{ pixelFormat, width: width - 3, height: 1, chromaSiting: 'left' }, {}],
      [{ pixelFormat, width: 3, height: 4320 }, {}],
    ],
  }));

export const longFrames = [
  ...long(7680, ['YUV420', 'YUV410', 'YUV444M', 'NV12', 'NV24', 'YUYV', 'UYVY']),
  ...long(4096, ['Y216', 'Y41P', 'YUV24', 'YUV48_12', 'P010', 'NV15', 'M420', 'NV12MT', 'NV12_10BE_8L128', 'MT2110R']),
  ...long(4096, ['Y14P', 'IPU3_Y10', 'RGB24', 'RGB48', 'ABGR64_12', 'SBGGR12P', 'yuv420p16le']),
  ...long(4096, ['NV12_10_COL128', 'PISP_COMP1_RGGB', 'RAW_CRU10', 'Mono14p', 'DEPTH32F']),
  ...long(4096, ['v210', 'NV12MT_10_COL128', 'BayerRG12Packed']),
  ...long(3840, ['Y12I']),
  {
    name: 'Y216 with the wide filters',
    cases: ['bicubic', 'lanczos'].map((chromaFilter) => [
      { pixelFormat: 'Y216', width: 4096, height: 2 },
      { chromaFilter },
    ]),
  },
];
