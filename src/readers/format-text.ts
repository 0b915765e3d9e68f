import { describeValue } from '../errors.js';
import { findFormat } from '../formats/lookup.js';
import type { Size } from '../geometry.js';
import { SourceError } from './errors.js';
import type { Hints } from './hints.js';
import { normalizeText } from './text.js';

/** `v4l2-ctl --all` prints some 15 kB. */
export const MAX_TEXT_BYTES = 2 ** 20;

// What v4l2-ctl prints for each value, in lower case with letters and digits only. Versions differ in a few.
// biome-ignore format: a table
const NAMES = {
  field: {
    none: 'none', top: 'top', bottom: 'bottom', interlaced: 'interlaced', alternating: 'alternate',
    sequentialtopbottom: 'seq_tb', sequentialbottomtop: 'seq_bt',
    interlacedtopbottom: 'interlaced_tb', interlacedbottomtop: 'interlaced_bt',
  },
  colorspace: {
    smpte170m: 'smpte170m', smpte240m: 'smpte240m', rec709: 'rec709', brokenbt878: 'bt878', jpeg: 'jpeg',
    '470systemm': '470_system_m', '470systembg': '470_system_bg', srgb: 'srgb', oprgb: 'oprgb', adobergb: 'oprgb',
    bt2020: 'bt2020', raw: 'raw', dcip3: 'dci_p3',
  },
  transfer: {
    rec709: '709', srgb: 'srgb', oprgb: 'oprgb', adobergb: 'oprgb', smpte240m: 'smpte240m', none: 'none',
    dcip3: 'dci_p3', smpte2084: 'smpte2084',
  },
  encoding: {
    itur601: '601', rec709: '709', xvycc601: 'xv601', xvycc709: 'xv709', sycc: 'sycc', bt2020: 'bt2020',
    bt2020constantluminance: 'bt2020_const_lum', smpte240m: 'smpte240m', hsvwithhue0179: '180', hsvwithhue0255: '256',
  },
  quantization: { fullrange: 'full', limitedrange: 'limited' },
} as const;

/** The start of any part of `--all` that repeats a format's labels with another meaning. */
const HEADING = /(?=\bFormat (?:Video|VBI|Sliced|SDR|Meta)|\bFramebuffer Format|\bSelection\b|\bDriver Info)/i;
const LABEL =
  /\b(Width ?\/ ?Height|Pixel Format|Field|Number of planes|Flags|Colorspace|Transfer Function|YCbCr(?:\/HSV)? Encoding|Quantization|Plane \d|Bytes per Line|Size Image) ?:/i;

const badText = (message: string) => new SourceError('bad-text', message);
const squeeze = (text: string) => text.toLowerCase().replace(/[^a-z\d]/g, '');

/** Each label's values. A value ends at the next label too, since a paste may have lost its line breaks. */
function entriesOf(block: string): (label: string) => string[] {
  const parts = block.split(LABEL);
  const entries = parts.flatMap((label, i) =>
    i % 2 ? [{ label: squeeze(label).replace('hsv', ''), value: parts[i + 1]?.split('\n', 1)[0]?.trim() ?? '' }] : [],
  );
  return (label) => entries.filter((entry) => entry.label === squeeze(label)).map(({ value }) => value);
}

