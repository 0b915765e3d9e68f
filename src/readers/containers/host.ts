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
import { checkFrameBytes, SourceError } from '../errors.js';
import { decodedFormat, frameOf } from '../fwht/frame.js';
import { readFwhtHeader } from '../fwht/header.js';
import { decodePlanes, hasPredictedBlocks } from '../fwht/planes.js';
import { assembleFrame, measureFrame, type Packet, type PacketParser, type StreamState } from './container.js';
import { decodeRle } from './rle.js';

// What `v4l2-ctl --stream-to-host` sends. Ids are fourccs sent big-endian, so their letters are reversed.
export const HOST_MAGIC = '2L4V';
const FORMAT = 'vtmf';
const RLE_FRAME = 'vmrf';
const FWHT_FRAME = 'Vmrf';
const END = ' dne';

const PREMUL_ALPHA = 1;
/** With no bound on these, junk could keep a reader from ever giving a frame or an error. */
const MAX_PACKETS_BETWEEN_FRAMES = 256;
/** The Bayer formats whose rows are repeated in pairs. */
const PAIRED_ROWS = /^(S[BGR]{4}(8|10P?|12|16)|a[BGgR]A8|b[BGR]A8|BD10)$/;
const MOST_PLANES = 3;
const NO_KEY_FRAME = 'Frames that are predicted from one that is missing are left out, up to the next key frame.';

export interface HostState extends StreamState {
  /** For each memory plane: the most that it holds, and the length of a line to the run-length coder. */
  planes: { sizeImage: number; line: number }[];
  settle: FormatResolver;
  /** What the last format packet said. FWHT may send less. */
  stated: ResolvedFormat;
  /** After an FWHT frame: what one that is predicted from it must have in common with it, and its age. */
  last?: { shape: string; age: number };
}

const malformed = (message: string) => new SourceError('malformed', message);

/** A number that a later kernel may have added is taken as the default. */
const nameOf = <Name extends string>(names: Readonly<Record<Name, number>>, value: number) =>
  (Object.keys(names) as Name[]).find((name) => names[name] === value);

async function readFormat(reader: ByteReader, settle: FormatResolver): Promise<HostState> {
  const what = 'a format packet';
  // biome-ignore format: the packet's words, in order
  const words = await readUint32Fields(
    reader, what, 'size', 'headerSize', 'planes', 'fourcc', 'width', 'height', 'field',
    'colorspace', 'encoding', 'quantization', 'transfer', 'flags', 'aspectY', 'aspectX',
  );
  if (words.headerSize !== 48) throw malformed(`A format packet's header has 48 bytes; this says ${words.headerSize}.`);
  // A fourcc that is not ours is for `settle` to make something of.
  const known = findFormat(words.fourcc) && requireFormat(words.fourcc);
  const pixelFormat = known?.info.name ?? fourccText(words.fourcc);
  const count = known?.planes.length;
  if (count ? words.planes !== 1 && words.planes !== count : words.planes < 1 || words.planes > MOST_PLANES) {
    const has = count ? `it has ${count}` : `1 to ${MOST_PLANES} can be read`;
    throw malformed(`The stream says that ${pixelFormat} has ${words.planes} planes; ${has}.`);
  }
  const planes: Record<'sizeImage' | 'stride', number>[] = [];
  while (planes.length < words.planes) planes.push(await readUint32Fields(reader, what, 'size', 'sizeImage', 'stride'));
  const strides = planes.map(({ stride }) => stride);
  const stated: FrameFormat = {
    pixelFormat,
    width: words.width,
    height: words.height,
    bytesPerLine: strides.length > 1 ? strides : strides[0] || undefined,
    field: nameOf(FIELDS, words.field),
    colorspace: nameOf(COLORSPACES, words.colorspace),
    transferFunction: nameOf<`${keyof typeof TRANSFER_FUNCTIONS}`>(TRANSFER_FUNCTIONS, words.transfer),
    quantization: nameOf(QUANTIZATIONS, words.quantization),
    ...(known?.model === 'hsv'
      ? { hsvEncoding: nameOf<'180' | '256'>(HSV_ENCODINGS, words.encoding) }
      : { ycbcrEncoding: nameOf<`${keyof typeof YCBCR_ENCODINGS}`>(YCBCR_ENCODINGS, words.encoding) }),
    premultipliedAlpha: words.flags & PREMUL_ALPHA ? true : undefined,
    pixelAspect: words.aspectX && words.aspectY ? words.aspectX / words.aspectY : undefined,
  };
  const claimed = sum(planes.map(({ sizeImage }) => sizeImage));
  // With no stride it has no rows, whatever it is read as. And a number has no letter case to get wrong.
  if (!known && (!strides[0] || findFormat(pixelFormat))) requireFormat(words.fourcc);
  const { format, notes } = settle(stated, claimed);
  const { name, size } = measureFrame(format);
  checkFrameBytes(claimed, "The stream's sizeimage");
  // Drivers add slack, but not this much. Unchecked, a few run-length codes could claim hundreds of megabytes.
  const most = 4 * size + 2 ** 24;
  if (claimed > most) {
    throw new SourceError('too-large', `The stream's sizeimage is ${claimed}; the limit for ${name} is ${most}.`);
  }
  const rows = PAIRED_ROWS.test(pixelFormat) ? 2 : 1;
  return {
    format,
    notes,
    settle,
    stated: { format, notes },
    planes: planes.map(({ sizeImage, stride }) => ({ sizeImage, line: (stride * rows) % 4 ? 0 : stride * rows })),
  };
}

