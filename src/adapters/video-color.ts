// Translates a WebCodecs `VideoColorSpace` to the colour fields of a frame, which use V4L2's names.

import type { Format } from '../formats/format.js';
import type { Colorspace, FrameFormat, TransferFunction, YcbcrEncoding } from '../types.js';

/** The format for I444 frames whose matrix is 'rgb'. Their planes are G, B and R, so they must also be reordered. */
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

/** Returns the frame's colour fields, or `undefined` if V4L2 cannot express the colour space (HLG or Display P3). */
export function toColorFields(
  { primaries, transfer, matrix, fullRange }: VideoColorSpace,
  { info, model }: Format,
): Partial<FrameFormat> | undefined {
  // A null value takes the WebCodecs default, which is Rec. 709 for YUV and sRGB for RGB.
  const colorspace = PRIMARIES[primaries ?? 'bt709'];
  const transferFunction = TRANSFERS[transfer ?? (model === 'yuv' ? 'bt709' : 'iec61966-2-1')];
  if (!colorspace || !transferFunction) return undefined;
  // A decoder that has converted to RGB may still report the matrix and range of its YUV stream, so both are ignored.
  if (model === 'rgb' && info.name !== PLANAR_RGB) return { colorspace, transferFunction };

  const color = { colorspace, transferFunction, quantization: fullRange ? 'full' : 'limited' } as const;
  if (model === 'rgb') return color;
  const ycbcrEncoding = matrix ? MATRICES[matrix] : 'default';
  // WebCodecs does not report chroma siting. Full-range BT.601 usually comes from JPEG, where chroma is centred. Video
  // codecs site it on the left.
  const chromaSiting = fullRange && ycbcrEncoding === '601' ? 'center' : 'left';
  return ycbcrEncoding && { ...color, ycbcrEncoding, chromaSiting };
}
