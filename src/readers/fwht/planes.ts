// Decodes the planes of an FWHT frame from its coded data and the planes of the previous frame.

import type { Size } from '../../geometry.js';
import { BLOCK_SAMPLES, blockOffset, decodeBlocks, endOfIntraBlocks, truncatedPlaneError } from './blocks.js';
import type { CodedPlane, FwhtHeader } from './header.js';

/** The samples of each coded plane, row by row. Each plane's width and height are multiples of 8. */
export type Planes = readonly Uint8ClampedArray[];

/** `v4l2-ctl` sends a key frame at least once in this many frames. */
export const KEY_FRAME_INTERVAL = 10;

/** Copies an uncompressed plane that begins at byte `start`. Returns the offset of the byte after it. */
function copyUncompressed(
  data: Uint8Array,
  start: number,
  plane: Uint8ClampedArray,
  stride: number,
  size: Size,
): number {
  const end = start + size.width * size.height;
  if (end > data.length) throw truncatedPlaneError();
  for (let from = start, to = 0; to < plane.length; from += size.width, to += stride)
    plane.set(data.subarray(from, from + stride), to);
  return end;
}

export function hasPredictedBlocks({ planes }: FwhtHeader, data: Uint8Array): boolean {
  let offset: number | undefined = 0;
  for (const { blocksX, blocksY, uncompressedSize } of planes) {
    offset = uncompressedSize
      ? offset + uncompressedSize.width * uncompressedSize.height
      : endOfIntraBlocks(data, offset, blocksX * blocksY);
    if (offset === undefined) return true;
  }
  return false;
}

/**
 * Visits the samples at which Cb and Cr overlap in the encoder's reference frame. v4l2-ctl stores Cr directly after Cb,
 * block by block, and reserves no space for the padding of partial edge blocks, which 4:2:0 has at 1080 rows. Cb's last
 * blocks therefore share memory with Cr's first blocks, and each is predicted from the other. The decoder has to
 * reproduce that.
 */
function forEachOverlappingSample(
  { blocksX, blocksY, reservedSamples }: CodedPlane,
  visit: (cbOffset: number, crOffset: number) => void,
): void {
  const stride = 8 * blocksX;
  const sampleOffset = (n: number) => blockOffset(n >> 6, stride) + ((n >> 3) & 7) * stride + (n & 7);
  for (let n = reservedSamples; n < blocksX * blocksY * BLOCK_SAMPLES; n++)
    visit(sampleOffset(n), sampleOffset(n - reservedSamples));
}

/** Decodes a frame's planes. `previous` is required unless `framesSinceKey` is 0, and it is not modified. */
export function decodePlanes(header: FwhtHeader, data: Uint8Array, framesSinceKey: number, previous?: Planes): Planes {
  const planes = header.planes.map(
    ({ blocksX, blocksY }, index) =>
      (framesSinceKey > 0 && previous?.[index]?.slice()) || new Uint8ClampedArray(blocksX * blocksY * BLOCK_SAMPLES),
  );
  let offset = 0;
  header.planes.forEach((coded, index) => {
    const plane = planes[index]!;
    const stride = 8 * coded.blocksX;
    // `cr` is set only while the Cb plane is being decoded.
    const cr = index === 1 && planes[2];
    if (coded.uncompressedSize) {
      offset = copyUncompressed(data, offset, plane, stride, coded.uncompressedSize);
      return;
    }
    if (cr) forEachOverlappingSample(coded, (cbOffset, crOffset) => (plane[cbOffset] = cr[crOffset]!));
    offset = decodeBlocks(data, offset, plane, stride, framesSinceKey === 0);
    // The encoder does not store the last frame before a key frame as a reference, so in that frame Cb does not
    // overwrite Cr.
    if (cr && framesSinceKey !== KEY_FRAME_INTERVAL - 1)
      forEachOverlappingSample(coded, (cbOffset, crOffset) => (cr[crOffset] = plane[cbOffset]!));
  });
  return planes;
}
