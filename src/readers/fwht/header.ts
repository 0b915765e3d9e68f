// What an FWHT frame says of itself, and where its planes belong in the stream's format.

import type { Component } from '../../formats/format.js';
import { checkFormatAndSize, describeFrame } from '../../formats/layout.js';
import { BYTE } from '../../formats/packings.js';
import type { Size } from '../../geometry.js';
import type { FrameFormat } from '../../types.js';
import { type ByteReader, readUint32Fields } from '../byte-reader.js';
import { SourceError } from '../errors.js';
import { damaged, MOST_BLOCK_BYTES } from './blocks.js';

const HEADER_BYTES = 44;
const FULL_HEIGHT = 1 << 7;
const FULL_WIDTH = 1 << 8;
const KEY_FRAME = 1 << 10;
/** For each plane in turn, the flag that says that it would not compress. */
const STORED = [1 << 4, 1 << 5, 1 << 6, 1 << 9];

export interface CodedPlane {
  component: Pick<Component, 'plane' | 'columns'>;
  /** In blocks. */
  across: number;
  down: number;
  /** Where it is sent as plain rows, their size. */
  stored?: Size;
  /** How many samples the sender makes room for when it keeps the plane. */
  room: number;
}

/** The size is that of the driver's compose rectangle, which may be less than the format's. */
export interface FwhtHeader extends Size {
  planes: CodedPlane[];
  /** The bytes that follow. */
  length: number;
  /** Whether no block is predicted. Before version 3, only the blocks tell. */
  isKey?: boolean;
}

/** Reads the start of `sent` bytes that code a frame of `format`. */
export async function readFwhtHeader(reader: ByteReader, sent: number, format: FrameFormat): Promise<FwhtHeader> {
  if (sent < HEADER_BYTES) throw damaged(`its ${sent} bytes hold no header`);
  // biome-ignore format: the header's words, in order
  const { magic, moreMagic, version, width, height, flags, length } = await readUint32Fields(
    reader, "a frame's header", 'magic', 'moreMagic', 'version', 'width', 'height', 'flags',
    'colorspace', 'transfer', 'encoding', 'quantization', 'length',
  );
  if (magic !== 0x4f4f4f4f || moreMagic !== 0xffffffff) {
    const cause = "v4l2-ctl cuts it off where the driver's buffers have a data_offset: pipe --stream-to instead.";
    throw new SourceError('malformed', `An FWHT frame has no header. ${cause}`);
  }
  if (version < 1 || version > 3) {
    throw new SourceError('malformed', `The FWHT version is ${version}; only 1 to 3 are known. Add --stream-lossless.`);
  }

  const row = checkFormatAndSize(format);
  const [first, second, third, alpha] = row.components;
  const { group } = first.plane;
  const components: CodedPlane['component'][] = [first];
  if (second && third) {
    // Green or saturation stands in for luma, and a byte of padding is coded as alpha is.
    components.splice(0, 1, ...(row.model === 'yuv' ? [first, second, third] : [second, third, first]));
    const spare = [0, 1, 2, 3].filter((column) => components.every(({ columns }) => !columns.includes(column)));
    if (group.columns === 4 && group.width === 1) components.push(alpha ?? { plane: first.plane, columns: spare });
  }
  const count = version === 1 ? 3 : 1 + ((flags >> 16) & 7);
  const divisors = [flags & FULL_WIDTH ? 1 : 2, flags & FULL_HEIGHT ? 1 : 2] as const;
  const fits =
    row.planes.every(({ packing, tiling, group }) => packing === BYTE && !tiling && group.rows === 1) &&
    (count === components.length || (count === 3 && components.length === 4)) &&
    (count === 1 || String(divisors) === String(row.divisors)) &&
    width <= format.width &&
    height <= format.height;

  // Version 1 leaves out the blocks that the edge cuts, and later ones fill them out.
  const inBlocks = (samples: number) => (version === 1 ? samples >> 3 : (samples + 7) >> 3);
  const planes = components.slice(0, count).map((component, index): CodedPlane => {
    const [x, y] = index === 1 || index === 2 ? divisors : [1, 1];
    const own = { width: Math.floor(width / x), height: Math.floor(height / y) };
    const across = inBlocks(own.width);
    const down = inBlocks(own.height);
    const rows = version === 1 ? own : { width: 8 * across, height: 8 * down };
    const room = (format.width * format.height) / (x * y);
    return { component, across, down, room, stored: flags & STORED[index]! ? rows : undefined };
  });
  if (!fits || planes.some(({ across, down }) => across * down === 0)) {
    throw damaged(`its ${count} planes of ${width}×${height} do not fit ${describeFrame(row, format)}`);
  }

  const most = planes.reduce((total, { across, down }) => total + (across + 1) * (down + 1) * MOST_BLOCK_BYTES, 0);
  if (length !== sent - HEADER_BYTES || length > most)
    throw damaged(`it claims ${length} bytes, in a plane of ${sent}`);
  return { width, height, planes, length, isKey: version === 3 ? (flags & KEY_FRAME) !== 0 : undefined };
}
