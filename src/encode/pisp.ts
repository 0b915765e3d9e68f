import type { PlacedPlane } from '../formats/layout.js';
import { PISP_OFFSET } from '../formats/pisp.js';

/** The nearest of mode 3's 176 levels, which are 256 codes apart up to the 94th and 512 from there. */
function levelOf(code: number): number {
  const above = Math.max(code - PISP_OFFSET, 0);
  return Math.min(Math.round(above < 94 * 256 ? above / 256 : above / 512 + 47), 175);
}

const pairOf = (first: number, second: number) => (first & 15) + 16 * second + 2816 * (first >> 4);

/**
 * Writes every word in mode 3, which takes any four samples and is within one 8-bit code of them. The format has nothing below
 * its offset, so black comes back as 8 of 255.
 */
export function pispPacker({ offset, bytesPerLine }: PlacedPlane, columns: number) {
  return (codes: Float32Array, data: Uint8Array): void => {
    const words = new DataView(data.buffer, data.byteOffset + offset);
    for (let y = 0; y * columns < codes.length; y++) {
      const level = (x: number) => (x < columns ? levelOf(codes[y * columns + x] ?? 0) : 0);
      for (let word = 0; word < 2 * Math.ceil(columns / 8); word++) {
        const x = 8 * (word >> 1) + (word & 1);
        const low = pairOf(level(x), level(x + 2));
        const high = pairOf(level(x + 4), level(x + 6));
        words.setInt32(y * bytesPerLine + 4 * word, 3 | (low << 2) | (high << 17), true);
      }
    }
  };
}
