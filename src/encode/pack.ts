import { columnsFrom, type RowField, rowAddresses } from '../formats/address.js';
import type { Component } from '../formats/format.js';
import type { PlacedPlane } from '../formats/layout.js';
import { BYTE } from '../formats/packings.js';
import { PISP } from '../formats/pisp.js';
import { pispPacker } from './pisp.js';

const round = (code: number, max: number) => Math.min(Math.max((code + 0.5) | 0, 0), max);

function roundAll(codes: Float32Array, max: number, row: Int32Array): void {
  for (let x = 0; x < row.length; x++) row[x] = round(codes[x]!, max);
}

function writeBytes(codes: Float32Array, { base, offsets }: RowField['bytes'][number], plane: Uint8Array): void {
  for (let x = 0, { length } = codes; x < length; x++) plane[base + offsets[x]!] = round(codes[x]!, 255);
}

/** ORs in one field of each code: the one that has `below` of the code's bits under it. */
function writeField(row: Int32Array, below: number, { bytes, shifts, bits }: RowField, plane: Uint8Array): void {
  const mask = (2 ** bits - 1) | 0;
  for (const [nth, { base, offsets }] of bytes.entries()) {
    const place = 8 * (bytes.length - 1 - nth);
    for (let x = 0; x < row.length; x++)
      plane[base + offsets[x]!]! |= (((row[x]! >> below) & mask) << shifts[x]!) >> place;
  }
}

/** Rounds a component's codes, `columns` to a row, and ORs them into a frame's bytes, which must start as zeros. */
export function packer(component: Component, layout: PlacedPlane, columns: number) {
  const { packing } = component.plane;
  if (packing === PISP) return pispPacker(layout, columns);
  const fieldsOf = rowAddresses(component, layout, columnsFrom(0, columns));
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
      let below = component.bits;
      for (const field of fields) {
        below -= field.bits;
        writeField(row, below, field, plane);
      }
    }
  };
}
