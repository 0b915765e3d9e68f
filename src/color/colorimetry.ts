import type { Format } from '../formats/format.js';
import type { Colorspace, TransferFunction, YcbcrEncoding } from '../types.js';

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

/** Applies V4L2's default rules to what a frame leaves unsaid. */
export function resolveColorimetry({ model }: Format, said: Partial<Colorimetry>): Colorimetry {
  const { colorspace = 'srgb', ycbcrEncoding: encoding = model === 'yuv' ? undefined : '601' } = said;
  const defaultRange = model === 'yuv' && colorspace !== 'jpeg' ? 'limited' : 'full';
  return {
    colorspace,
    transferFunction: said.transferFunction ?? DEFAULT_TRANSFER[colorspace] ?? '709',
    ycbcrEncoding: encoding ?? DEFAULT_ENCODING[colorspace] ?? '601',
    // xvYCC is defined by what lies outside the limited range.
    quantization: encoding === 'xv601' || encoding === 'xv709' ? 'limited' : (said.quantization ?? defaultRange),
    hsvEncoding: said.hsvEncoding ?? '180',
  };
}

/** Whether showing R'G'B' as it is would be plainly wrong, which is when `colorManagement: 'auto'` steps in. */
export function needsColorManagement({ colorspace, transferFunction }: Colorimetry): boolean {
  return ['bt2020', 'dci_p3', 'oprgb'].includes(colorspace) || ['smpte2084', 'none'].includes(transferFunction);
}
