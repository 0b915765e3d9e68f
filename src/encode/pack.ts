import { columnsFrom, rowAddresses } from '../formats/address.js';
import type { Component } from '../formats/format.js';
import type { PlacedPlane } from '../formats/layout.js';
import { BYTE } from '../formats/packings.js';
import { PISP } from '../formats/pisp.js';
import { pispPacker } from './pisp.js';

/** Rounds a component's codes, `columns` to a row, and ORs them into a frame's bytes, which must start as zeros. */
export function packer(component: Component, layout: PlacedPlane, columns: number) {
  if (component.plane.packing === PISP) return pispPacker(layout, columns);
  const fieldsOf = rowAddresses(component, layout, columnsFrom(0, columns));
  const max = 2 ** component.bits - 1;
  const row = new Int32Array(columns);
  const isByte = component.plane.packing === BYTE && component.bits === 8;

  return (codes: Float32Array, data: Uint8Array): void => {
    for (let y = 0, start = 0; start < codes.length; y++, start += columns) {
      if (isByte) {
        const { base, offsets } = fieldsOf(y)[0]!.bytes[0]!;
        const origin = layout.offset + base;
        for (let x = 0; x < columns; x++)
          data[origin + offsets[x]!] = Math.min(Math.max((codes[start + x]! + 0.5) | 0, 0), max);
        continue;
      }
      if (component.plane.packing.float) new Float32Array(row.buffer).set(codes.subarray(start, start + columns));
      else
        for (let x = 0; x < columns; x++) {
          const code = ((codes[start + x] ?? 0) + 0.5) | 0;
          row[x] = Math.min(Math.max(code, 0), max);
        }
      let bitsLeft = component.bits;
      for (const { bytes, shifts, bits } of fieldsOf(y)) {
        bitsLeft -= bits;
        const mask = 2 ** bits - 1;
        let below = 8 * bytes.length;
        for (const { base, offsets } of bytes) {
          below -= 8;
          const origin = layout.offset + base;
          for (let x = 0; x < columns; x++) {
            const at = origin + (offsets[x] ?? 0);
            const placed = (((row[x] ?? 0) >> bitsLeft) & mask) << (shifts[x] ?? 0);
            data[at] = (data[at] ?? 0) | (placed >> below);
          }
        }
      }
    }
  };
}
