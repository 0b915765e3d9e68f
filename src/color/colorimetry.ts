// V4L2's rules for the colorimetry settings that a frame leaves at their defaults.

import type { Format } from '../formats/format.js';
import type { Colorspace, TransferFunction, YcbcrEncoding } from '../types.js';

/** The settings that define the colours of a frame's code values, with every default filled in. */
export interface Colorimetry {
  colorspace: Colorspace;
  transferFunction: TransferFunction;
  ycbcrEncoding: YcbcrEncoding;
  quantization: 'full' | 'limited';
  hsvEncoding: '180' | '256';
}

/** This table follows V4L2_MAP_XFER_FUNC_DEFAULT. Any other colorspace defaults to '709'. */
const DEFAULT_TRANSFER: Partial<Record<Colorspace, TransferFunction>> = {
  srgb: 'srgb',
  jpeg: 'srgb',
  oprgb: 'oprgb',
  smpte240m: 'smpte240m',
  dci_p3: 'dci_p3',
  raw: 'none',
};

/** This table follows V4L2_MAP_YCBCR_ENC_DEFAULT. Any other colorspace defaults to '601'. */
const DEFAULT_ENCODING: Partial<Record<Colorspace, YcbcrEncoding>> = {
  rec709: '709',
  dci_p3: '709',
  bt2020: 'bt2020',
  smpte240m: 'smpte240m',
};

/** Fills in the settings that a frame does not declare, by V4L2's default rules. */
export function resolveColorimetry({ model }: Format, declared: Partial<Colorimetry>): Colorimetry {
  const { colorspace = 'srgb', ycbcrEncoding: encoding = model === 'yuv' ? undefined : '601' } = declared;
  const defaultRange = model === 'yuv' && colorspace !== 'jpeg' ? 'limited' : 'full';
  return {
    colorspace,
    transferFunction: declared.transferFunction ?? DEFAULT_TRANSFER[colorspace] ?? '709',
    ycbcrEncoding: encoding ?? DEFAULT_ENCODING[colorspace] ?? '601',
    // xvYCC is always limited range, because it stores its extra colours in the code values outside that range.
    quantization: encoding === 'xv601' || encoding === 'xv709' ? 'limited' : (declared.quantization ?? defaultRange),
    hsvEncoding: declared.hsvEncoding ?? '180',
  };
}

/**
 * Returns whether the frame's R'G'B' would look plainly wrong if it were shown as sRGB. `colorManagement: 'auto'`
 * converts only such frames.
 */
export function needsColorManagement({ colorspace, transferFunction }: Colorimetry): boolean {
  return ['bt2020', 'dci_p3', 'oprgb'].includes(colorspace) || ['smpte2084', 'none'].includes(transferFunction);
}
