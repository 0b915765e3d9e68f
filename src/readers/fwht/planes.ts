// From an FWHT frame's code, and the planes of the frame before, to its own planes.

import type { Size } from '../../geometry.js';
import { BLOCK, cornerOf, cutShort, decodeBlocks, endOfIntraBlocks } from './blocks.js';
import type { CodedPlane, FwhtHeader } from './header.js';

/** The samples of each coded plane, in rows of whole blocks. */
export type Planes = readonly Uint8ClampedArray[];

/** `v4l2-ctl` sends a key frame at least this often. */
export const GROUP_FRAMES = 10;

function copyStored(code: Uint8Array, at: number, plane: Uint8ClampedArray, pitch: number, rows: Size): number {
  const end = at + rows.width * rows.height;
  if (end > code.length) throw cutShort();
  for (let from = at, to = 0; to < plane.length; from += rows.width, to += pitch)
    plane.set(code.subarray(from, from + pitch), to);
  return end;
}

export function hasPredictedBlocks({ planes }: FwhtHeader, code: Uint8Array): boolean {
  let at: number | undefined = 0;
  for (const { across, down, stored } of planes) {
    at = stored ? at + stored.width * stored.height : endOfIntraBlocks(code, at, across * down);
    if (at === undefined) return true;
  }
  return false;
}

/**
 * The sender keeps Cb and Cr end to end, block after block, with no room for the blocks that an edge cuts, as in 4:2:0 at 1080
 * rows. So Cb's last blocks lie on Cr's first, and each is predicted from the other. This visits those samples.
 */
function eachShared({ across, down, room }: CodedPlane, visit: (inCb: number, inCr: number) => void): void {
  const pitch = 8 * across;
  const place = (n: number) => cornerOf(n >> 6, pitch) + ((n >> 3) & 7) * pitch + (n & 7);
  for (let n = room; n < across * down * BLOCK; n++) visit(place(n), place(n - room));
}

/** `age` counts the frames since a key frame. `before` is needed unless that is 0, and is not changed. */
export function decodePlanes(header: FwhtHeader, code: Uint8Array, age: number, before?: Planes): Planes {
  const planes = header.planes.map(
    ({ across, down }, index) => (age > 0 && before?.[index]?.slice()) || new Uint8ClampedArray(across * down * BLOCK),
  );
  let at = 0;
  header.planes.forEach((coded, index) => {
    const plane = planes[index]!;
    const pitch = 8 * coded.across;
    const cr = index === 1 && planes[2];
    if (coded.stored) {
      at = copyStored(code, at, plane, pitch, coded.stored);
      return;
    }
    if (cr) eachShared(coded, (inCb, inCr) => (plane[inCb] = cr[inCr]!));
    at = decodeBlocks(code, at, plane, pitch, age === 0);
    // The sender does not keep a group's last frame, so there Cr is left alone.
    if (cr && age !== GROUP_FRAMES - 1) eachShared(coded, (inCb, inCr) => (cr[inCr] = plane[inCb]!));
  });
  return planes;
}
