// Reads binary PGM and PPM. The header is text: `P5` or `P6`, the width, the height and the maxval, which is the value
// of white. Samples have one byte if the maxval is below 256, and otherwise two, with the high byte first.

import { describeValue } from '../../errors.js';
import { checkSize } from '../../formats/layout.js';
import { dataViewOf, latin1 } from '../../util/bytes.js';
import { type ByteReader, readExactly } from '../byte-reader.js';
import { malformed, SourceError } from '../errors.js';
import { type ArrayFile, fromBigEndian } from './array.js';
import { fitFormat } from './array-format.js';

const HEADER = 'PGM or PPM header';
/** The longest header that is read, with its comments. */
const MAX_HEADER_BYTES = 65536;
/** More digits than any valid number has, even with leading zeros. */
const MAX_NUMBER_LENGTH = 20;

/** For the digit after `P`: the number of channels, and the format whose white is each maxval. */
const KINDS: Record<string, { channels: number; formats: Record<number, string> & Record<255 | 65535, string> }> = {
  5: { channels: 1, formats: { 255: 'GREY', 511: 'gray9le', 1023: 'Y10', 4095: 'Y12', 16383: 'Y14', 65535: 'Y16' } },
  6: { channels: 3, formats: { 255: 'RGB24', 1023: 'RGB10', 4095: 'RGB12', 65535: 'RGB48' } },
};

/** Reads the width, height and maxval, and the single white-space character that ends the header. */
async function readNumbers(reader: ByteReader): Promise<[width: number, height: number, maxval: number]> {
  const limit = reader.position + MAX_HEADER_BYTES;
  async function nextByte(): Promise<string> {
    if (reader.position >= limit) throw malformed(`The ${HEADER} does not end within ${MAX_HEADER_BYTES} bytes.`);
    const character = latin1(await reader.read(1));
    if (!character) throw new SourceError('too-short', `The data is cut off in the ${HEADER}.`);
    return character;
  }

  async function readNumber(meaning: string): Promise<number> {
    let word = '';
    while (word.length < MAX_NUMBER_LENGTH) {
      let character = await nextByte();
      // A comment counts as the line break that ends it.
      if (character === '#') while (!/[\r\n]/.test(character)) character = await nextByte();
      if (!/[\t-\r ]/.test(character)) word += character;
      else if (word) break;
    }
    if (/^\d+$/.test(word) && word.length < MAX_NUMBER_LENGTH) return Number(word);
    throw malformed(`The ${meaning} in the ${HEADER} must be a whole number; got ${describeValue(word)}.`);
  }
  return [await readNumber('width'), await readNumber('height'), await readNumber('maxval')];
}

/** Returns the conversion of stored samples to little-endian ones in which `maxval` has become `white`. */
const scaleToWhite = (maxval: number, white: number) => (bytes: Uint8Array) => {
  const scale = (sample: number) => Math.round((Math.min(sample, maxval) * white) / maxval);
  if (white === 255) return bytes.map(scale);
  const view = dataViewOf(bytes);
  const words = new Uint16Array(bytes.length / 2);
  for (let i = 0; i < words.length; i++) words[i] = scale(view.getUint16(2 * i));
  return new Uint8Array(words.buffer);
};

export const PNM: ArrayFile = {
  name: HEADER,
  magic: 'P',
  async readHeader(reader, hints) {
    const digit = latin1(await readExactly(reader, 1, `the ${HEADER}`));
    const kind = KINDS[digit];
    if (!kind) throw malformed(`A ${HEADER} must start with P5 or P6; got ${describeValue(`P${digit}`)}.`);
    const [width, height, maxval] = await readNumbers(reader);
    checkSize({ width, height });
    if (maxval < 1 || maxval > 65535) throw malformed(`The maxval in the ${HEADER} must be 1 to 65535; got ${maxval}.`);

    const { channels, formats } = kind;
    const sampleBytes = maxval > 255 ? 2 : 1;
    // If the user names a format, that says where white is, and the samples stay as they are.
    const exactFormat = hints.pixelFormat ?? formats[maxval];
    const white = sampleBytes === 1 ? 255 : 65535;
    const pixelFormat = exactFormat ?? formats[white];
    const format = fitFormat({ rows: height, columns: width, channels, sampleBytes }, pixelFormat, hints);
    const array = { format, frameCount: 1, frameBytes: width * height * channels * sampleBytes };
    if (exactFormat !== undefined) return { ...array, ...fromBigEndian(format, sampleBytes) };
    const note =
      `No pixel format has its white at the file's maxval of ${maxval}, so the samples are scaled to ${white}. ` +
      `To keep their values, give a format such as ${pixelFormat}.`;
    return { ...array, convert: scaleToWhite(maxval, white), notes: [note] };
  },
};
