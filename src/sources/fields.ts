import { type FrameErrorCode, mustBe } from '../errors.js';
import { FIELDS } from '../plan/settings.js';
import type { Backend, FrameFormat, PictureOptions } from '../types.js';
import type { Hints } from './hints.js';

/** Every frame field and option that can be written as text: in an attribute, a flag or a link. */
export interface Fields extends Partial<FrameFormat>, PictureOptions {
  backend?: Backend | 'auto';
}

export type FieldKey = keyof Fields;

/** What is said of a file rather than of a frame, and is written in the same ways. */
export interface FileFields extends Pick<Hints, 'skip' | 'sizeImage' | 'frameRate'> {
  /** Which frame to show, from 0. */
  frameIndex?: number;
}

export type TextKey = FieldKey | keyof FileFields;

/** A codec reads text into the right shape. Whether the value is allowed is for the frame's own check to say. */
interface Codec {
  /** What the text looks like, for messages and help. */
  syntax: string;
  /** `undefined` if the text has another shape. */
  parse(text: string): unknown;
  /** For a value that is a list of named parts: their order. */
  parts?: readonly string[];
}

const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$|^0x[\da-f]+$/i;
const toNumber = (text: string) => (NUMBER.test(text.trim()) ? Number(text) : undefined);

function toNumbers(text: string, count?: number): number[] | undefined {
  const numbers = text.split(',').map(toNumber);
  return numbers.every((each) => each !== undefined) && numbers.length === (count ?? numbers.length)
    ? numbers
    : undefined;
}

const word: Codec = { syntax: 'a name', parse: (text) => text.toLowerCase() };
const number: Codec = { syntax: 'a number', parse: toNumber };
const list: Codec = { syntax: 'numbers with commas between', parse: toNumbers };

const record = (...parts: string[]): Codec => ({
  syntax: parts.join(','),
  parts,
  parse(text) {
    const numbers = toNumbers(text, parts.length);
    return numbers && Object.fromEntries(parts.map((part, i) => [part, numbers[i]]));
  },
});

/** A few names are themselves numbers. */
const v4l2Enum: Codec = {
  syntax: "a name or V4L2's number",
  parse: (text) => (/^\d+$/.test(text) && !/^(601|709|180|256)$/.test(text) ? Number(text) : text.toLowerCase()),
};

const ratio: Codec = {
  syntax: 'a number, or width:height',
  parse(text) {
    const [width, height] = toNumbers(text.replace(/[:/]/, ','), 2) ?? [toNumber(text), 1];
    return width === undefined || height === undefined ? undefined : width / height;
  },
};

const BOOLEANS = new Map([
  ['', true],
  ['true', true],
  ['premultiplied-alpha', true],
  ['false', false],
]);

const FRAME_CODECS: Record<FieldKey, readonly [Codec, FrameErrorCode?]> = {
  // No name is all digits, so those are a fourcc's number.
  pixelFormat: [
    { syntax: 'a name or fourcc', parse: (text) => (/^(\d+|0x[\da-f]+)$/i.test(text) ? Number(text) : text) },
  ],
  width: [number, 'bad-size'],
  height: [number, 'bad-size'],
  bytesPerLine: [list, 'bad-stride'],
  offsets: [list, 'bad-stride'],
  crop: [record('x', 'y', 'width', 'height'), 'bad-crop'],
  chromaSiting: [word],
  colorspace: [v4l2Enum],
  transferFunction: [v4l2Enum],
  ycbcrEncoding: [v4l2Enum],
  quantization: [v4l2Enum],
  hsvEncoding: [v4l2Enum],
  field: [v4l2Enum],
  premultipliedAlpha: [{ syntax: 'true or false', parse: (text) => BOOLEANS.get(text.toLowerCase()) }],
  pixelAspect: [ratio],
  backend: [word],
  alpha: [word],
  chromaFilter: [word],
  colorManagement: [word],
  deinterlace: [word],
  demosaic: [word],
  levels: [record('black', 'white')],
  whiteBalance: [{ syntax: 'red,green,blue', parse: (text) => toNumbers(text, 3) }],
};

const CODECS: Record<TextKey, readonly [Codec, FrameErrorCode?]> = {
  ...FRAME_CODECS,
  skip: [number],
  sizeImage: [list],
  frameRate: [{ ...ratio, syntax: 'a number, or frames/seconds' }],
  frameIndex: [number],
};

export const FIELD_KEYS = Object.keys(FRAME_CODECS) as FieldKey[];

/** The fields that say where the bytes are, as opposed to what they mean. */
export const LAYOUT_KEYS = ['pixelFormat', 'width', 'height', 'bytesPerLine', 'offsets'] as const;

/** A field's name as an attribute: kebab case, with `frame-` before the size. */
export function fieldName(key: TextKey): string {
  return key === 'width' || key === 'height'
    ? `frame-${key}`
    : key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
}

/** Empty text leaves a field out, except that it turns a flag on, as in HTML. `label` names the field in an error. */
export function parseField<Key extends TextKey>(
  key: Key,
  text: string,
  label = fieldName(key),
): (Fields & FileFields)[Key] {
  const [codec, code = 'bad-option'] = CODECS[key];
  if (text.trim() === '' && key !== 'premultipliedAlpha') return undefined;
  const value = codec.parse(text.trim());
  if (value === undefined) throw mustBe(code, label, codec.syntax, text);
  return value as (Fields & FileFields)[Key];
}

export function printField(key: TextKey, value: unknown): string {
  const { parts } = CODECS[key][0];
  if (!parts || typeof value !== 'object' || value === null) return String(value);
  return parts.map((part) => (value as Record<string, unknown>)[part]).join();
}

/** Reads every field that `textOf` has text for. */
export function parseFields(textOf: (name: string) => string | null | undefined): Fields {
  const entries = FIELD_KEYS.map((key) => {
    const text = textOf(fieldName(key));
    return [key, typeof text === 'string' ? parseField(key, text) : undefined];
  });
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
}

/** A frame as the user wants it read: `fields` override what it says of itself, except where its bytes are. */
export function applyFields<T extends FrameFormat>(frame: T, fields: Fields): T & Fields {
  const layout = Object.fromEntries(LAYOUT_KEYS.map((key) => [key, frame[key]]));
  // 'alternate' only says that each buffer is one field or the other.
  const alternates = fields.field === 'alternate' || fields.field === FIELDS.alternate;
  const known = alternates && (frame.field === 'top' || frame.field === 'bottom');
  return { ...frame, ...fields, ...layout, ...(known && { field: frame.field }) };
}
