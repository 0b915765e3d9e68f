// Cases about chroma siting, and the clamping of taps at a crop.

import { sitings } from '../reference/chroma';
import { filterNames } from './formats';

const formats = ['YUV420', 'YUV410', 'NV12', 'YUYV', 'Y41P', 'P010'];

const crops = [
  { x: 1, y: 1, width: 17, height: 11 },
  { x: 4, y: 4, width: 8, height: 8 },
  { x: 7, y: 3, width: 2, height: 2 },
  { x: 6, y: 5, width: 1, height: 1 },
  { x: 0, y: 14, width: 23, height: 1 },
  { x: 22, y: 0, width: 1, height: 15 },
];

const groups = (variants) =>
  formats.flatMap((pixelFormat) =>
    filterNames.map((chromaFilter) => ({
      name: `${pixelFormat}, ${chromaFilter}`,
      cases: variants.map((variant) => [{ pixelFormat, width: 23, height: 15, pad: 2, ...variant }, { chromaFilter }]),
    })),
  );

export const everySiting = groups(Object.keys(sitings).map((chromaSiting) => ({ chromaSiting })));
export const chromaCrops = groups(crops.map((crop, i) => ({ crop, chromaSiting: Object.keys(sitings)[i] })));
