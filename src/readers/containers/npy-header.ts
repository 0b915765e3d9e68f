// Reads and writes the header of NumPy's NPY format: a version, a length, and a Python dictionary that gives the
// array's data type, order and shape.

import { describeValue } from '../../errors.js';
import { dataViewOf } from '../../util/bytes.js';
import { type ByteReader, readExactly } from '../byte-reader.js';
import { malformed, SourceError } from '../errors.js';

export const NPY_MAGIC = '\x93NUMPY';

/** The longest dictionary that is read. That of a plain array has about 100 bytes. */
const MAX_DICTIONARY_BYTES = 65535;
/** NumPy's own limit. */
const MAX_AXES = 64;
/** The length of a written header. It is fixed, so that the shape can be rewritten as frames are added. */
const WRITTEN_HEADER_BYTES = 128;

/** The supported data types, as NumPy's kind (unsigned or float) and number of bytes. */
const SAMPLE_TYPES = ['u1', 'u2', 'u4', 'f4'] as const;
export type NpyType = (typeof SAMPLE_TYPES)[number];

export interface NpyHeader {
  type: NpyType;
  isBigEndian: boolean;
  /** Whether the first index varies fastest in the file, and not the last. */
  isFortranOrder: boolean;
  shape: number[];
}

async function readDictionary(reader: ByteReader): Promise<string> {
  const [major = 0, minor] = await readExactly(reader, 2, 'the NPY header');
  if (major < 1 || major > 3) throw malformed(`The NPY header's version must be 1, 2 or 3; got ${major}.${minor}.`);
  const lengthField = dataViewOf(await readExactly(reader, major === 1 ? 2 : 4, 'the NPY header'));
  const length = major === 1 ? lengthField.getUint16(0, true) : lengthField.getUint32(0, true);
  if (length > MAX_DICTIONARY_BYTES)
    throw malformed(`The NPY header claims ${length} bytes; the limit is ${MAX_DICTIONARY_BYTES}.`);
  return new TextDecoder().decode(await readExactly(reader, length, 'the NPY header'));
}

/** Reads the header that follows {@link NPY_MAGIC}. */
export async function readNpyHeader(reader: ByteReader): Promise<NpyHeader> {
  const dictionary = await readDictionary(reader);
  function entry(key: string, pattern: RegExp): string {
    const value = new RegExp(`['"]${key}['"]\\s*:\\s*(${pattern.source})`).exec(dictionary)?.[1];
    if (value === undefined) throw malformed(`The NPY header is damaged: it has no valid '${key}'.`);
    return value;
  }

  // A list in place of a string describes an array of records.
  const descr = entry('descr', /['"][^'"]*['"]|\[/).slice(1, -1);
  const isFortranOrder = entry('fortran_order', /True|False/) === 'True';
  // Python 2 wrote an L after a long integer.
  const shape = entry('shape', /\(\s*(\d+L?\s*(,\s*|(?=\))))*\)/).match(/\d+/g) ?? [];
  if (shape.length > MAX_AXES) throw malformed(`The NPY header gives ${shape.length} axes; the limit is ${MAX_AXES}.`);
  const type = SAMPLE_TYPES.find((name) => name === descr.replace(/^[<>|=]/, ''));
  if (!type) {
    throw new SourceError(
      'not-raw',
      `The NPY array holds ${descr ? `the data type ${describeValue(descr)}` : 'records'}, ` +
        'but only uint8, uint16, uint32 and float32 are supported. ' +
        'Convert it with array.astype(numpy.uint16), after scaling fractions to the range 0 to 65535.',
    );
  }
  return { type, isBigEndian: descr.startsWith('>'), isFortranOrder, shape: shape.map(Number) };
}

/** Returns the header of a little-endian array in C order that has at least two dimensions. */
export function npyHeader(type: NpyType, shape: readonly number[]): Uint8Array {
  const descr = `${type === 'u1' ? '|' : '<'}${type}`;
  const dictionary = `{'descr': '${descr}', 'fortran_order': False, 'shape': (${shape.join(', ')}), }`;
  const length = WRITTEN_HEADER_BYTES - NPY_MAGIC.length - 4;
  const text = `${NPY_MAGIC}${String.fromCharCode(1, 0, length, 0)}${dictionary.padEnd(length - 1)}\n`;
  return Uint8Array.from(text, (character) => character.charCodeAt(0));
}
