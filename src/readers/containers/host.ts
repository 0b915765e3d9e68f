// Reads the stream that `v4l2-ctl --stream-to-host` sends. After an id and a version, the stream is a series of
// packets, each with an id and a size. A format packet describes the frames after it, which are run-length coded or
// compressed with FWHT.

import { findFormat, fourccText, requireFormat } from '../../formats/lookup.js';
import {
  COLORSPACES,
  FIELDS,
  HSV_ENCODINGS,
  QUANTIZATIONS,
  TRANSFER_FUNCTIONS,
  YCBCR_ENCODINGS,
} from '../../settings/enums.js';
import type { FrameFormat } from '../../types.js';
import { latin1, sum } from '../../util/bytes.js';
import { type ByteReader, readExactly, readUint32Fields, truncatedError } from '../byte-reader.js';
import { type FormatResolver, inferPacking, type ResolvedFormat } from '../driver-format.js';
import { checkFrameBytes, malformed, SourceError } from '../errors.js';
import { decodedFormat, frameFromPlanes } from '../fwht/frame.js';
import { readFwhtHeader } from '../fwht/header.js';
import { decodePlanes, hasPredictedBlocks } from '../fwht/planes.js';
import { assembleFrame, measureFrame, type Packet, type PacketParser, type StreamState } from './container.js';
import { decodeRle } from './rle.js';

// The ids are fourccs that are sent big-endian, which reverses their letters.
export const HOST_MAGIC = '2L4V';
const FORMAT_ID = 'vtmf';
const RLE_FRAME_ID = 'vmrf';
const FWHT_FRAME_ID = 'Vmrf';
const END_ID = ' dne';

/** `V4L2_PIX_FMT_FLAG_PREMUL_ALPHA`. */
const PREMUL_ALPHA = 1;
/** The length of a format packet for one plane, including its id. */
const MIN_FORMAT_PACKET_BYTES = 72;
/** Without this limit, a stream of junk packets could keep the reader from ever returning a frame or an error. */
const MAX_PACKETS_BETWEEN_FRAMES = 256;
/** The Bayer formats for which the run-length coder treats each pair of rows as one line. */
const PAIRED_ROWS = /^(S[BGR]{4}(8|10P?|12|16)|a[BGgR]A8|b[BGR]A8|BD10)$/;
const MAX_PLANES = 3;
const MISSING_REFERENCE_WARNING =
  'Some frames depend on a frame that is missing, so they are left out, up to the next key frame.';

export interface HostState extends StreamState {
  /**
   * The capacity of each memory plane, and the length of a line for the run-length coder (see `decodeRle`), in bytes.
   */
  planes: { sizeImage: number; lineBytes: number }[];
  resolveFormat: FormatResolver;
  /** The format from the last format packet. `format` can differ from it, because an FWHT frame may be smaller. */
  declared: ResolvedFormat;
  /**
   * The previous frame, if it was FWHT. The next frame can be predicted from it only if both have the same `layoutKey`.
   */
  reference?: { layoutKey: string; framesSinceKey: number };
}

/**
 * Returns the name of a V4L2 enum value. An unknown value, which a newer kernel may have added, is left at the default.
 */
const enumName = <Name extends string>(names: Readonly<Record<Name, number>>, value: number) =>
  (Object.keys(names) as Name[]).find((name) => names[name] === value);