/** Passes over unknown packets, and resolves to the id of a known one, or to `undefined` at the end. */
async function nextId(reader: ByteReader, budget: { packets: number }): Promise<string | undefined> {
  while (budget.packets-- > 0) {
    const start = reader.position;
    const id = latin1(await reader.read(4));
    if (!id || id === END) return undefined;
    if (id.length < 4) throw truncatedError("a packet's id", id.length, 4);
    if (id === FORMAT || id === RLE_FRAME || id === FWHT_FRAME) return id;
    if (!/^[ -~]+$/.test(id)) throw malformed(`Byte ${start} should start a --stream-to-host packet, and does not.`);
    const { size } = await readUint32Fields(reader, 'a packet', 'size');
    checkFrameBytes(size, `The unknown packet at byte ${start}`);
    await readExactly(reader, size, 'a packet', false);
  }
  throw malformed(`The stream has more than ${MAX_PACKETS_BETWEEN_FRAMES} packets in a row that are not frames.`);
}

/** Reads a stream's id, its version and its first format. */
export async function readHostHeader(reader: ByteReader, settle: FormatResolver = inferPacking): Promise<HostState> {
  if (latin1(await readExactly(reader, 4, "the stream's header")) !== HOST_MAGIC) {
    throw malformed('This is not a stream from v4l2-ctl --stream-to-host.');
  }
  const { version } = await readUint32Fields(reader, "the stream's header", 'version');
  if (version !== 1 && version !== 2) throw malformed(`The stream's version is ${version}; only 1 and 2 are known.`);
  const id = await nextId(reader, { packets: MAX_PACKETS_BETWEEN_FRAMES });
  if (id === FORMAT) return readFormat(reader, settle);
  throw id ? malformed('The stream has a frame before its format.') : truncatedError('a format packet', 0, 72);
}

/** The sender overstates a frame packet's size and its headers', so only each plane's own two lengths count. */
const readLengths = (reader: ByteReader) => readUint32Fields(reader, "a frame's header", 'headerSize', 'size', 'coded');

type Field = FrameFormat['field'];

