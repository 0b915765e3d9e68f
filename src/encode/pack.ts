// The last stage of the encoder, which rounds code values and packs their bits into the planes of a frame.

import { columnRange, type RowField, rowAddresses } from '../formats/address.js';
import type { Component } from '../formats/format.js';
import type { PlacedPlane } from '../formats/layout.js';
import { BYTE } from '../formats/packings.js';
import { PISP } from '../formats/pisp.js';
import { createPispPacker } from './pisp.js';

const round = (code: number, max: number) => Math.min(Math.max((code + 0.5) | 0, 0), max);

function roundAll(codes: Float32Array, max: number, row: Int32Array): void {
  for (let x = 0; x < row.length; x++) row[x] = round(codes[x]!, max);
}

function writeBytes(codes: Float32Array, { base, offsets }: RowField['bytes'][number], plane: Uint8Array): void {
  for (let x = 0, { length } = codes; x < length; x++) plane[base + offsets[x]!] = round(codes[x]!, 255);
}

/**
 * ORs one bit field of each code value into the plane. `lowerBits` is the number of bits below that field in the code.
 */
function writeField(row: Int32Array, lowerBits: number, { bytes, shifts, bits }: RowField, plane: Uint8Array): void {
  const mask = (2 ** bits - 1) | 0;
  for (const [byteIndex, { base, offsets }] of bytes.entries()) {
    const byteShift = 8 * (bytes.length - 1 - byteIndex);
    for (let x = 0; x < row.length; x++)
      plane[base + offsets[x]!]! |= (((row[x]! >> lowerBits) & mask) << shifts[x]!) >> byteShift;
  }
}

/**
 * Returns a function that rounds one component's code values, `columns` to a row, and packs them into a frame. The
 * frame's bytes must start as zeros, because the bits are combined with OR.
 */
export function createPacker(component: Component, layout: PlacedPlane, columns: number) {
  const { packing } = component.plane;
  if (packing === PISP) return createPispPacker(layout, columns);
  const fieldsOf = rowAddresses(component, layout, columnRange(0, columns));
  const row = new Int32Array(columns);

  return (codes: Float32Array, data: Uint8Array): void => {
    const plane = data.subarray(layout.offset);
    for (let y = 0; y * columns < codes.length; y++) {
      const line = codes.subarray(y * columns, (y + 1) * columns);
      const fields = fieldsOf(y);
      if (packing === BYTE && component.bits === 8) {
        writeBytes(line, fields[0]!.bytes[0]!, plane);
        continue;
      }
      if (packing.float) new Float32Array(row.buffer).set(line);
      else roundAll(line, 2 ** component.bits - 1, row);
      let lowerBits = component.bits;
      for (const field of fields) {
        lowerBits -= field.bits;
        writeField(row, lowerBits, field, plane);
      }
    }
  };
}
