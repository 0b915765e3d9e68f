// NPY and raspiraw files, built and taken apart by their definitions.

import { join } from './recordings';

export function npyFile(descr, shape, data, { fortran = false, version = 1 } = {}) {
  const order = fortran ? 'True' : 'False';
  const text = `{'descr': '${descr}', 'fortran_order': ${order}, 'shape': (${shape.map((n) => `${n},`).join(' ')}), }\n`;
  const length = Buffer.alloc(version === 1 ? 2 : 4);
  length.writeUInt16LE(text.length);
  return join(Uint8Array.of(0x93), 'NUMPY', Uint8Array.of(version, 0), length, text, data);
}

export function parseNpy(file) {
  const bytes = Buffer.from(file);
  const start = 10 + bytes.readUInt16LE(8);
  const header = /^\x93NUMPY..{3}\{'descr': '(.*)', 'fortran_order': False, 'shape': \((.*)\), \} *\n$/s;
  const [, descr, shape] = header.exec(bytes.toString('latin1', 0, start));
  if (start % 64) throw new Error('The data is not aligned.');
  const Type = { '|u1': Uint8Array, '<u2': Uint16Array, '<f4': Float32Array }[descr];
  const values = [...new Type(Uint8Array.from(bytes.subarray(start)).buffer)];
  return { descr, shape: shape.split(',').map(Number), values };
}

export const littleEndian = (words) => new Uint8Array(Uint16Array.from(words).buffer);
export const bigEndian = (words) => Buffer.from(littleEndian(words)).swap16();

export function brcmHeader(width, height, { type = 33, order = 2, depth = 3 } = {}) {
  const header = Buffer.alloc(32768);
  header.write('BRCMo');
  header.writeUInt16LE(width, 0xb0 + 32);
  header.writeUInt16LE(height, 0xb0 + 34);
  header.set([type, 0, order, depth], 0xb0 + 66);
  return header;
}
