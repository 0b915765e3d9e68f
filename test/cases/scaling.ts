// Frames in views of another size. A case is `[noiseFrame's spec, options, [width, height] of the view]`.

import { test } from 'vitest';
import { layouts } from '../reference/layouts';
import { noiseFrame } from '../reference/noise';
import { referencePicture } from '../reference/picture';
import { reducedInto, scaledInto } from '../reference/scaling';
import { backendsFor, coarseSampler, formatsToRun, someOf } from '../support/browser';
import { withPackings } from './boards';
import { expectWithin, unit } from './compare';

// Every byte outside the crop is noise too, so any that bled in would show.
const odd = { width: 61, height: 39, pad: 1, crop: { x: 5, y: 3, width: 52, height: 34 } };
const even = { width: 48, height: 32 };

const inViews = (pixelFormat, views, frame = odd, options = {}) =>
  views.map((view) => [{ pixelFormat, ...frame }, options, view]);

const repacked = (names) => withPackings(names).map((format) => [{ ...format, ...odd }, {}, [15, 10]]);

const sited = (pixelFormat, views) =>
  ['left', 'top-left', 'top', 'bottom-left', 'bottom'].flatMap((chromaSiting) =>
    inViews(pixelFormat, views, { ...odd, chromaSiting }),
  );

/** From barely smaller to nearly an eighth, and then smaller one way but larger the other. */
// biome-ignore format: sizes
const ALL_RATIOS = [[50, 33], [33, 22], [26, 17], [19, 13], [14, 9], [10, 6], [7, 5], [20, 40], [60, 11]];
// biome-ignore format: sizes
const TWO_RATIOS = [[37, 24], [15, 10]];

const subsampled = Object.keys(layouts).filter((name) => layouts[name].sub[0] > 1);
const mosaics = Object.keys(layouts).filter((name) => layouts[name].model === 'bayer');
const dark = { levels: { black: 100, white: 700 }, whiteBalance: [1.9, 1, 1.4] };

/** Those that take a shortcut, by what they are about. */
// biome-ignore format: one row a group
export const reductions = {
  'planar, at every ratio': inViews('YUV420', ALL_RATIOS),
  'packed, at every ratio': inViews('UYVY', ALL_RATIOS),
  'semi-planar, at whole ratios': inViews('NV21', [[24, 16], [16, 8], [6, 4]], even),
  'deep, at two ratios': [...inViews('P010', TWO_RATIOS), ...inViews('yuv422p12le', TWO_RATIOS, { ...odd, quantization: 'full' })],
  'with no subsampling': ['GREY', 'XRGB32', 'ABGR32', 'YUV444M', 'NV42', 'VUYA32'].flatMap((name) => inViews(name, TWO_RATIOS)),
  'planar RGB, and alpha that is ignored': ['RGB8_Planar', 'yuva420p'].flatMap((name) => inViews(name, TWO_RATIOS)),
  'repacked, in every packing': repacked(['P010', 'Y210', 'P010_4L4', 'yuv420p10le']),
  'repacked, from several columns': ['NV12_COL128', 'NV12_10_COL128'].flatMap((name) =>
    inViews(name, [[30, 4]], { width: 261, height: 13, pad: 3, crop: { x: 91, y: 1, width: 169, height: 11 } })),
  'binned, in every packing': repacked(['SRGGB10', 'SGBRG14']),
  'at every siting': ['NV12', 'YUYV', 'YUV410', 'NV15'].flatMap((name) => sited(name, TWO_RATIOS)),
  'under any chroma filter, once chroma shrinks too': ['nearest', 'lanczos', 'guided'].flatMap((chromaFilter) =>
    inViews('NV12', [[15, 10]], { ...odd, chromaSiting: 'top-left' }, { chromaFilter })),
  'woven fields': inViews('YUYV', [[15, 10]], { ...odd, field: 'interlaced' }),
  'a crop one pixel wide': ['YUYV', 'NV12', 'P010'].flatMap((name) =>
    [4, 5].flatMap((x) => inViews(name, [[1, 9]], { ...odd, crop: { x, y: 1, width: 1, height: 30 } }))),
  'binned, from half size down': inViews('SGRBG10P', [[26, 17], [19, 13], [7, 5]]),
  'binned, whole': inViews('SBGGR8', [[24, 16], [12, 8]], even),
  'binned, with levels, gains and a curve': ['raw', 'bt2020'].flatMap((colorspace) =>
    inViews('SRGGB10', [[19, 13]], { ...odd, colorspace }, dark)),
};

