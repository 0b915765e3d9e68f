// V4L2's enums, and the rules that fill in what a frame leaves out.

/** Each enum's names by number. */
export const enums = {
  colorspace: {
    1: 'smpte170m',
    2: 'smpte240m',
    3: 'rec709',
    4: 'bt878',
    5: '470_system_m',
    6: '470_system_bg',
    7: 'jpeg',
    8: 'srgb',
    9: 'oprgb',
    10: 'bt2020',
    11: 'raw',
    12: 'dci_p3',
  },
  transferFunction: { 1: '709', 2: 'srgb', 3: 'oprgb', 4: 'smpte240m', 5: 'none', 6: 'dci_p3', 7: 'smpte2084' },
  ycbcrEncoding: {
    1: '601',
    2: '709',
    3: 'xv601',
    4: 'xv709',
    5: 'sycc',
    6: 'bt2020',
    7: 'bt2020_const_lum',
    8: 'smpte240m',
  },
  quantization: { 1: 'full', 2: 'limited' },
  hsvEncoding: { 128: '180', 129: '256' },
  field: {
    1: 'none',
    2: 'top',
    3: 'bottom',
    4: 'interlaced',
    5: 'seq_tb',
    6: 'seq_bt',
    7: 'alternate',
    8: 'interlaced_tb',
    9: 'interlaced_bt',
  },
};

const defaultTransfer = {
  smpte240m: 'smpte240m',
  srgb: 'srgb',
  jpeg: 'srgb',
  oprgb: 'oprgb',
  dci_p3: 'dci_p3',
  raw: 'none',
};
const defaultEncoding = { smpte240m: 'smpte240m', rec709: '709', dci_p3: '709', bt2020: 'bt2020' };

export function resolveEnums(frame, model) {
  const given = (key) => {
    const value = frame[key];
    if (typeof value === 'number') return enums[key][value];
    return value === 'default' || value === 'any' ? undefined : value;
  };
  const colorspace = given('colorspace') ?? 'srgb';
  const encoding = given('ycbcrEncoding') ?? defaultEncoding[colorspace] ?? '601';
  let range = given('quantization') ?? (model === 'yuv' && colorspace !== 'jpeg' ? 'limited' : 'full');
  if (model === 'yuv' && encoding.startsWith('xv')) range = 'limited';
  return {
    colorspace,
    encoding,
    range,
    transfer: given('transferFunction') ?? defaultTransfer[colorspace] ?? '709',
    hueCodes: Number(given('hsvEncoding') ?? 180),
    field: given('field') ?? 'none',
  };
}
