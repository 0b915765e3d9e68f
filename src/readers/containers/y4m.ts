// Reads Y4M (YUV4MPEG2). The file starts with a line of tags that declares the format, and each frame is a `FRAME` line
// followed by its planes.

import { YCBCR_MATRICES } from '../../color/codes.js';
import { describeValue } from '../../errors.js';
import { requireFormat } from '../../formats/lookup.js';
import type { ChromaSiting, Field, FrameFormat, YcbcrEncoding } from '../../types.js';
import { latin1 } from '../../util/bytes.js';
import { type ByteReader, readExactly, truncatedError } from '../byte-reader.js';
import { malformed, SourceError } from '../errors.js';
import { assembleFrame, measureFrame, type PacketParser, type StreamState } from './container.js';

export const Y4M_MAGIC = 'YUV4MPEG2';

/** Y4M has no standard tag for the YCbCr matrix. This one is our own, and other readers ignore it. */
export const MATRIX_TAG = 'XYCBCR=';

/** Returns the matrix of untagged video. Like GStreamer, it takes anything taller than PAL for HD. */
export const assumedMatrix = (height: number) => (height > 576 ? '709' : '601');

const FRAME_LINE = 'FRAME\n';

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

/** Reads the rest of a line. It reads one byte at a time, because on a pipe a longer read could block. */
async function readLine(reader: ByteReader, description: string): Promise<string> {
  for (let line = ''; line.length < MAX_LINE_BYTES; ) {
    const next = latin1(await reader.read(1));
    if (next === '\n') return line;
    if (!next) throw new SourceError('too-short', `The data is cut off in ${description}.`);
    line += next;
  }
  throw malformed(`No line break ends ${description} within ${MAX_LINE_BYTES} bytes.`);
}

const tagsOf = (line: string) => line.trim().split(/\s+/);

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

/** An assumed matrix is given as a colorspace, so that the user can override it with either setting. */
function matrixSettings(tags: string[], height: number): Partial<FrameFormat> {
  const tagged = tagValue(tags, MATRIX_TAG);
  if (tagged && Object.hasOwn(YCBCR_MATRICES, tagged)) return { ycbcrEncoding: tagged as YcbcrEncoding };
  return assumedMatrix(height) === '709' ? { colorspace: 'rec709' } : {};
}

/** Reads the first line of a Y4M stream. `packing` is the user's override of how the samples are stored. */
export async function readY4mHeader(reader: ByteReader, packing?: FrameFormat['packing']): Promise<Y4mState> {
  const magic = latin1(await readExactly(reader, Y4M_MAGIC.length, 'the Y4M header'));
  if (magic !== Y4M_MAGIC) throw malformed(`A Y4M stream starts with ${Y4M_MAGIC}, but this data does not.`);
  const tags = tagsOf(await readLine(reader, 'the Y4M header'));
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
    ...(requireFormat(pixelFormat).model === 'yuv' && matrixSettings(tags, height)),
    quantization: COLOR_RANGES.get(tagValue(tags, 'XCOLORRANGE=')?.toUpperCase()),
    pixelAspect: parseRatio(tagValue(tags, 'A')),
    ...interlacing(FIELD_ORDERS[tagValue(tags, 'I')?.[0] ?? '']),
  };
  const { planes, size } = measureFrame(format);
  // A bit stream fills only part of each row, but the rows keep the stride that Y4M gives them.
  if (packing === 'bitstream') format.bytesPerLine = planes[0]?.bytesPerLine;
  return { format, frameRate: parseRatio(tagValue(tags, 'F')), frameBytes: size };
}

/**
 * Reads a FRAME line, or returns `undefined` at the end of the data. A line with one wrong byte is accepted with a
 * `note`, because the frame after it is still in its place.
 */
async function readFrameLine(reader: ByteReader, frameBytes: number) {
  const start = reader.position;
  const marker = latin1(await reader.read(FRAME_LINE.length));
  if (!marker) return undefined;
  if (marker === FRAME_LINE) return { tags: [] };
  if (FRAME_LINE.startsWith(marker)) throw truncatedError('a FRAME line', marker.length, FRAME_LINE.length);
  if (/^FRAME[ \t\r]/.test(marker)) {
    const line = await readLine(reader, 'a FRAME line');
    // A line that has lost its line break runs through the pixels, up to the end of the next FRAME line.
    if (!line.includes('FRAME', frameBytes)) return { tags: tagsOf(line) };
    throw malformed(`The FRAME line at byte ${start} has no line break.`);
  }
  if ([...FRAME_LINE].filter((character, i) => character !== marker[i]).length === 1)
    return { tags: [], note: `The FRAME line at byte ${start} is damaged, so its frame may be damaged too.` };
  throw malformed(
    `Byte ${start} should start a FRAME line: the Y4M header's size or layout is wrong, or data is lost.`,
  );
}

export const readY4mFrame: PacketParser<Y4mState> = async (reader, previous, keepData = true) => {
  const line = await readFrameLine(reader, previous.frameBytes);
  if (!line) return undefined;
  const state = line.note ? { ...previous, notes: [line.note] } : previous;
  // In a mixed-mode stream, each frame has an `I` tag of three letters: the field order, the temporal sampling (`p` if
  // both fields were captured at the same instant), and the chroma subsampling (`p` if it is over the whole frame).
  const [order = '', sampling, chroma] = tagValue(line.tags, 'I') ?? '';
  const field = sampling === 'p' ? undefined : FIELD_ORDERS[order.toLowerCase()];
  const fileOffset = reader.position;
  const bytes = await readExactly(reader, state.frameBytes, 'a frame', keepData);
  const format = order ? { ...state.format, ...interlacing(field, chroma) } : state.format;
  return { state, lengths: [state.frameBytes], decode: () => assembleFrame(format, [{ bytes, fileOffset }]) };
};
