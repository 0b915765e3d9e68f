// Any valid frame with any options, for fast-check.

import fc from 'fast-check';
import { sitings } from '../reference/chroma';
import { enums } from '../reference/enums';
import { depthOf, layoutOf, layouts } from '../reference/layouts';
import { packingNames } from './boards';
import { filterNames } from './formats';

const some = (fields) => fc.record(fields, { requiredKeys: [] });
const oneOf = (values) => fc.constantFrom(...values);
const perPlane = fc.array(fc.nat(9), { minLength: 4, maxLength: 4 });
const gain = fc.integer({ min: 2, max: 30 }).map((tenths) => tenths / 10);

/** `[start, length]` within `size`. */
const range = (size) =>
  fc.nat(size - 1).chain((start) => fc.tuple(fc.constant(start), fc.integer({ min: 1, max: size - start })));

const spec = (pixelFormat, width, height) =>
  some({
    packing: oneOf([undefined, ...packingNames].filter((packing) => layoutOf({ pixelFormat, packing }))),
    seed: fc.nat(),
    pad: fc.oneof(fc.nat(9), perPlane),
    gaps: perPlane,
    split: fc.boolean(),
    shift: fc.nat(7),
    spare: fc.nat(7),
    crop: fc.tuple(range(width), range(height)).map(([[x, w], [y, h]]) => ({ x, y, width: w, height: h })),
    chromaSiting: oneOf(Object.keys(sitings)),
    premultipliedAlpha: fc.boolean(),
    ...Object.fromEntries(Object.entries(enums).map(([key, names]) => [key, oneOf(Object.values(names))])),
  });

const options = (codes) =>
  some({
    chromaFilter: oneOf(filterNames),
    colorManagement: oneOf(['auto', 'off', 'full']),
    deinterlace: oneOf(['weave', 'bob']),
    demosaic: oneOf(['malvar', 'bilinear', 'none']),
    alpha: oneOf(['ignore', 'keep']),
    levels: fc.record({ black: fc.nat(codes / 4), white: fc.integer({ min: codes / 2, max: codes - 1 }) }),
    whiteBalance: fc.tuple(gain, gain, gain),
  });

const side = fc.integer({ min: 1, max: 40 });

// The model comes first, or the many RGB formats would crowd out YUV, which has most of the options.
const format = oneOf(['yuv', 'yuv', 'yuv', 'bayer', 'rgb', 'grey', 'hsv']).chain((model) =>
  oneOf(Object.keys(layouts).filter((name) => layouts[name].model === model)),
);

export const anyCase = fc.tuple(format, side, side).chain(([pixelFormat, width, height]) =>
  fc.tuple(
    spec(pixelFormat, width, height).map((rest) => ({ pixelFormat, width, height, ...rest })),
    options(layouts[pixelFormat].fullScale ? 8 : 2 ** Math.max(depthOf(pixelFormat), 4)),
  ),
);
