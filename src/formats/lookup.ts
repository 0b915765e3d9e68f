// Resolves a `pixelFormat` value, which is a name or a fourcc, to a row of the format table.

import { describeValue, FrameError } from '../errors.js';
import type { FrameFormat } from '../types.js';
import { foreignMeanings } from './foreign-names.js';
import type { Format, FormatInfo } from './format.js';
import { meaningsOf, unanimousMeaning } from './name-meanings.js';
import { FORMAT_TABLE } from './table.js';
import { findExactName, normalizeFormatName } from './table-names.js';
import { explainUnknownName } from './unknown-names.js';

/** The list of all supported pixel formats. The list and its entries are frozen. */
export const formats: readonly FormatInfo[] = Object.freeze(FORMAT_TABLE.map((format) => format.info));

/** Converts a signed or unsigned fourcc number to text as `v4l2-ctl` prints it. Bit 31 is V4L2's big-endian flag. */
export function fourccText(code: number): string {
  const text = String.fromCharCode(code & 255, (code >> 8) & 255, (code >> 16) & 255, (code >> 24) & 127);
  return code >> 31 ? `${text}-BE` : text;
}

/** The inverse of {@link fourccText}. A short fourcc is padded with spaces. */
function fourccNumber(text: string): number {
  const [letters = '', bigEndian] = text.split('-');
  const code = [...letters.padEnd(4)].reduceRight((sum, letter) => 256 * sum + letter.charCodeAt(0), 0);
  return bigEndian ? code + 2 ** 31 : code;
}

/** Returns a `pixelFormat` value as text, or `undefined` if it is neither a string nor a 32-bit integer. */
function nameOf(value: unknown): string | undefined {
  if (typeof value === 'string') return value;
  const isFourcc = typeof value === 'number' && (value === value >>> 0 || value === (value | 0));
  return isFourcc ? normalizeFormatName(fourccText(value)) : undefined;
}

function lookUp(value: unknown): Format | undefined {
  const name = nameOf(value);
  if (name === undefined) return undefined;
  const exact = findExactName(name);
  // A number is always a V4L2 fourcc, so it must match exactly.
  if (exact || typeof value === 'number') return exact;
  const meaning = unanimousMeaning(meaningsOf(name));
  // A name whose requirement cannot be applied automatically (`android:YV12`) is rejected, or it would be drawn wrong.
  return meaning?.requirement && !meaning.requirement.settings ? undefined : meaning?.format;
}

/**
 * Returns the settings that a format name implies, such as full range for `yuvj420p`. Settings on the frame itself
 * take precedence over these.
 */
export const settingsImpliedByName = (pixelFormat: unknown): Partial<FrameFormat> =>
  (typeof pixelFormat === 'string' && unanimousMeaning(meaningsOf(pixelFormat))?.requirement?.settings) || {};

/**
 * Finds a format by its V4L2 name, by its fourcc (as text or as a number), or by the name that another project uses.
 *
 * A prefix selects one project's names: `v4l2:`, `libcamera:` or `drm:`, `ffmpeg:`, `gst:`, `ros:`, `genicam:`,
 * `webcodecs:` or `android:`. Without a prefix, V4L2's meaning takes precedence. An exact match is tried first, and
 * then letter case is ignored if that leaves only one format.
 *
 * Some names imply a setting as well as a layout. For example, `yuvj420p` is full-range YUV420. This function returns
 * only the layout, so use the original name as a frame's `pixelFormat` to keep the setting.
 *
 * @returns The format, or `undefined` if the name is unknown, unsupported or ambiguous (as `RGB888` is).
 *
 * @example
 * findFormat('I420')?.name; // 'YUV420'
 */
export function findFormat(nameOrFourcc: string | number): FormatInfo | undefined {
  return lookUp(nameOrFourcc)?.info;
}

/**
 * Returns the `pixelFormat` for a fourcc that a driver reported as text. Unlike a name that a person types, such a
 * fourcc is case-sensitive. If it would match a format only in another case, the result is its number, which matches
 * none.
 */
export function pixelFormatOfFourcc(fourcc: string): string | number {
  const format = findFormat(fourcc);
  if (!format) return fourcc;
  const isExact = findExactName(fourcc) || foreignMeanings(fourcc).some(({ name }) => name === fourcc);
  return isExact ? format.name : fourccNumber(fourcc);
}

/** Returns the format that a frame's `pixelFormat` names, or throws a `FrameError` that explains why there is none. */
export function requireFormat(pixelFormat: unknown): Format {
  const format = lookUp(pixelFormat);
  if (format) return format;
  const name = nameOf(pixelFormat);
  const fourccNote = typeof pixelFormat === 'number' && name && /^[ -~]+$/.test(name) ? ` ('${name}')` : '';
  throw new FrameError(
    'unknown-format',
    `pixelFormat ${describeValue(pixelFormat)}${fourccNote} ${explainUnknownName(name)}`,
  );
}