async function readFormatPacket(reader: ByteReader, resolveFormat: FormatResolver): Promise<HostState> {
  const description = 'a format packet';
  // biome-ignore format: the packet's fields, in order
  const fields = await readUint32Fields(
    reader, description, 'size', 'headerSize', 'planes', 'fourcc', 'width', 'height', 'field',
    'colorspace', 'encoding', 'quantization', 'transfer', 'flags', 'aspectY', 'aspectX',
  );
  if (fields.headerSize !== 48)
    throw malformed(`A format packet's header must have 48 bytes, but this one declares ${fields.headerSize}.`);
  // An unknown fourcc is not an error yet, because `resolveFormat` may replace it with a known format.
  const knownFormat = findFormat(fields.fourcc) && requireFormat(fields.fourcc);
  const pixelFormat = knownFormat?.info.name ?? fourccText(fields.fourcc);
  const planeCount = knownFormat?.planes.length;
  const isPlaneCountValid = planeCount
    ? fields.planes === 1 || fields.planes === planeCount
    : fields.planes >= 1 && fields.planes <= MAX_PLANES;
  if (!isPlaneCountValid) {
    const expected = planeCount ? `it has ${planeCount}` : `only 1 to ${MAX_PLANES} are supported`;
    throw malformed(`The stream says that ${pixelFormat} has ${fields.planes} planes, but ${expected}.`);
  }
  const planes: Record<'sizeImage' | 'stride', number>[] = [];
  while (planes.length < fields.planes)
    planes.push(await readUint32Fields(reader, description, 'size', 'sizeImage', 'stride'));
  const strides = planes.map(({ stride }) => stride);
  const declared: FrameFormat = {
    pixelFormat,
    width: fields.width,
    height: fields.height,
    bytesPerLine: strides.length > 1 ? strides : strides[0] || undefined,
    field: enumName(FIELDS, fields.field),
    colorspace: enumName(COLORSPACES, fields.colorspace),
    transferFunction: enumName<`${keyof typeof TRANSFER_FUNCTIONS}`>(TRANSFER_FUNCTIONS, fields.transfer),
    quantization: enumName(QUANTIZATIONS, fields.quantization),
    ...(knownFormat?.model === 'hsv'
      ? { hsvEncoding: enumName<'180' | '256'>(HSV_ENCODINGS, fields.encoding) }
      : { ycbcrEncoding: enumName<`${keyof typeof YCBCR_ENCODINGS}`>(YCBCR_ENCODINGS, fields.encoding) }),
    premultipliedAlpha: fields.flags & PREMUL_ALPHA ? true : undefined,
    pixelAspect: fields.aspectX && fields.aspectY ? fields.aspectX / fields.aspectY : undefined,
  };
  const totalSizeImage = sum(planes.map(({ sizeImage }) => sizeImage));
  // An unknown fourcc is rejected here in two cases. If it has no stride, its buffers have no rows and cannot be read
  // as a raw format. If its text matches a known name in another letter case, it must not be mistaken for that format.
  if (!knownFormat && (!strides[0] || findFormat(pixelFormat))) requireFormat(fields.fourcc);
  const { format, notes } = resolveFormat(declared, totalSizeImage);
  const { name, size } = measureFrame(format);
  checkFrameBytes(totalSizeImage, "The stream's sizeimage");
  // Drivers pad `sizeimage`, but never by this much. Without the limit, a few run-length codes could expand to hundreds
  // of megabytes.
  const maxSizeImage = 4 * size + 2 ** 24;
  if (totalSizeImage > maxSizeImage) {
    throw new SourceError(
      'too-large',
      `The stream's sizeimage is ${totalSizeImage}; the limit for ${name} is ${maxSizeImage}.`,
    );
  }
  const rowsPerLine = PAIRED_ROWS.test(pixelFormat) ? 2 : 1;
  // The coder works on 32-bit words, so it repeats lines only if their length is a multiple of 4 bytes.
  const lineBytesFor = (stride: number) => ((stride * rowsPerLine) % 4 ? 0 : stride * rowsPerLine);
  return {
    format,
    notes,
    resolveFormat,
    declared: { format, notes },
    planes: planes.map(({ sizeImage, stride }) => ({ sizeImage, lineBytes: lineBytesFor(stride) })),
  };
}

/** Skips unknown packets. Resolves to the id of the next known packet, or to `undefined` at the end of the stream. */
async function nextPacketId(reader: ByteReader, budget: { packets: number }): Promise<string | undefined> {
  while (budget.packets-- > 0) {
    const start = reader.position;
    const id = latin1(await reader.read(4));
    if (!id || id === END_ID) return undefined;
    if (id.length < 4) throw truncatedError("a packet's id", id.length, 4);
    if (id === FORMAT_ID || id === RLE_FRAME_ID || id === FWHT_FRAME_ID) return id;
    if (!/^[ -~]+$/.test(id)) throw malformed(`Byte ${start} should start a --stream-to-host packet, but it does not.`);
    const { size } = await readUint32Fields(reader, 'a packet', 'size');
    checkFrameBytes(size, `The unknown packet at byte ${start}`);
    await readExactly(reader, size, 'a packet', false);
  }
  throw malformed(`The stream has more than ${MAX_PACKETS_BETWEEN_FRAMES} packets in a row that are not frames.`);
}

/** Reads the stream's id, its version and its first format packet. */
export async function readHostHeader(
  reader: ByteReader,
  resolveFormat: FormatResolver = inferPacking,
): Promise<HostState> {
  if (latin1(await readExactly(reader, 4, "the stream's header")) !== HOST_MAGIC) {
    throw malformed('This is not a stream from v4l2-ctl --stream-to-host.');
  }
  const { version } = await readUint32Fields(reader, "the stream's header", 'version');
  if (version !== 1 && version !== 2) throw malformed(`The stream's version is ${version}; only 1 and 2 are known.`);
  const id = await nextPacketId(reader, { packets: MAX_PACKETS_BETWEEN_FRAMES });
  if (id === FORMAT_ID) return readFormatPacket(reader, resolveFormat);
  throw id
    ? malformed('The stream has a frame before its format.')
    : truncatedError('a format packet', 0, MIN_FORMAT_PACKET_BYTES);
}

/**
 * Reads a plane's header, which has its decoded length (`size`) and its length in the stream (`coded`). Only these two
 * are reliable, because v4l2-ctl overstates the sizes of a frame packet and of its headers.
 */
