// Builds the chunks of a PNG file, including those that describe its colour space and the shape of its pixels.

import { crc32 } from 'node:zlib';
import { needsColorManagement } from '../../color/colorimetry.js';
import { findOperation } from '../../renderer/plan/operations.js';
import type { Plan } from '../../renderer/plan/plan.js';
import type { Colorspace, TransferFunction } from '../../types.js';
import { toRatio } from '../../util/ratio.js';
import { type BitDepth, orientedPixelAspect } from './writer.js';

const SIGNATURE = Buffer.from('\x89PNG\r\n\x1a\n', 'latin1');
const COLOR_TYPE_RGBA = 6;
const PERCEPTUAL_INTENT = 0;
/** The unit of `pHYs` that gives only the pixels' aspect ratio, and no physical size. */
const UNIT_UNKNOWN = 0;

/** The code points of ITU-T H.273. Other colorspaces have BT.709's primaries, except opRGB, which has no code. */
const CICP_PRIMARIES: Partial<Record<Colorspace, number>> = {
  '470_system_m': 4,
  '470_system_bg': 5,
  smpte170m: 6,
  bt878: 6,
  smpte240m: 7,
  bt2020: 9,
  dci_p3: 11,
};
const CICP_BT709 = 1;
const CICP_TRANSFERS: Partial<Record<TransferFunction, number>> = {
  709: 1,
  smpte240m: 7,
  none: 8,
  srgb: 13,
  smpte2084: 16,
};
const CICP_RGB_FULL_RANGE = [0, 1];

function bigEndian(...numbers: number[]): Buffer {
  const bytes = Buffer.alloc(4 * numbers.length);
  for (const [i, number] of numbers.entries()) bytes.writeUInt32BE(number, 4 * i);
  return bytes;
}

export function chunk(type: string, ...fields: Uint8Array[]): Uint8Array {
  const bytes = Buffer.concat([bigEndian(0), Buffer.from(type), ...fields, bigEndian(0)]);
  bytes.writeUInt32BE(bytes.length - 12);
  bytes.writeUInt32BE(crc32(bytes.subarray(4, -4)), bytes.length - 4);
  return bytes;
}

/**
 * The picture is sRGB, unless colour management is off for a frame that needs it. It then keeps the frame's colour
 * space, which is left unstated if H.273 has no code for it.
 */
function colorChunks({ settings, operations }: Plan): Uint8Array[] {
  const isConverted = findOperation(operations, 'toSrgb') || findOperation(operations, 'colorMap');
  if (isConverted || !needsColorManagement(settings)) return [chunk('sRGB', Uint8Array.of(PERCEPTUAL_INTENT))];
  const transfer = CICP_TRANSFERS[settings.transferFunction];
  if (!transfer || settings.colorspace === 'oprgb') return [];
  const primaries = CICP_PRIMARIES[settings.colorspace] ?? CICP_BT709;
  return [chunk('cICP', Uint8Array.of(primaries, transfer, ...CICP_RGB_FULL_RANGE))];
}

/** `pHYs` counts pixels per unit of length, so wide pixels have the smaller number across. */
function aspectChunks(plan: Plan): Uint8Array[] {
  const ratio = toRatio(1 / orientedPixelAspect(plan));
  return ratio ? [chunk('pHYs', bigEndian(...ratio), Uint8Array.of(UNIT_UNKNOWN))] : [];
}

/** Returns all that comes before the pixels in an RGBA PNG of this picture. */
export function pngHeader(plan: Plan, depth: BitDepth): Uint8Array {
  const { width, height } = plan.size;
  const header = chunk('IHDR', bigEndian(width, height), Uint8Array.of(depth, COLOR_TYPE_RGBA, 0, 0, 0));
  return Buffer.concat([SIGNATURE, header, ...colorChunks(plan), ...aspectChunks(plan)]);
}