async function readRleFrame(
  reader: ByteReader,
  before: HostState,
  field: Field,
  keep: boolean,
): Promise<Packet<HostState>> {
  const state = before.last ? { ...before, ...before.stated, last: undefined } : before;
  const planes: { at: number; bytes: Uint8Array; size: number; line: number; length: number }[] = [];
  for (const { sizeImage, line } of state.planes) {
    const { size, coded } = await readLengths(reader);
    // v4l2-ctl 1.16 sends as many bytes of every plane as the first has.
    if (size > sizeImage && size !== planes[0]?.size)
      throw malformed(`A plane claims ${size} bytes, more than the format's sizeimage, ${sizeImage}.`);
    if (coded > size) throw malformed(`A plane of ${size} bytes claims ${coded} when coded, which is more.`);
    const length = Math.min(size, sizeImage);
    planes.push({ at: reader.position, bytes: await readExactly(reader, coded, 'a frame', keep), size, line, length });
  }

  const format = { ...state.format, field };
  const decodePlane = ({ at, bytes, size, line, length }: (typeof planes)[number]) =>
    bytes.length === size
      ? { at, bytes: bytes.subarray(0, length) }
      : { bytes: decodeRle(bytes, size, line).subarray(0, length) };
  const lengths = planes.map(({ length }) => length);
  return { state, lengths, decode: () => assembleFrame(format, planes.map(decodePlane)) };
}

/** Resolves to `undefined` for a frame that cannot be decoded, because the one that it is predicted from never came. */
async function readFwhtFrame(
  reader: ByteReader,
  before: HostState,
  field: Field,
  keep: boolean,
): Promise<Packet<HostState> | undefined> {
  const { stated, last } = before;
  if (before.planes.length > 1)
    throw malformed(`An FWHT frame has one buffer; its format has ${before.planes.length}.`);
  // The whole buffer is coded, however much of it the driver filled.
  const { coded } = await readLengths(reader);
  checkFrameBytes(coded, 'An FWHT frame');
  const header = await readFwhtHeader(reader, coded, stated.format);
  const code = await readExactly(reader, header.length, 'a frame', keep || header.isKey === undefined);

  const shape = String([stated.format.pixelFormat, header.planes.map(({ across, down }) => [across, down])]);
  const isKey = header.isKey ?? !hasPredictedBlocks(header, code);
  const age = isKey ? 0 : last?.shape === shape ? last.age + 1 : undefined;
  if (age === undefined) return undefined;
  const { format, notes } = decodedFormat(stated.format, header);
  return {
    state: { ...before, format, notes: [...stated.notes, ...notes], last: { shape, age } },
    lengths: [measureFrame(format).size],
    age,
    decode(previous) {
      const planes = decodePlanes(header, code, age, previous?.planes);
      return { frame: frameOf({ ...format, field }, header, planes), lossy: true, planes };
    },
  };
}

/** Reads the next frame, and any new format before it. */
export const readHostFrame: PacketParser<HostState> = async (reader, before, keep = true) => {
  let state = before;
  let skipped = false;
  const budget = { packets: MAX_PACKETS_BETWEEN_FRAMES };
  for (let id = await nextId(reader, budget); id; id = await nextId(reader, budget)) {
    if (id === FORMAT) {
      state = { ...(await readFormat(reader, state.settle)), last: state.last };
      continue;
    }
    const header = await readUint32Fields(reader, "a frame's header", 'size', 'headerSize', 'field', 'flags');
    const field = nameOf(FIELDS, header.field) ?? state.stated.format.field;
    const packet = await (id === RLE_FRAME ? readRleFrame : readFwhtFrame)(reader, state, field, keep);
    if (packet && skipped) packet.state = { ...packet.state, notes: [...(packet.state.notes ?? []), NO_KEY_FRAME] };
    if (packet) return packet;
    state = { ...state, last: undefined };
    skipped = true;
  }
  if (skipped) throw new SourceError('too-short', 'The stream ends in predicted frames whose key frame is missing.');
  return undefined;
};
