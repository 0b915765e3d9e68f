// The test cases that the GPU check draws on each back end.

import { type DrawOptions, type FrameFormat, findFormat, formats } from '../../src/index.js';

export type Size = Pick<FrameFormat, 'width' | 'height'>;

/** One picture that is drawn on the GPU and compared with the CPU's result. */
export interface CheckCase {
  name: string;
  format: FrameFormat;
  options?: DrawOptions;
  /** The size of the canvas, if it differs from the picture's size. */
  canvasSize?: Size;
  /** The largest difference that passes, in 8-bit code values. */
  tolerance: number;
}

/** Both dimensions are odd, and large enough to span more than one tile in most tiled formats. */
const SIZE = { width: 131, height: 67 };

const SCALED = {
  formats: ['YUV420', 'NV12', 'YUYV', 'P010', 'RGB24', 'SRGGB10P'],
  size: { width: 243, height: 139 },
  ratios: [1.5, 4],
  tolerance: 4,
};

/**
 * Returns the accuracy that docs/picture.md promises, plus 1. That accuracy is relative to a float64 reference, and the
 * CPU's picture may itself be one code value away from the reference.
 */
function toleranceFor({ pixelFormat }: FrameFormat, { chromaFilter = 'bilinear' }: DrawOptions): number {
  const info = findFormat(pixelFormat);
  const usesGpuSampler = info && info.depth <= 8 && info.subsampling !== '4:4:4' && chromaFilter === 'bilinear';
  return (usesGpuSampler ? 3 : 1) + 1;
}

function nativeSizeCase(
  pixelFormat: string,
  note = '',
  settings: Partial<FrameFormat> = {},
  options: DrawOptions = {},
): CheckCase {
  const format = { pixelFormat, ...SIZE, ...settings };
  return { name: `${pixelFormat} ${note}`.trim(), format, options, tolerance: toleranceFor(format, options) };
}

function downscaledCase(pixelFormat: string, ratio: number): CheckCase {
  const { size, tolerance } = SCALED;
  const canvasSize = { width: Math.ceil(size.width / ratio), height: Math.ceil(size.height / ratio) };
  return { name: `${pixelFormat} at 1:${ratio}`, format: { pixelFormat, ...size }, canvasSize, tolerance };
}

/** A case for every format, and for each other feature that has its own shaders or textures. */
export const CASES: readonly CheckCase[] = [
  ...formats.map(({ name }) => nativeSizeCase(name)),
  nativeSizeCase('NV12', 'lanczos', {}, { chromaFilter: 'lanczos' }),
  nativeSizeCase('NV12', 'guided', {}, { chromaFilter: 'guided' }),
  nativeSizeCase('P010', 'PQ', { colorspace: 'bt2020', transferFunction: 'smpte2084' }),
  nativeSizeCase('YUYV', 'bob', { field: 'interlaced' }, { deinterlace: 'bob' }),
  // This frame's stride in bytes exceeds the maximum texture width of some GPUs.
  nativeSizeCase('SRGGB10P', '4096 wide', { width: 4096, height: 7 }),
  ...SCALED.formats.flatMap((name) => SCALED.ratios.map((ratio) => downscaledCase(name, ratio))),
];
