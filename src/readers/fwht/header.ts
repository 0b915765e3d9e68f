// Parses the header of an FWHT frame, and maps each of its coded planes to a component of the stream's pixel format.

import type { Component } from '../../formats/format.js';
import { checkFormatAndSize, describeFrame } from '../../formats/layout.js';
import { BYTE } from '../../formats/packings.js';
import type { Size } from '../../geometry.js';
import type { FrameFormat } from '../../types.js';
import { type ByteReader, readUint32Fields } from '../byte-reader.js';
import { SourceError } from '../errors.js';
import { damagedError, MAX_BLOCK_BYTES } from './blocks.js';

const HEADER_BYTES = 44;
// The bits of the header's flags.
const CHROMA_FULL_HEIGHT = 1 << 7;
const CHROMA_FULL_WIDTH = 1 << 8;
const KEY_FRAME = 1 << 10;
/** For each plane, the flag that marks it as sent uncompressed, because compression would not have shrunk it. */
const UNCOMPRESSED = [1 << 4, 1 << 5, 1 << 6, 1 << 9];

export interface CodedPlane {
  component: Pick<Component, 'plane' | 'columns'>;
  /** The width and height of the plane, in 8×8 blocks. */
  blocksX: number;
  blocksY: number;
  /** If the plane is sent uncompressed, this is its size in samples. */
  uncompressedSize?: Size;
  /** The number of samples that the encoder reserves for its reference copy of the plane. */
  reservedSamples: number;
}

/** The width and height are those of the driver's compose rectangle, which may be smaller than the stream's format. */
export interface FwhtHeader extends Size {
  planes: CodedPlane[];
  /** The length in bytes of the coded data that follows the header. */
  length: number;
  /** Whether this is a key frame. Versions 1 and 2 have no flag for that, so their blocks must be inspected. */
  isKey?: boolean;
}

/**
 * Reads and validates the header of a frame of `format`. `totalBytes` is the length of the header and the coded data.
 */
export async function readFwhtHeader(reader: ByteReader, totalBytes: number, format: FrameFormat): Promise<FwhtHeader> {
  if (totalBytes < HEADER_BYTES) throw damagedError(`its ${totalBytes} bytes are too few for a header`);
  // biome-ignore format: the header's fields, in order
  const { magic1, magic2, version, width, height, flags, length } = await readUint32Fields(
    reader, "a frame's header", 'magic1', 'magic2', 'version', 'width', 'height', 'flags',
    'colorspace', 'transfer', 'encoding', 'quantization', 'length',
  );
  if (magic1 !== 0x4f4f4f4f || magic2 !== 0xffffffff) {
    const cause = "v4l2-ctl drops it if the driver's buffers have a data_offset. Pipe --stream-to instead.";
    throw new SourceError('malformed', `An FWHT frame has no header. ${cause}`);
  }
  if (version < 1 || version > 3) {
    throw new SourceError('malformed', `The FWHT version is ${version}; only 1 to 3 are known. Add --stream-lossless.`);
  }

  const definition = checkFormatAndSize(format);
  const [first, second, third, alpha] = definition.components;
  const { group } = first.plane;
  const components: CodedPlane['component'][] = [first];
  if (second && third) {
    // For RGB and HSV, green or saturation takes the place of luma. A padding byte is coded as if it were alpha.
    components.splice(0, 1, ...(definition.model === 'yuv' ? [first, second, third] : [second, third, first]));
    const unusedColumns = [0, 1, 2, 3].filter((column) => components.every(({ columns }) => !columns.includes(column)));
    if (group.columns === 4 && group.width === 1)
      components.push(alpha ?? { plane: first.plane, columns: unusedColumns });
  }
  // Version 1 always has three planes. Later versions store the count, minus 1, in bits 16 to 18 of the flags.
  const count = version === 1 ? 3 : 1 + ((flags >> 16) & 7);
  const divisors = [flags & CHROMA_FULL_WIDTH ? 1 : 2, flags & CHROMA_FULL_HEIGHT ? 1 : 2] as const;
  const fitsFormat =
    definition.planes.every(({ packing, tiling, group }) => packing === BYTE && !tiling && group.rows === 1) &&
    (count === components.length || (count === 3 && components.length === 4)) &&
    (count === 1 || String(divisors) === String(definition.divisors)) &&
    width <= format.width &&
    height <= format.height;

  // Version 1 omits the partial blocks at the right and bottom edges. Later versions pad them to full blocks.
  const toBlocks = (samples: number) => (version === 1 ? samples >> 3 : (samples + 7) >> 3);
  const planes = components.slice(0, count).map((component, index): CodedPlane => {
    const [divisorX, divisorY] = index === 1 || index === 2 ? divisors : [1, 1];
    const size = { width: Math.floor(width / divisorX), height: Math.floor(height / divisorY) };
    const blocksX = toBlocks(size.width);
    const blocksY = toBlocks(size.height);
    const uncompressedSize = version === 1 ? size : { width: 8 * blocksX, height: 8 * blocksY };
    const reservedSamples = (format.width * format.height) / (divisorX * divisorY);
    return {
      component,
      blocksX,
      blocksY,
      reservedSamples,
      uncompressedSize: flags & UNCOMPRESSED[index]! ? uncompressedSize : undefined,
    };
  });
  if (!fitsFormat || planes.some(({ blocksX, blocksY }) => blocksX * blocksY === 0)) {
    throw damagedError(`its ${count} planes of ${width}×${height} do not fit ${describeFrame(definition, format)}`);
  }

  const maxLength = planes.reduce(
    (total, { blocksX, blocksY }) => total + (blocksX + 1) * (blocksY + 1) * MAX_BLOCK_BYTES,
    0,
  );
  if (length !== totalBytes - HEADER_BYTES || length > maxLength)
    throw damagedError(`its header claims ${length} bytes of data, in a buffer of ${totalBytes}`);
  return { width, height, planes, length, isKey: version === 3 ? (flags & KEY_FRAME) !== 0 : undefined };
}
