import { v4l2Enum } from '../errors.js';
import type { Format } from '../formats/format.js';
import type { Colorspace, FrameFormat, TransferFunction, YcbcrEncoding } from '../types.js';

// biome-ignore format: V4L2's numbers, in order
export const COLORSPACES = {
  smpte170m: 1, smpte240m: 2, rec709: 3, bt878: 4, '470_system_m': 5, '470_system_bg': 6,
  jpeg: 7, srgb: 8, oprgb: 9, bt2020: 10, raw: 11, dci_p3: 12,
} as const;
export const TRANSFER_FUNCTIONS = {
  709: 1,
  srgb: 2,
  oprgb: 3,
  smpte240m: 4,
  none: 5,
  dci_p3: 6,
  smpte2084: 7,
} as const;
// biome-ignore format: V4L2's numbers, in order
export const YCBCR_ENCODINGS = {
  601: 1, 709: 2, xv601: 3, xv709: 4, sycc: 5, bt2020: 6, bt2020_const_lum: 7, smpte240m: 8,
} as const;
export const QUANTIZATIONS = { full: 1, limited: 2 } as const;
export const HSV_ENCODINGS = { 180: 128, 256: 129 } as const;

/** What a frame's codes mean, with every default filled in. */
export interface Colorimetry {
  colorspace: Colorspace;
  transferFunction: TransferFunction;
  ycbcrEncoding: YcbcrEncoding;
  quantization: 'full' | 'limited';
  hsvEncoding: '180' | '256';
}

/** V4L2_MAP_XFER_FUNC_DEFAULT; any other colorspace has '709'. */
const DEFAULT_TRANSFER: Partial<Record<Colorspace, TransferFunction>> = {
  srgb: 'srgb',
  jpeg: 'srgb',
  oprgb: 'oprgb',
  smpte240m: 'smpte240m',
  dci_p3: 'dci_p3',
  raw: 'none',
};

/** V4L2_MAP_YCBCR_ENC_DEFAULT; any other colorspace has '601'. */
const DEFAULT_ENCODING: Partial<Record<Colorspace, YcbcrEncoding>> = {
  rec709: '709',
  dci_p3: '709',
  bt2020: 'bt2020',
  smpte240m: 'smpte240m',
};

/** Applies V4L2's default rules. A field that means nothing for the format is not read, since drivers report them all. */
export function resolveColorimetry({ model }: Format, frame: FrameFormat): Colorimetry {
  const colorspace = v4l2Enum('colorspace', frame.colorspace, COLORSPACES) ?? 'srgb';
  const transferFunction = v4l2Enum<TransferFunction>('transferFunction', frame.transferFunction, TRANSFER_FUNCTIONS);
  const encoding =
    model === 'yuv' ? v4l2Enum<YcbcrEncoding>('ycbcrEncoding', frame.ycbcrEncoding, YCBCR_ENCODINGS) : '601';
  const range = model === 'hsv' ? 'full' : v4l2Enum('quantization', frame.quantization, QUANTIZATIONS);
  const hue = model === 'hsv' ? v4l2Enum<'180' | '256'>('hsvEncoding', frame.hsvEncoding, HSV_ENCODINGS) : undefined;
  const defaultRange = model === 'yuv' && colorspace !== 'jpeg' ? 'limited' : 'full';
  return {
    colorspace,
    transferFunction: transferFunction ?? DEFAULT_TRANSFER[colorspace] ?? '709',
    ycbcrEncoding: encoding ?? DEFAULT_ENCODING[colorspace] ?? '601',
    // xvYCC is defined by what lies outside the limited range.
    quantization: encoding === 'xv601' || encoding === 'xv709' ? 'limited' : (range ?? defaultRange),
    hsvEncoding: hue ?? '180',
  };
}

/** Whether showing R'G'B' as it is would be plainly wrong, which is when `colorManagement: 'auto'` steps in. */
export function needsManagement({ colorspace, transferFunction }: Colorimetry): boolean {
  return ['bt2020', 'dci_p3', 'oprgb'].includes(colorspace) || ['smpte2084', 'none'].includes(transferFunction);
}
