// Cases about what boards write beyond V4L2's plain layouts.

import { layoutOf } from '../reference/layouts';
import { fieldsOf } from './fields';

export const packingNames = ['msb', 'msb14', 'big-endian', 'bitstream'];

/** Each of `names` with each packing that it takes. */
export const withPackings = (names) =>
  names.flatMap((pixelFormat) => packingNames.map((packing) => ({ pixelFormat, packing }))).filter(layoutOf);

/** One for each way in which words are arranged, and for each way in which a depth falls on bytes. */
export const packable = `SRGGB10 SGBRG12 SBGGR14 SGRBG16 Y10 Y012 Y14 Y16_BE gray9le DEPTH16 Y16I P010 Y210 P010_4L4
  yuv420p10le yuva422p12le RGB48 BGR10 ABGR64_12`.split(/\s+/);

const shapes = [
  { width: 53, height: 9, pad: 3, shift: 1 },
  { width: 32, height: 6 },
  { width: 27, height: 10, pad: 0, split: true, crop: { x: 5, y: 3, width: 22, height: 7 } },
  { width: 1, height: 1 },
];

export const packingsOf = (names, chosen = shapes) =>
  withPackings(names).map((format) => ({
    name: `${format.pixelFormat}, ${format.packing}`,
    cases: chosen.map((shape) => [{ ...format, ...shape }, { alpha: 'keep' }]),
  }));

const group = (name, formats, cases) =>
  formats.map((pixelFormat) => ({
    name: `${pixelFormat} ${name}`,
    cases: cases.map(([spec, options = {}]) => [{ pixelFormat, ...spec }, options]),
  }));

const eye = { width: 21, height: 10, pad: 1 };
const stereo = [
  ...group(
    'cropped',
    ['Y8I', 'Y12I', 'Y16I'],
    [
      [{ ...eye, crop: { x: 3, y: 1, width: 11, height: 8 } }],
      [{ ...eye, crop: { x: 20, y: 9, width: 1, height: 1 } }],
      [{ ...eye, crop: { x: 0, y: 0, width: 20, height: 10 }, quantization: 'limited' }],
      [{ ...eye, colorspace: 'raw' }, { levels: { black: 20, white: 250 } }],
    ],
  ),
  ...fieldsOf(['Y12I'], [{ height: 11, crop: { x: 2, y: 3, width: 5, height: 7 } }]),
];

const near = { width: 37, height: 12, pad: 4 };
const depth = group(
  'with levels',
  ['DEPTH32F'],
  [
    [near, { levels: { black: 0.75, white: 4.5 } }],
    [near, { levels: { black: 2 } }],
    [near, { levels: { white: 2.5 } }],
    [{ ...near, quantization: 'limited' }],
    [{ ...near, field: 'top', colorspace: 'raw' }],
    [{ ...near, colorspace: 'bt2020' }],
    [{ ...near, colorspace: 'dci_p3' }, { levels: { white: 0.01 } }],
  ],
);

const columns = group(
  'in columns',
  ['NV12_COL128', 'NV12_10_COL128'],
  [
    [{ width: 259, height: 7, bytesPerLine: 24 }],
    [{ width: 385, height: 5, pad: 2, crop: { x: 95, y: 1, width: 195, height: 3 } }, { chromaFilter: 'bicubic' }],
    [{ width: 384, height: 2 }],
    [{ width: 97, height: 10, gaps: [3], field: 'seq_tb' }],
  ],
);

const mediatek = group(
  'with a stride in pixels',
  ['MT2110T', 'MT2110R'],
  [
    [{ width: 64, height: 34, bytesPerLine: 64 }],
    [{ width: 70, height: 34, bytesPerLine: [128, 128], split: true }],
    // A whole number of tiles in bytes too, but too few.
    [{ width: 300, height: 33, bytesPerLine: 320, crop: { x: 270, y: 28, width: 30, height: 5 } }],
    // Enough, so these are bytes.
    [{ width: 20, height: 33, bytesPerLine: 320 }],
  ],
);

// So many words that each mode meets its rarer branches.
const pisp = group('in all four modes', ['PISP_COMP1_MONO'], [[{ width: 256, height: 64 }]]);

export const boards = [...stereo, ...depth, ...columns, ...mediatek, ...pisp];

const delta = (mode, a, b, c, d) => mode + 2 ** 2 * a + 2 ** 11 * b + 2 ** 18 * c + 2 ** 25 * d;
const pairs = (first, second) => 3 + 2 ** 2 * first + 2 ** 17 * second;

/** PiSP words and their codes, worked out from the kernel's description. The comments give the four levels. */
export const pispWords = [
  ['all zeros', 0, [2048, 3072, 2048, 2048]], // 0, 64, 0, 0
  ['mode 0 across its knee', delta(0, 320, 65, 63, 127), [7152, 7168, 7200, 9216]], // 319, 320, 321, 384
  ['mode 1, falling', delta(1, 10, 4, 1, 2), [2496, 6528, 2688, 2176]], // 7, 70, 10, 2
  ['mode 2, just not bright', delta(2, 383, 127, 0, 127), [42880, 51072, 59136, 65535]], // 319, 383, 446, 509
  ['mode 2, bright', delta(2, 384, 100, 5, 6), [43648, 51200, 64000, 51968]], // 325, 384, 484, 390
  ['mode 3 across its knee', pairs(15597, 95 * 16), [25856, 26112, 2048, 26624]], // 93, 94, 0, 95
  ['mode 3 at the top', pairs(30975, 28160 + 16 + 10), [65535, 65535, 65024, 2304]], // 175, 175, 170, 1
];
