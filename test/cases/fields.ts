// Cases about interlacing.

import { enums } from '../reference/enums';
import { filterNames } from './formats';

const oddFields = { height: 18, crop: { x: 2, y: 5, width: 5, height: 12 } };

// Heights of every remainder by 4, since each splits 4:2:0 chroma between the fields in its own way.
const shapes = [
  { height: 1 },
  { height: 2 },
  { height: 12 },
  { height: 13, chromaSiting: 'top-left' },
  { height: 14, chromaSiting: 'bottom' },
  { height: 15 },
  { height: 16, crop: { x: 1, y: 3, width: 7, height: 10 } },
  oddFields,
  { height: 16, crop: { x: 0, y: 4, width: 9, height: 1 } },
  { height: 16, crop: { x: 0, y: 7, width: 9, height: 1 } },
  { height: 16, crop: { x: 0, y: 5, width: 9, height: 2 } },
];

export const fieldsOf = (formats, chosen = shapes) =>
  formats.flatMap((pixelFormat) =>
    ['weave', 'bob'].map((deinterlace) => ({
      name: `${pixelFormat}, ${deinterlace}`,
      cases: Object.values(enums.field).flatMap((field) =>
        chosen.map((shape) => [{ pixelFormat, width: 9, pad: 1, field, ...shape }, { deinterlace }]),
      ),
    })),
  );

const small = { width: 9, height: 22 };

export const fields = [
  ...fieldsOf(['NV12']),
  ...fieldsOf(['YUYV', 'YUV410', 'P010', 'M420', 'NV12_4L4', 'RGB24', 'SGRBG8'], [oddFields]),
  ...filterNames.flatMap((chromaFilter) =>
    ['weave', 'bob'].map((deinterlace) => ({
      name: `chroma by field, ${chromaFilter}, ${deinterlace}`,
      cases: [...shapes, { height: 3 }, { height: 6, chromaSiting: 'left' }].map((shape, i) => [
        {
          pixelFormat: ['NV12', 'YUV410', 'P010', 'YUV420', 'M420'][i % 5],
          width: 9,
          field: i % 2 ? 'interlaced_bt' : 'interlaced',
          interlacedChroma: 'field',
          ...shape,
        },
        { chromaFilter, deinterlace },
      ]),
    })),
  ),
  {
    name: 'chroma by field, where it means nothing',
    cases: [
      ['YUYV', 'interlaced'],
      ['NV12', 'none'],
      ['NV12', 'seq_tb'],
      ['NV12', 'top'],
    ].map(([pixelFormat, field]) => [{ pixelFormat, ...small, field, interlacedChroma: 'field' }, {}]),
  },
  {
    name: 'guided, each field by its own luma',
    cases: ['seq_tb', 'seq_bt', 'bottom', 'interlaced'].flatMap((field) =>
      [small, { width: 9, ...oddFields }, { width: 9, ...shapes[9] }].map((shape) => [
        { pixelFormat: 'NV12', ...shape, field },
        { chromaFilter: 'guided' },
      ]),
    ),
  },
  {
    name: 'by number',
    cases: ['any', 0, ...Object.keys(enums.field).map(Number)].map((field) => [
      { pixelFormat: 'YUYV', ...small, field },
      { deinterlace: 'bob' },
    ]),
  },
  {
    name: 'with a wide filter',
    cases: ['seq_bt', 'bottom'].map((field) => [{ pixelFormat: 'P010', ...small, field }, { chromaFilter: 'lanczos' }]),
  },
  {
    name: 'before colour management, and after constant luminance',
    cases: ['bt2020', 'bt2020_const_lum'].map((ycbcrEncoding) => [
      { pixelFormat: 'P010', ...small, field: 'top', colorspace: 'bt2020', ycbcrEncoding },
      {},
    ]),
  },
];
