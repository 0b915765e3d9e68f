// Reads the frames that raspiraw saves from a Raspberry Pi camera, each behind a 32768-byte header that starts with
// `BRCM`. The fields are those of `brcm_raw_header` in raspiraw, and their values are from `vc_image_types.h`.

import { checkSize, frameLayout } from '../../formats/layout.js';
import { roundUp } from '../../formats/tilings.js';
import { dataViewOf } from '../../util/bytes.js';
import { readExactly } from '../byte-reader.js';
import { SourceError } from '../errors.js';
import type { ArrayFile } from './array.js';
import { fitFormat } from './array-format.js';
import { measureFrame } from './container.js';

const MAGIC = 'BRCM';
const HEADER_BYTES = 32768;
/** The byte offsets of the fields. The last two have 8 bits, and the others 16. */
const FIELDS = { width: 208, height: 210, paddingRight: 212, paddingDown: 214, type: 242, order: 244, depth: 245 };

const VC_IMAGE_BAYER = 33;
const BAYER_ORDERS = ['RGGB', 'GBRG', 'BGGR', 'GRBG'];
/** The end of the format's name for each value of `bayer_format`. */
const DEPTHS: Record<number, string> = { 2: '8', 3: '10P', 4: '12P', 5: '14P', 6: '16' };
/** The formats to try if the header names none. BGGR with 10 bits is what the first two Pi cameras deliver. */
const UNSTATED_FORMATS = ['10P', '12P', '8', '14P', '16'].map((depth) => `SBGGR${depth}`);

/** The firmware rounds a buffer's sides up to a multiple of 16 pixels, and its stride to a multiple of 32 bytes. */
const SIDE_ALIGNMENT = 16;
const STRIDE_ALIGNMENT = 32;

function statedFormat(order: number, depth: number): string {
  if (BAYER_ORDERS[order] && DEPTHS[depth]) return `S${BAYER_ORDERS[order]}${DEPTHS[depth]}`;
  throw new SourceError(
    'malformed',
    `The BRCM header must have a Bayer order of 0 to 3 and a Bayer format of 2 to 6; got ${order} and ${depth}.`,
  );
}

/** Lists the buffers that may hold a frame of this size, starting with the one that raspiraw asks the firmware for. */
const buffersFor = (pixelFormat: string | number, width: number, height: number) =>
  [roundUp(width, SIDE_ALIGNMENT), width].flatMap((paddedWidth) => {
    const stride = roundUp(frameLayout({ pixelFormat, width: paddedWidth, height: 1 }).size, STRIDE_ALIGNMENT);
    return [roundUp(height, SIDE_ALIGNMENT), height].map((rows) => ({ pixelFormat, stride, rows }));
  });

export const RASPIRAW: ArrayFile = {
  name: 'BRCM header',
  magic: MAGIC,
  async readHeader(reader, hints, length = Number.NaN) {
    const header = dataViewOf(await readExactly(reader, HEADER_BYTES - MAGIC.length, 'the rest of the BRCM header'));
    const byte = (field: keyof typeof FIELDS) => header.getUint8(FIELDS[field] - MAGIC.length);
    const word = (field: keyof typeof FIELDS) => header.getUint16(FIELDS[field] - MAGIC.length, true);
    const size = { width: word('width'), height: word('height') };
    checkSize(size);

    const isStated = word('type') === VC_IMAGE_BAYER;
    const unstated = hints.pixelFormat === undefined ? UNSTATED_FORMATS : [hints.pixelFormat];
    const buffers = (isStated ? [statedFormat(byte('order'), byte('depth'))] : unstated).flatMap((name) =>
      buffersFor(name, size.width + word('paddingRight'), size.height + word('paddingDown')),
    );
    // The file's length decides between the buffers. A pipe has no length, so it gets the first buffer.
    const fitsLength = ({ stride, rows }: (typeof buffers)[number]) => length % (HEADER_BYTES + stride * rows) === 0;
    const { pixelFormat, stride, rows } = buffers.reduce((chosen, other) =>
      fitsLength(other) && !fitsLength(chosen) ? other : chosen,
    );
    const { width = size.width, height = size.height } = hints;
    const [columns = stride] = [hints.bytesPerLine ?? stride].flat();
    const shape = { rows, columns, channels: 1, sampleBytes: 1 };
    const format = fitFormat(shape, hints.pixelFormat ?? pixelFormat, { ...hints, width, height });
    const note = `The BRCM header gives no Bayer order or depth, so ${pixelFormat} is assumed. If that is wrong, give the format.`;
    return {
      format,
      frameCount: 1,
      frameBytes: rows * columns,
      minFrameBytes: measureFrame(format).needed,
      notes: isStated || hints.pixelFormat !== undefined ? [] : [note],
    };
  },
};
