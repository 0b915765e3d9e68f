// Encodes the Raspberry Pi 5's compressed raw format (PiSP). `formats/pisp.ts` has the decoder.

import type { PlacedPlane } from '../formats/layout.js';
import { PISP_OFFSET } from '../formats/pisp.js';

/**
 * Returns the nearest of the 176 levels of quantisation mode 3. They are 256 code values apart up to level 94, and 512
 * apart above it.
 */
function quantize(code: number): number {
  const aboveOffset = Math.max(code - PISP_OFFSET, 0);
  return Math.min(Math.round(aboveOffset < 94 * 256 ? aboveOffset / 256 : aboveOffset / 512 + 47), 175);
}

/** Packs two levels into 15 bits. 2816 is 16 × 176. */
const packPair = (first: number, second: number) => (first & 15) + 16 * second + 2816 * (first >> 4);

/**
 * Returns a packer that writes every word in quantisation mode 3. That mode can represent any four samples to within
 * one 8-bit code value. The format cannot store values below `PISP_OFFSET`, so black is decoded as 8 out of 255.
 */
export function createPispPacker({ offset, bytesPerLine }: PlacedPlane, columns: number) {
  return (codes: Float32Array, data: Uint8Array): void => {
    const words = new DataView(data.buffer, data.byteOffset + offset);
    for (let y = 0; y * columns < codes.length; y++) {
      const level = (x: number) => (x < columns ? quantize(codes[y * columns + x] ?? 0) : 0);
      for (let word = 0; word < 2 * Math.ceil(columns / 8); word++) {
        const x = 8 * (word >> 1) + (word & 1);
        const low = packPair(level(x), level(x + 2));
        const high = packPair(level(x + 4), level(x + 6));
        words.setInt32(y * bytesPerLine + 4 * word, 3 | (low << 2) | (high << 17), true);
      }
    }
  };
}