function parseBlock(block: string): Hints {
  const values = entriesOf(block);

  function matches(label: string, pattern: RegExp, example: string): string[][] {
    return values(label).map((value) => {
      const match = pattern.exec(value);
      if (!match) throw badText(`${label} should be like ${example}; got ${describeValue(value)}.`);
      return match.slice(1);
    });
  }

  const numbers = (label: string) => matches(label, /^(\d+)(?![.,' ]?\d|\w)/, '1280').map(([text]) => Number(text));

  function named<Name>(label: string, names: Readonly<Record<string, Name>>): Name | undefined {
    const [value = ''] = values(label);
    const key = squeeze(value);
    // "Default (maps to …)" is left to the frame's own rules, which know that grey is full range.
    if (/^(default|any|unknown|$)/.test(key)) return undefined;
    const [known] = Object.keys(names)
      .filter((name) => key.startsWith(name))
      .sort((a, b) => b.length - a.length);
    if (!known) throw badText(`${label} is ${describeValue(value)}, which is not a value that v4l2-ctl prints.`);
    return names[known];
  }

  const [[width, height] = []] = matches('Width/Height', /^(\d+) ?\/ ?(\d+)(?![.,]\d|\w)/, '640/480');
  const [[fourcc, bigEndian = ''] = []] = matches('Pixel Format', /^'?(\w{2,4}) ?'?(-BE)?(?!\w)/i, "'YUYV'");
  if (!fourcc) throw badText('The text has a Width/Height line but no Pixel Format line: copy all of it.');
  const [planes] = numbers('Number of planes');
  const perPlane = (label: string) => {
    const found = numbers(label).slice(0, planes ?? (values('Plane 1').length > 0 ? undefined : 1));
    if (planes && found.length < planes) {
      throw badText(`Number of planes is ${planes}, but the text has ${label} for ${found.length}: copy all of it.`);
    }
    // Drivers report 0 for what they do not know.
    return found.includes(0) ? undefined : found.length > 1 ? found : found[0];
  };
  const encoding = named('YCbCr Encoding', NAMES.encoding);
  return {
    pixelFormat: findFormat(fourcc + bigEndian)?.name ?? fourcc + bigEndian,
    width: Number(width),
    height: Number(height),
    bytesPerLine: perPlane('Bytes per Line'),
    sizeImage: perPlane('Size Image'),
    field: named('Field', NAMES.field),
    colorspace: named('Colorspace', NAMES.colorspace),
    transferFunction: named('Transfer Function', NAMES.transfer),
    ...(encoding === '180' || encoding === '256' ? { hsvEncoding: encoding } : { ycbcrEncoding: encoding }),
    quantization: named('Quantization', NAMES.quantization),
    premultipliedAlpha: /premultiplied.alpha/i.test(values('Flags')[0] ?? '') || undefined,
  };
}

/** The capture formats; or failing those, the output formats. Pasted text may have lost its heading. */
function formatBlocks(text: string): string[] {
  const sections = text.split(HEADING);
  const blocksUnder = (heading: RegExp) =>
    sections
      .filter((section) => heading.test(section))
      .flatMap((section) => section.split(/(?=\bWidth ?\/ ?Height ?:)/i))
      .filter((block) => /^Width ?\/ ?Height ?:/i.test(block));
  const headings = [/^Format Video Capture/i, /^(?!Format |Framebuffer )/i, /^Format Video Output(?! Overlay)/i];
  return headings.map(blocksUnder).find((blocks) => blocks.length > 0) ?? [];
}

function ratio(above: string | undefined, below: string | undefined): number | undefined {
  const value = Number(above) / Number(below);
  return value > 0 && Number.isFinite(value) ? value : undefined;
}

/** The size of the first rectangle after `label`. */
function rectangle(text: string, label: RegExp): Size | undefined {
  const pattern = new RegExp(`${label.source} ?Left -?\\d+, Top -?\\d+, Width (\\d+), Height (\\d+)`, 'i');
  const [, width, height] = pattern.exec(text.replace(/\s+/g, ' ')) ?? [];
  return Number(width) && Number(height) ? { width: Number(width), height: Number(height) } : undefined;
}

/** The size of the part of a buffer that the driver fills, if the text gives it. */
export const composedSize = (text: string) => rectangle(text, /Selection(?: Video Capture)? ?: compose,/);

/** A driver's pixel aspect is that of its source, and is lost when it scales one side more than the other. */
function keepsAspect(text: string, { width = 0, height = 0, field }: Hints): boolean {
  const source =
    rectangle(text, /Selection(?: Video Capture)? ?: crop,/) ??
    rectangle(text, /\bCrop(?: Video Capture)? ?:/) ??
    rectangle(text, /\bDefault ?:/) ??
    rectangle(text, /\bBounds ?:/);
  const target = composedSize(text) ?? { width, height };
  if (!source || (source.width === target.width && source.height === target.height)) return true;
  const fields = field === 'top' || field === 'bottom' || field === 'alternate' ? 2 : 1;
  return source.width * target.height * fields === source.height * target.width;
}

/**
 * Reads what `v4l2-ctl --get-fmt-video` or `--all` printed. What was left at its default is left out.
 *
 * @throws {SourceError} with the code `'bad-text'` unless the text holds exactly one format.
 */
export function parseFormatText(saved: string | Uint8Array): Hints {
  if (saved.length > MAX_TEXT_BYTES) {
    throw badText(`The text has more than ${MAX_TEXT_BYTES} bytes, so it is not a format from v4l2-ctl.`);
  }
  const text = normalizeText(saved);
  const formats = formatBlocks(text).map(parseBlock);
  const [format] = formats;
  if (!format) {
    const found = /ENUM_FMT|Size ?: Discrete/.test(text) ? 'lists the formats on offer' : 'has no Width/Height line';
    throw badText(`The text ${found}. Give what v4l2-ctl --get-fmt-video or --all printed.`);
  }
  const other = formats.find((each) => JSON.stringify(each) !== JSON.stringify(format));
  if (other) {
    const [a, b] = [format, other].map(({ pixelFormat, width, height }) => `${pixelFormat} ${width}×${height}`);
    throw badText(`The text has formats that differ, ${a} and ${b}. Keep only the one that was captured.`);
  }
  const [, frames, seconds] = /Frames per second ?: ?[\d.,]+ ?\((\d+)\/(\d+)\)/i.exec(text) ?? [];
  // V4L2's aspect is a pixel's height over its width.
  const [, tall, wide] = /Pixel Aspect ?: ?(\d+)\/(\d+)/i.exec(text) ?? [];
  const pixelAspect = tall === wide || !keepsAspect(text, format) ? undefined : ratio(wide, tall);
  const hints = { ...format, pixelAspect, frameRate: ratio(frames, seconds) };
  return Object.fromEntries(Object.entries(hints).filter(([, value]) => value !== undefined));
}
