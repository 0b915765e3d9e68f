// Cases about what codes mean.

import { enums } from '../reference/enums';
import { layouts } from '../reference/layouts';

const size = { width: 33, height: 21 };
const names = (key) => Object.values(enums[key]);
const numbers = (key) => [0, 'default', ...Object.keys(enums[key]).map(Number)];
const each = (key, values) => values.map((value) => ({ [key]: value }));
const cross = (as, bs) => as.flatMap((a) => bs.map((b) => ({ ...a, ...b })));
const ranges = each('quantization', ['full', 'limited']);

/** For each format, one group of every variant of the frame with every set of options. */
const groups = (label, formats, variants, optionSets = [{}]) =>
  formats.map((pixelFormat) => ({
    name: `${pixelFormat}, ${label}`,
    cases: optionSets.flatMap((options) => variants.map((variant) => [{ pixelFormat, ...size, ...variant }, options])),
  }));

const off = [{ colorManagement: 'off' }];
const full = [{ colorManagement: 'full' }];

export const matricesAndRanges = [
  ...groups('every encoding', ['NV12', 'Y210', 'YUV565'], cross(each('ycbcrEncoding', names('ycbcrEncoding')), ranges)),
  ...groups(
    'both ranges',
    ['YUV444', 'Y216', 'RGB24', 'RGB332', 'RGB48', 'GREY', 'Y4', 'Y12P', 'SRGGB10', 'HSV24'],
    ranges,
  ),
  ...groups('both hue encodings', ['HSV24', 'HSV32'], each('hsvEncoding', ['180', '256', ...numbers('hsvEncoding')])),
  ...groups(
    'levels',
    ['GREY', 'Y10P', 'Y16'],
    [{}, ...ranges],
    each('levels', [
      { black: 20, white: 230 },
      { black: 64.5, white: 1023 },
    ]),
  ),
  ...groups('one level', ['GREY', 'Y12'], [{}], each('levels', [{ black: 30 }, { white: 200 }, {}])),
];

export const defaultRules = [
  ...groups('each colorspace', ['YUYV', 'RGB24', 'GREY'], each('colorspace', names('colorspace'))),
  ...groups('each colorspace, unmanaged', ['Y210'], each('colorspace', names('colorspace')), off),
  ...groups(
    'enums by number',
    ['YUYV'],
    ['colorspace', 'transferFunction', 'ycbcrEncoding', 'quantization'].flatMap((key) => each(key, numbers(key))),
  ),
  ...groups(
    'JPEG with a range or xvYCC',
    ['NV12'],
    cross([{ colorspace: 'jpeg' }], [...ranges, { ycbcrEncoding: 'xv601' }]),
  ),
  ...groups('BT.601 at HD sizes', ['NV12'], [{ width: 1280, height: 720, crop: { x: 0, y: 0, ...size } }]),
  ...groups(
    'ignoring what is meant for YUV',
    ['RGB24', 'GREY', 'SRGGB10', 'HSV24'],
    cross(each('ycbcrEncoding', ['xv709', 'bt2020_const_lum']), [{ chromaSiting: 'bottom' }]),
  ),
  ...groups(
    'ignoring what is meant for Bayer and HSV',
    ['NV12', 'RGB24'],
    [{ hsvEncoding: '256' }],
    [{ levels: { black: 40, white: 90 }, whiteBalance: [2, 1, 3], demosaic: 'none' }],
  ),
  ...groups('ignoring white balance', ['GREY'], [{}], [{ whiteBalance: [2, 1.5, 3] }]),
];

export const managedColour = [
  ...groups('every colorspace', ['RGB24', 'NV12', 'P010'], each('colorspace', names('colorspace')), full),
  ...names('transferFunction').flatMap((transferFunction) =>
    groups(
      `transfer function ${transferFunction}`,
      ['RGB48', 'NV12', 'P010'],
      cross([{ transferFunction }], each('colorspace', ['rec709', 'bt2020', 'dci_p3'])),
      [...full, {}],
    ),
  ),
  ...groups('PQ left as it is', ['P010'], [{ colorspace: 'bt2020', transferFunction: 'smpte2084' }], off),
  ...groups(
    'constant luminance',
    ['NV12', 'P010'],
    cross(
      [{ colorspace: 'bt2020', ycbcrEncoding: 'bt2020_const_lum' }],
      [...ranges, { transferFunction: 'smpte2084' }],
    ),
    [{}, ...off],
  ),
  ...groups(
    'xvYCC',
    ['YUYV', 'P010'],
    cross(each('colorspace', ['rec709', 'smpte170m']), each('ycbcrEncoding', ['xv601', 'xv709'])),
    full,
  ),
  ...groups('linear light', ['Y16', 'SRGGB10', 'HSV24'], [{ colorspace: 'raw' }]),
];

const keep = [{ alpha: 'keep' }];
const straightAndPremultiplied = each('premultipliedAlpha', [false, true]);
const withAlpha = Object.keys(layouts).filter((name) => layouts[name].components.A);

export const alphaOf = (formats) => groups('alpha kept', formats, [{}], keep);

export const alpha = [
  ...alphaOf(withAlpha),
  ...groups(
    'padding is not alpha',
    ['XYUV32', 'VUYX32', 'XRGB555', 'XBGR32', 'RGBX1010102', 'HSV32', 'NV12'],
    straightAndPremultiplied,
    keep,
  ),
  ...groups(
    'premultiplied',
    ['AYUV32', 'ARGB444', 'RGBA32', 'ARGB2101010', 'ABGR64_12', 'yuva444p', 'yuva420p', 'yuva422p10le'],
    [{ premultipliedAlpha: true }],
    [...keep, {}],
  ),
  ...groups('alpha is full range', ['RGBA32'], [{ quantization: 'limited' }], keep),
  ...groups('managed', ['RGBA32', 'ABGR64_12'], cross(straightAndPremultiplied, [{ colorspace: 'oprgb' }]), keep),
  ...groups('bobbed', ['RGBA32'], cross(straightAndPremultiplied, [{ field: 'top' }]), keep),
];
