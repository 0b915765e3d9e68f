import { describeValue } from '../../errors.js';
import type { ChromaSiting, Field, FrameFormat } from '../../types.js';
import { latin1 } from '../../util/bytes.js';
import { type ByteReader, readExactly, truncatedError } from '../byte-reader.js';
import { SourceError } from '../errors.js';
import { assembleFrame, measureFrame, type PacketParser, type StreamState } from './container.js';

export const Y4M_MAGIC = 'YUV4MPEG2';

/** The longest header or FRAME line, in bytes. */
const MAX_LINE = 4096;

/** By the C tag. Unlike V4L2, Y4M puts 4:2:2 and 4:1:1 chroma on the left. */
export const LAYOUTS = new Map<string, readonly [pixelFormat: string, siting?: ChromaSiting]>([
  ['420jpeg', ['YUV420', 'center']],
  ['420', ['YUV420', 'center']],
  ['420mpeg2', ['YUV420', 'left']],
  ['420paldv', ['YUV420', 'top-left']],
  ['422', ['YUV422P', 'left']],
  ['411', ['YUV411P', 'left']],
  ['444', ['YUV444M']],
  ['444alpha', ['yuva444p']],
  ['mono', ['GREY']],
  ...[9, 10, 12, 14, 16].flatMap(
    (depth) =>
      [
        [`420p${depth}`, [`yuv420p${depth}le`]],
        [`422p${depth}`, [`yuv422p${depth}le`, 'left']],
        [`444p${depth}`, [`yuv444p${depth}le`]],
        [`mono${depth}`, [depth === 9 ? 'gray9le' : `Y${depth}`]],
      ] as const,
  ),
]);

const FIELD_ORDERS: Record<string, Field> = { t: 'interlaced_tb', b: 'interlaced_bt' };
/** Interlaced video keeps each field's chroma apart, unless a frame says that it is `p`rogressive. */
const interlacing = (field: Field | undefined, chroma = 'i') =>
  ({ field, interlacedChroma: field && chroma !== 'p' ? 'field' : undefined }) as const;

const RANGES = new Map<string | undefined, 'full' | 'limited'>([
  ['FULL', 'full'],
  ['LIMITED', 'limited'],
]);

export interface Y4mState extends StreamState {
  frameBytes: number;
}

const malformed = (message: string) => new SourceError('malformed', message);

/** The rest of a line, a byte at a time: a pipe may have nothing after it yet. */
async function readTags(reader: ByteReader, what: string): Promise<string[]> {
  for (let line = ''; line.length < MAX_LINE; ) {
    const next = latin1(await reader.read(1));
    if (next === '\n') return line.trim().split(/\s+/);
    if (!next) throw new SourceError('too-short', `The data is cut off in ${what}.`);
    line += next;
  }
  throw malformed(`There is no end to ${what} within ${MAX_LINE} bytes.`);
}

const tagValue = (tags: string[], name: string) => tags.findLast((tag) => tag.startsWith(name))?.slice(name.length);

function side(tags: string[], name: string, meaning: string): number {
  const text = tagValue(tags, name);
  if (text !== undefined && /^\d+$/.test(text)) return Number(text);
  const got = text === undefined ? 'it has none' : `got ${describeValue(name + text)}`;
  throw malformed(`The Y4M header must give the ${meaning} as ${name} and a whole number; ${got}.`);
}

/** 0:0 means unknown. So does nonsense, since the picture does not depend on it. */
function ratio(text: string | undefined): number | undefined {
  const [, above, below] = text?.match(/^(\d{1,10}):(\d{1,10})$/) ?? [];
  const value = Number(above) / Number(below);
  return value > 0 && Number.isFinite(value) ? value : undefined;
}

/** Reads the first line of a YUV4MPEG2 stream. `packing` is what the user says of its samples. */
export async function readY4mHeader(reader: ByteReader, packing?: FrameFormat['packing']): Promise<Y4mState> {
  const magic = latin1(await readExactly(reader, Y4M_MAGIC.length, 'the Y4M header'));
  if (magic !== Y4M_MAGIC) throw malformed(`A Y4M stream starts with ${Y4M_MAGIC}, and this does not.`);
  const tags = await readTags(reader, 'the Y4M header');
  const width = side(tags, 'W', 'width');
  const height = side(tags, 'H', 'height');
  const layout = tagValue(tags, 'C') ?? tagValue(tags, 'XYSCSS=') ?? '420jpeg';
  const [pixelFormat, chromaSiting] = LAYOUTS.get(layout.toLowerCase()) ?? [];
  if (!pixelFormat) {
    throw malformed(
      `The Y4M header's layout ${describeValue(`C${layout}`)} is none of ${[...LAYOUTS.keys()].join(', ')}.`,
    );
  }
  const format: FrameFormat = {
    pixelFormat,
    width,
    height,
    chromaSiting,
    quantization: RANGES.get(tagValue(tags, 'XCOLORRANGE=')?.toUpperCase()),
    pixelAspect: ratio(tagValue(tags, 'A')),
    ...interlacing(FIELD_ORDERS[tagValue(tags, 'I')?.[0] ?? '']),
  };
  const { planes, size } = measureFrame(format);
  // Rows start where Y4M puts them, though a bit stream fills less of each.
  if (packing === 'bitstream') format.bytesPerLine = planes[0]?.bytesPerLine;
  return { format, frameRate: ratio(tagValue(tags, 'F')), frameBytes: size };
}

export const readY4mFrame: PacketParser<Y4mState> = async (reader, state, keep = true) => {
  const start = reader.position;
  const marker = latin1(await reader.read(5));
  if (!marker) return undefined;
  if (!'FRAME'.startsWith(marker)) {
    throw malformed(
      `Byte ${start} should start a FRAME line: the Y4M header's size or layout is wrong, or data is lost.`,
    );
  }
  if (marker.length < 5) throw truncatedError('a FRAME line', marker.length, 6);
  // In a mixed stream: which field is first, whether the fields are of different moments, and how chroma was subsampled.
  const [order = '', sampling, chroma] = tagValue(await readTags(reader, 'a FRAME line'), 'I') ?? '';
  const field = sampling === 'p' ? undefined : FIELD_ORDERS[order.toLowerCase()];
  const at = reader.position;
  const bytes = await readExactly(reader, state.frameBytes, 'a frame', keep);
  const format = order ? { ...state.format, ...interlacing(field, chroma) } : state.format;
  return { state, lengths: [state.frameBytes], decode: () => assembleFrame(format, [{ bytes, at }]) };
};