const readPlaneHeader = (reader: ByteReader) =>
  readUint32Fields(reader, "a frame's header", 'headerSize', 'size', 'coded');

type Field = FrameFormat['field'];

async function readRleFrame(
  reader: ByteReader,
  previousState: HostState,
  field: Field,
  keepData: boolean,
): Promise<Packet<HostState>> {
  // If the previous frame was FWHT, it may have changed the format, so the declared one is restored.
  const state = previousState.reference
    ? { ...previousState, ...previousState.declared, reference: undefined }
    : previousState;
  const planes: { fileOffset: number; bytes: Uint8Array; size: number; lineBytes: number; length: number }[] = [];
  for (const { sizeImage, lineBytes } of state.planes) {
    const { size, coded } = await readPlaneHeader(reader);
    // v4l2-ctl 1.16 sends every plane with the length of the first plane, so that length is accepted and then trimmed.
    if (size > sizeImage && size !== planes[0]?.size)
      throw malformed(`A plane claims ${size} bytes, more than the format's sizeimage, ${sizeImage}.`);
    if (coded > size)
      throw malformed(
        `A plane of ${size} bytes claims ${coded} when coded, but run-length coding never enlarges a plane.`,
      );
    const length = Math.min(size, sizeImage);
    planes.push({
      fileOffset: reader.position,
      bytes: await readExactly(reader, coded, 'a frame', keepData),
      size,
      lineBytes,
      length,
    });
  }

  const format = { ...state.format, field };
  const decodePlane = ({ fileOffset, bytes, size, lineBytes, length }: (typeof planes)[number]) =>
    bytes.length === size
      ? { fileOffset, bytes: bytes.subarray(0, length) }
      : { bytes: decodeRle(bytes, size, lineBytes).subarray(0, length) };
  const lengths = planes.map(({ length }) => length);
  return { state, lengths, decode: () => assembleFrame(format, planes.map(decodePlane)) };
}

/** Resolves to `undefined` for a predicted frame that cannot be decoded because its reference frame is missing. */
async function readFwhtFrame(
  reader: ByteReader,
  previousState: HostState,
  field: Field,
  keepData: boolean,
): Promise<Packet<HostState> | undefined> {
  const { declared, reference } = previousState;
  if (previousState.planes.length > 1)
    throw malformed(`An FWHT frame has one buffer, but the stream's format has ${previousState.planes.length}.`);
  // The plane's `size` is ignored, because v4l2-ctl codes the entire buffer however much of it the driver filled.
  const { coded } = await readPlaneHeader(reader);
  checkFrameBytes(coded, 'An FWHT frame');
  const header = await readFwhtHeader(reader, coded, declared.format);
  // If the header has no key frame flag, the data is needed even when skipping, to look for predicted blocks.
  const data = await readExactly(reader, header.length, 'a frame', keepData || header.isKey === undefined);

  const layoutKey = String([
    declared.format.pixelFormat,
    header.planes.map(({ blocksX, blocksY }) => [blocksX, blocksY]),
  ]);
  const isKey = header.isKey ?? !hasPredictedBlocks(header, data);
  let framesSinceKey = 0;
  if (!isKey) {
    if (reference?.layoutKey !== layoutKey) return undefined;
    framesSinceKey = reference.framesSinceKey + 1;
  }
  const { format, notes } = decodedFormat(declared.format, header);
  return {
    state: { ...previousState, format, notes: [...declared.notes, ...notes], reference: { layoutKey, framesSinceKey } },
    lengths: [measureFrame(format).size],
    framesSinceKey,
    decode(previous) {
      const planes = decodePlanes(header, data, framesSinceKey, previous?.planes);
      return { frame: frameFromPlanes({ ...format, field }, header, planes), lossy: true, planes };
    },
  };
}

/** Reads the next frame, and any format packets that precede it. */
export const readHostFrame: PacketParser<HostState> = async (reader, previousState, keepData = true) => {
  let state = previousState;
  let skipped = false;
  const budget = { packets: MAX_PACKETS_BETWEEN_FRAMES };
  for (let id = await nextPacketId(reader, budget); id; id = await nextPacketId(reader, budget)) {
    if (id === FORMAT_ID) {
      state = { ...(await readFormatPacket(reader, state.resolveFormat)), reference: state.reference };
      continue;
    }
    const header = await readUint32Fields(reader, "a frame's header", 'size', 'headerSize', 'field', 'flags');
    const field = enumName(FIELDS, header.field) ?? state.declared.format.field;
    const packet = await (id === RLE_FRAME_ID ? readRleFrame : readFwhtFrame)(reader, state, field, keepData);
    if (packet && skipped)
      packet.state = { ...packet.state, notes: [...(packet.state.notes ?? []), MISSING_REFERENCE_WARNING] };
    if (packet) return packet;
    state = { ...state, reference: undefined };
    skipped = true;
  }
  if (skipped) throw new SourceError('too-short', 'The stream ends in predicted frames whose key frame is missing.');
  return undefined;
};
