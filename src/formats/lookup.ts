import { describeValue, FrameError } from '../errors.js';
import type { FrameFormat } from '../types.js';
import { adviceOn } from './advice.js';
import type { Format, FormatInfo } from './format.js';
import { meaningsOf, unanimousMeaning } from './meanings.js';
import { exactlyNamed, normalizeFormatName } from './own-names.js';
import { FORMAT_TABLE } from './table.js';

/** Every supported format. */
export const formats: readonly FormatInfo[] = Object.freeze(FORMAT_TABLE.map((format) => format.info));

/** A fourcc number, signed or not, as `v4l2-ctl` prints it. */
export function fourccText(code: number): string {
  const text = String.fromCharCode(code & 255, (code >> 8) & 255, (code >> 16) & 255, (code >> 24) & 127);
  return code >> 31 ? `${text}-BE` : text;
}

function nameOf(value: unknown): string | undefined {
  if (typeof value === 'string') return value;
  const isCode = typeof value === 'number' && (value === value >>> 0 || value === (value | 0));
  return isCode ? normalizeFormatName(fourccText(value)) : undefined;
}

function lookUp(value: unknown): Format | undefined {
  const name = nameOf(value);
  if (name === undefined) return undefined;
  const exact = exactlyNamed(name);
  // A number is V4L2's, and has no letter case to get wrong.
  if (exact || typeof value === 'number') return exact;
  const meaning = unanimousMeaning(meaningsOf(name));
  // The format alone would draw such a frame wrong.
  return meaning?.need && !meaning.need.settings ? undefined : meaning?.format;
}

/** What a format's name says besides its layout, as `yuvj420p` does of the range. The frame's own settings win over it. */
export const settingsImpliedByName = (pixelFormat: unknown): Partial<FrameFormat> =>
  (typeof pixelFormat === 'string' && unanimousMeaning(meaningsOf(pixelFormat))?.need?.settings) || {};

/**
 * Finds a format by V4L2 name, fourcc (text or number), or another's name for it. A prefix says whose the name is: `v4l2:`,
 * `libcamera:` or `drm:`, `ffmpeg:`, `gst:`, `ros:`, `genicam:`, `webcodecs:` or `android:`. Without one, V4L2's meaning wins.
 * An exact match wins; then letter case is ignored where that leaves one format. A name that has two meanings (`RGB888`)
 * finds nothing. One that says more than a layout (`yuvj420p`) finds the layout: give a frame the name itself to keep the rest.
 */
export function findFormat(nameOrFourcc: string | number): FormatInfo | undefined {
  return lookUp(nameOrFourcc)?.info;
}

/** The table's row for a frame's `pixelFormat`. */
export function requireFormat(pixelFormat: unknown): Format {
  const format = lookUp(pixelFormat);
  if (format) return format;
  const name = nameOf(pixelFormat);
  const spelled = typeof pixelFormat === 'number' && name && /^[ -~]+$/.test(name) ? ` ('${name}')` : '';
  throw new FrameError('unknown-format', `pixelFormat ${describeValue(pixelFormat)}${spelled} ${adviceOn(name)}`);
}
