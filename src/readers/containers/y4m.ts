// Reads Y4M (YUV4MPEG2). The file starts with a line of tags that declares the format, and each frame is a `FRAME` line
// followed by its planes.

import { describeValue } from '../../errors.js';
import type { ChromaSiting, Field, FrameFormat } from '../../types.js';
import { latin1 } from '../../util/bytes.js';
import { type ByteReader, readExactly, truncatedError } from '../byte-reader.js';
import { SourceError } from '../errors.js';
import { assembleFrame, measureFrame, type PacketParser, type StreamState } from './container.js';

export const Y4M_MAGIC = 'YUV4MPEG2';

/** The longest header or FRAME line, in bytes. */
const MAX_LINE_BYTES = 4096;

/** Maps each value of the `C` tag to a format. Unlike V4L2, Y4M sites 4:2:2 and 4:1:1 chroma on the left. */
export const Y4M_LAYOUTS = new Map<string, readonly [pixelFormat: string, siting?: ChromaSiting]>([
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
/** In interlaced Y4M, each field's chroma is subsampled separately, unless a frame marks it as progressive (`p`). */
const interlacing = (field: Field | undefined, chroma = 'i') =>
  ({ field, interlacedChroma: field && chroma !== 'p' ? 'field' : undefined }) as const;

const COLOR_RANGES = new Map<string | undefined, 'full' | 'limited'>([
  ['FULL', 'full'],
  ['LIMITED', 'limited'],
]);

export interface Y4mState extends StreamState {
  frameBytes: number;
}

const malformed = (message: string) => new SourceError('malformed', message);

/** Reads the rest of a line as tags. It reads one byte at a time, because on a pipe a longer read could block. */
async function readTags(reader: ByteReader, description: string): Promise<string[]> {
  for (let line = ''; line.length < MAX_LINE_BYTES; ) {
    const next = latin1(await reader.read(1));
    if (next === '\n') return line.trim().split(/\s+/);
    if (!next) throw new SourceError('too-short', `The data is cut off in ${description}.`);
    line += next;
  }
  throw malformed(`No line break ends ${description} within ${MAX_LINE_BYTES} bytes.`);
}

const tagValue = (tags: string[], name: string) => tags.findLast((tag) => tag.startsWith(name))?.slice(name.length);

function parseDimension(tags: string[], name: string, meaning: string): number {
  const text = tagValue(tags, name);
  if (text !== undefined && /^\d+$/.test(text)) return Number(text);
  const got = text === undefined ? 'it has none' : `got ${describeValue(name + text)}`;
  throw malformed(`The Y4M header must give the ${meaning} as ${name} and a whole number; ${got}.`);
}

/**
 * Parses `n:d`. Y4M uses `0:0` for unknown. Invalid text also counts as unknown, because the pixels do not depend on
 * it.
 */
function parseRatio(text: string | undefined): number | undefined {
  const [, numerator, denominator] = text?.match(/^(\d{1,10}):(\d{1,10})$/) ?? [];
  const value = Number(numerator) / Number(denominator);
  return value > 0 && Number.isFinite(value) ? value : undefined;
}

/** Reads the first line of a Y4M stream. `packing` is the user's override of how the samples are stored. */
export async function readY4mHeader(reader: ByteReader, packing?: FrameFormat['packing']): Promise<Y4mState> {
  const magic = latin1(await readExactly(reader, Y4M_MAGIC.length, 'the Y4M header'));
  if (magic !== Y4M_MAGIC) throw malformed(`A Y4M stream starts with ${Y4M_MAGIC}, but this data does not.`);
  const tags = await readTags(reader, 'the Y4M header');
  const width = parseDimension(tags, 'W', 'width');
  const height = parseDimension(tags, 'H', 'height');
  const layout = tagValue(tags, 'C') ?? tagValue(tags, 'XYSCSS=') ?? '420jpeg';
  const [pixelFormat, chromaSiting] = Y4M_LAYOUTS.get(layout.toLowerCase()) ?? [];
  if (!pixelFormat) {
    throw malformed(
      `The Y4M header's layout ${describeValue(`C${layout}`)} is none of ${[...Y4M_LAYOUTS.keys()].join(', ')}.`,
    );
  }
  const format: FrameFormat = {
    pixelFormat,
    width,
    height,
    chromaSiting,
    quantization: COLOR_RANGES.get(tagValue(tags, 'XCOLORRANGE=')?.toUpperCase()),
    pixelAspect: parseRatio(tagValue(tags, 'A')),
    ...interlacing(FIELD_ORDERS[tagValue(tags, 'I')?.[0] ?? '']),
  };
  const { planes, size } = measureFrame(format);
  // A bit stream fills only part of each row, but the rows keep the stride that Y4M gives them.
  if (packing === 'bitstream') format.bytesPerLine = planes[0]?.bytesPerLine;
  return { format, frameRate: parseRatio(tagValue(tags, 'F')), frameBytes: size };
}

export const readY4mFrame: PacketParser<Y4mState> = async (reader, state, keepData = true) => {
  const start = reader.position;
  const marker = latin1(await reader.read(5));
  if (!marker) return undefined;
  if (!'FRAME'.startsWith(marker)) {
    throw malformed(
      `Byte ${start} should start a FRAME line: the Y4M header's size or layout is wrong, or data is lost.`,
    );
  }
  if (marker.length < 5) throw truncatedError('a FRAME line', marker.length, 6);
  // In a mixed-mode stream, each frame has an `I` tag of three letters: the field order, the temporal sampling (`p` if
  // both fields were captured at the same instant), and the chroma subsampling (`p` if it is over the whole frame).
  const [order = '', sampling, chroma] = tagValue(await readTags(reader, 'a FRAME line'), 'I') ?? '';
  const field = sampling === 'p' ? undefined : FIELD_ORDERS[order.toLowerCase()];
  const fileOffset = reader.position;
  const bytes = await readExactly(reader, state.frameBytes, 'a frame', keepData);
  const format = order ? { ...state.format, ...interlacing(field, chroma) } : state.format;
  return { state, lengths: [state.frameBytes], decode: () => assembleFrame(format, [{ bytes, fileOffset }]) };
};