/** Every format that has a shortcut which reads it in a way of its own. */
export const reducedFormats = Object.fromEntries(
  formatsToRun([...subsampled, ...mosaics]).map((name) => [name, inViews(name, [[15, 10]])]),
);

/** Those where a shortcut would show, or gain nothing. */
// biome-ignore format: one row a group
export const exactScalings = {
  'a larger view': inViews('NV12', [[64, 50]]),
  'colour management': inViews('NV12', [[15, 10]], { ...odd, colorspace: 'bt2020' }),
  'constant luminance': inViews('YUYV', [[15, 10]], { ...odd, ycbcrEncoding: 'bt2020_const_lum' }),
  'hue, which wraps': inViews('HSV32', [[15, 10]]),
  'alpha': inViews('AYUV32', [[15, 10]], odd, { alpha: 'keep' }),
  'levels that clip': inViews('GREY', [[15, 10]], odd, { levels: { black: 100, white: 150 } }),
  'fields': [...inViews('NV12', [[15, 10]], { ...even, field: 'seq_tb' }), ...inViews('NV12', [[15, 10]], { ...even, field: 'top' })],
  'a chosen filter, while chroma is enlarged': inViews('NV12', [[37, 24]], odd, { chromaFilter: 'nearest' }),
  'guided chroma, while it is enlarged': inViews('NV12', [[37, 24], [64, 50]], odd, { chromaFilter: 'guided' }),
  'chroma by field': inViews('NV12', [[15, 10]], { ...even, field: 'interlaced', interlacedChroma: 'field' }),
  'Bayer above half size': inViews('SRGGB8', [[27, 17]]),
  'a bare mosaic': inViews('SRGGB8', [[15, 10]], odd, { demosaic: 'none' }),
  'Bayer with no whole cell': inViews('SRGGB8', [[1, 5]], { ...odd, crop: { x: 1, y: 0, width: 2, height: 30 } }),
  'pixels that no sampler can filter': ['RGB24', 'RGB565', 'Y16', 'IYU2', 'DEPTH32F', 'PISP_COMP1_MONO'].flatMap((name) => inViews(name, [[15, 10]])),
  'grey and RGB, in every packing': repacked(['Y12', 'RGB10']),
  'a plane of alpha': ['yuva420p', 'yuva422p10le'].flatMap((name) => inViews(name, [[15, 10]], odd, { alpha: 'keep' })),
  'stereo pairs': ['Y8I', 'Y12I', 'Y16I'].flatMap((name) => [...inViews(name, [[31, 10]]), ...inViews(name, [[24, 8]], even)]),
};

/** Holds each group's canvas to the `'reduced'` or the `'exact'` definition. */
export function testScalings(browser, kind, groups, backendsOf = backendsFor) {
  for (const [name, cases] of Object.entries(groups)) {
    test.each(backendsOf(name))(`${kind}: ${name}, on %s`, async (backend) => {
      for (const [spec, options, [width, height]] of someOf(cases)) {
        const [frame, canvas, place] = [noiseFrame(spec), { width, height }, [0, 0, width, height]];
        const data =
          kind === 'exact'
            ? scaledInto(referencePicture(frame, options), canvas, place)
            : reducedInto(frame, options, canvas, place);
        const { shown } = await browser.render(backend, frame, {
          ...options,
          fit: 'fill',
          canvas,
          shown: true,
          read: false,
        });
        const allowed = (coarseSampler && backend !== 'cpu' ? 4 : 2) / 255;
        expectWithin(unit(shown), data, width, allowed, JSON.stringify([spec, options, canvas]));
      }
    });
  }
}
