// A WebCodecs colour space in V4L2's words.

import type { Format } from '../formats/format.js';
import type { Colorspace, FrameFormat, TransferFunction, YcbcrEncoding } from '../types.js';

/** What I444 is under the matrix 'rgb', but for the order of its planes. */
export const PLANAR_RGB = 'RGB8_Planar';

const PRIMARIES: Record<string, Colorspace> = {
  bt709: 'rec709',
  bt470bg: '470_system_bg',
  smpte170m: 'smpte170m',
  bt2020: 'bt2020',
};

const TRANSFERS: Record<string, TransferFunction> = {
  bt709: '709',
  smpte170m: '709',
  'iec61966-2-1': 'srgb',
  linear: 'none',
  pq: 'smpte2084',
};

const MATRICES: Record<string, YcbcrEncoding> = {
  bt709: '709',
  bt470bg: '601',
  smpte170m: '601',
  'bt2020-ncl': 'bt2020',
};

/** `undefined` where V4L2 has no name for it, as for HLG and Display P3. */
export function colorOf(
  { primaries, transfer, matrix, fullRange }: VideoColorSpace,
  { info, model }: Format,
): Partial<FrameFormat> | undefined {
  // What is null is as in WebCodecs's defaults: Rec. 709 for YUV, and sRGB for RGB.
  const colorspace = PRIMARIES[primaries ?? 'bt709'];
  const transferFunction = TRANSFERS[transfer ?? (model === 'yuv' ? 'bt709' : 'iec61966-2-1')];
  if (!colorspace || !transferFunction) return undefined;
  // A decoder that has converted to RGB may still report its stream's matrix and range.
  if (model === 'rgb' && info.name !== PLANAR_RGB) return { colorspace, transferFunction };

  const color = { colorspace, transferFunction, quantization: fullRange ? 'full' : 'limited' } as const;
  if (model === 'rgb') return color;
  const ycbcrEncoding = matrix ? MATRICES[matrix] : 'default';
  // WebCodecs does not say where chroma lies. Full-range BT.601 is the mark of JPEG, which centres it; video has it on the left.
  const chromaSiting = fullRange && ycbcrEncoding === '601' ? 'center' : 'left';
  return ycbcrEncoding && { ...color, ycbcrEncoding, chromaSiting };
}
