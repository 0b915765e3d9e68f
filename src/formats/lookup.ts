import { FrameError, show } from '../errors.js';
import type { Format, FormatInfo } from './format.js';
import { TABLE } from './table.js';

/** Every supported format. */
export const formats: readonly FormatInfo[] = Object.freeze(TABLE.map((format) => format.info));

const COMPRESSED =
  /^(M?JPE?G|[PJ]JPG|JPGL|MPEG|MPG[124]|H26[1345]|AVC1|M264|HEVC|VP[89]0?|AV(1|01|1F)|S26[45]|VP[89]F|S?FWHT?|XVID|VC1[GL]|DVSD)$/i;

/** Drops what may be left out: the macro's prefix and a fourcc's trailing spaces. */
const tidy = (name: string) => name.replace(/^V4L2_PIX_FMT_/i, '').replace(/ {1,3}(-BE)?$/i, '$1');

// V4L2's names come first, so that they win where names collide.
const NAMES = [
  ...TABLE.map((format) => [format.info.name, format] as const),
  ...TABLE.flatMap((format) => (format.info.fourcc ? [[tidy(format.info.fourcc), format] as const] : [])),
  ...TABLE.flatMap((format) => format.info.aliases.map((alias) => [alias, format] as const)),
];
const EXACT = new Map(NAMES.toReversed());

/** A fourcc number, signed or not, as `v4l2-ctl` prints it. */
export function fourccText(code: number): string {
  const text = String.fromCharCode(code & 255, (code >> 8) & 255, (code >> 16) & 255, (code >> 24) & 127);
  return code >> 31 ? `${text}-BE` : text;
}

function nameOf(value: unknown): string | undefined {
  if (typeof value === 'string') return tidy(value);
  const isCode = typeof value === 'number' && (value === value >>> 0 || value === (value | 0));
  return isCode ? tidy(fourccText(value)) : undefined;
}

function ignoringCase(name: string): Format[] {
  const lower = name.toLowerCase();
  return [...new Set(NAMES.filter(([known]) => known.toLowerCase() === lower).map(([, format]) => format))];
}

function lookUp(value: unknown): Format | undefined {
  const name = nameOf(value);
  if (name === undefined) return undefined;
  const exact = EXACT.get(name);
  // A number has no letter case to get wrong.
  if (exact || typeof value === 'number') return exact;
  const matches = ignoringCase(name);
  return matches.length === 1 ? matches[0] : undefined;
}

/**
 * Finds a format by V4L2 name, fourcc (text or number), or FFmpeg, GStreamer or Windows name. An exact match wins; then
 * letter case is ignored where that leaves one format. Where names collide, V4L2's meaning wins.
 */
export function findFormat(nameOrFourcc: string | number): FormatInfo | undefined {
  return lookUp(nameOrFourcc)?.info;
}

/** Letters to add, drop, change or swap to turn `a` into `b`. */
function editDistance(a: string, b: string): number {
  const width = b.length + 1;
  const costs: number[] = [];
  const cost = (i: number, j: number) => costs[i * width + j] ?? 0;
  for (let i = 0; i <= a.length; i++) {
    for (let j = 0; j <= b.length; j++) {
      if (i === 0 || j === 0) {
        costs.push(i + j);
        continue;
      }
      const change = cost(i - 1, j - 1) + (a[i - 1] === b[j - 1] ? 0 : 1);
      const swap = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1] ? cost(i - 2, j - 2) + 1 : change;
      costs.push(Math.min(change, swap, cost(i - 1, j) + 1, cost(i, j - 1) + 1));
    }
  }
  return cost(a.length, b.length);
}

function advice(name: string | undefined): string {
  if (!name) return "is not a format. Give a name such as 'NV12', or a fourcc.";
  if (COMPRESSED.test(name)) {
    return 'is compressed, and only raw formats can be drawn. Decode it first, or set the device to one such as YUYV.';
  }
  const alike = ignoringCase(name).map(({ info }) => `'${info.fourcc}' (${info.name})`);
  if (alike.length > 1) return `could be ${alike.join(' or ')}: letter case tells them apart.`;
  const typed = name.slice(0, 32).toLowerCase();
  const scored = NAMES.map(([known, { info }]) => ({
    known,
    info,
    distance: editDistance(typed, known.toLowerCase()),
  }));
  const { known, info } = scored.reduce((best, next) => (next.distance < best.distance ? next : best));
  return `is not a supported format. The nearest is '${known}'${known === info.name ? '' : ` (${info.name})`}.`;
}

/** The table's row for a frame's `pixelFormat`. */
export function requireFormat(pixelFormat: unknown): Format {
  const format = lookUp(pixelFormat);
  if (format) return format;
  const name = nameOf(pixelFormat);
  const spelled = typeof pixelFormat === 'number' && name && /^[ -~]+$/.test(name) ? ` ('${name}')` : '';
  throw new FrameError('unknown-format', `pixelFormat ${show(pixelFormat)}${spelled} ${advice(name)}`);
}
