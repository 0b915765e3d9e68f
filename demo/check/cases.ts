import { type DrawOptions, type FrameFormat, findFormat, formats } from '../../src/index.js';

export type Size = Pick<FrameFormat, 'width' | 'height'>;

/** One picture to compare with the CPU's. */
export interface CheckCase {
  name: string;
  format: FrameFormat;
  options?: DrawOptions;
  /** The size of the canvas, if it is not the picture's. */
  canvasSize?: Size;
  /** The largest difference that passes, in 8-bit codes. */
  tolerance: number;
}

/** Odd, and more than one of the largest tiles each way. */
const SIZE = { width: 131, height: 67 };

const SCALED = {
  formats: ['YUV420', 'NV12', 'YUYV', 'P010', 'RGB24', 'SRGGB10P'],
  size: { width: 243, height: 139 },
  ratios: [1.5, 4],
  tolerance: 4,
};

/** The accuracy in docs/picture.md counts from float64, and the CPU's picture may be a code off that too. */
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

/** Every format, and what else has shaders or textures of its own. */
export const CASES: readonly CheckCase[] = [
  ...formats.map(({ name }) => nativeSizeCase(name)),
  nativeSizeCase('NV12', 'lanczos', {}, { chromaFilter: 'lanczos' }),
  nativeSizeCase('NV12', 'guided', {}, { chromaFilter: 'guided' }),
  nativeSizeCase('P010', 'PQ', { colorspace: 'bt2020', transferFunction: 'smpte2084' }),
  nativeSizeCase('YUYV', 'bob', { field: 'interlaced' }, { deinterlace: 'bob' }),
  // Its rows have more bytes than some GPUs' textures have columns.
  nativeSizeCase('SRGGB10P', '4096 wide', { width: 4096, height: 7 }),
  ...SCALED.formats.flatMap((name) => SCALED.ratios.map((ratio) => downscaledCase(name, ratio))),
];
