// Parses the output of `v4l2-ctl --get-fmt-video` or `v4l2-ctl --all` into hints for reading a capture from that
// device.

import { describeValue } from '../errors.js';
import { pixelFormatOfFourcc } from '../formats/lookup.js';
import type { Size } from '../geometry.js';
import { SourceError } from './errors.js';
import type { Hints } from './hints.js';
import { normalizeText } from './text.js';

/** The longest text that is accepted. For comparison, `v4l2-ctl --all` prints about 15 kB. */
export const MAX_TEXT_BYTES = 2 ** 20;

// Maps the text that v4l2-ctl prints for each enum value, after `toKey`, to this library's name for the value. A few
// values have two entries, because versions of v4l2-ctl print them differently.
// biome-ignore format: a table
const ENUM_NAMES = {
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

/**
 * Matches the headings at which the output of `--all` is split, because its sections reuse labels with other meanings.
 */
const HEADING = /(?=\bFormat (?:Video|VBI|Sliced|SDR|Meta)|\bFramebuffer Format|\bSelection\b|\bDriver Info)/i;
/** The labels in a format, as regular expressions. */
const LABELS = [
  'Width ?/ ?Height',
  'Pixel Format',
  'Field',
  'Number of planes',
  'Flags',
  'Colorspace',
  'Transfer Function',
  'YCbCr(?:/HSV)? Encoding',
  'Quantization',
  'Plane \\d',
  'Bytes per Line',
  'Size Image',
];
const LABEL = new RegExp(`\\b(${LABELS.join('|')}) ?:`, 'i');

const COPY_ADVICE = 'copy all of the output.';

const badText = (message: string) => new SourceError('bad-text', message);
const toKey = (text: string) => text.toLowerCase().replace(/[^a-z\d]/g, '');

/**
 * Returns a function that lists the values that follow a label. A value ends at a line break or at the next label,
 * because pasted text may have lost its line breaks.
 */
function indexByLabel(block: string): (label: string) => string[] {
  const parts = block.split(LABEL);
  const entries = parts.flatMap((label, i) =>
    i % 2 ? [{ label: toKey(label).replace('hsv', ''), value: parts[i + 1]?.split('\n', 1)[0]?.trim() ?? '' }] : [],
  );
  return (label) => entries.filter((entry) => entry.label === toKey(label)).map(({ value }) => value);
}

function parseBlock(block: string): Hints {
  const values = indexByLabel(block);

  function matches(label: string, pattern: RegExp, example: string): string[][] {
    return values(label).map((value) => {
      const match = pattern.exec(value);
      if (!match) throw badText(`${label} should be like ${example}; got ${describeValue(value)}.`);
      return match.slice(1);
    });
  }

  const numbers = (label: string) => matches(label, /^(\d+)(?![.,' ]?\d|\w)/, '1280').map(([text]) => Number(text));

  function enumValue<Name>(label: string, names: Readonly<Record<string, Name>>): Name | undefined {
    const [value = ''] = values(label);
    const key = toKey(value);
    // "Default (maps to …)" is left unset, so that this library's defaults apply. They treat grey as full range.
    if (/^(default|any|unknown|$)/.test(key)) return undefined;
    const [longestMatch] = Object.keys(names)
      .filter((name) => key.startsWith(name))
      .sort((a, b) => b.length - a.length);
    if (!longestMatch) throw badText(`${label} is ${describeValue(value)}, which is not a value that v4l2-ctl prints.`);
    return names[longestMatch];
  }

  const [[width, height] = []] = matches('Width/Height', /^(\d+) ?\/ ?(\d+)(?![.,]\d|\w)/, '640/480');
  const [[fourcc, bigEndian = ''] = []] = matches('Pixel Format', /^'?(\w{2,4}) ?'?(-BE)?(?!\w)/i, "'YUYV'");
  if (!fourcc) throw badText(`The text has a Width/Height line but no Pixel Format line: ${COPY_ADVICE}`);
  const [planeCount] = numbers('Number of planes');
  const perPlane = (label: string) => {
    const planeValues = numbers(label).slice(0, planeCount ?? (values('Plane 1').length > 0 ? undefined : 1));
    if (planeCount && planeValues.length < planeCount) {
      throw badText(
        `Number of planes is ${planeCount}, but the text has ${label} for ${planeValues.length}: ${COPY_ADVICE}`,
      );
    }
    // A driver reports 0 for a value that it does not know.
    if (planeValues.includes(0)) return undefined;
    return planeValues.length > 1 ? planeValues : planeValues[0];
  };
  const encoding = enumValue('YCbCr Encoding', ENUM_NAMES.encoding);
  return {
    pixelFormat: pixelFormatOfFourcc(fourcc + bigEndian.toUpperCase()),
    width: Number(width),
    height: Number(height),
    bytesPerLine: perPlane('Bytes per Line'),
    sizeImage: perPlane('Size Image'),
    field: enumValue('Field', ENUM_NAMES.field),
    colorspace: enumValue('Colorspace', ENUM_NAMES.colorspace),
    transferFunction: enumValue('Transfer Function', ENUM_NAMES.transfer),
    ...(encoding === '180' || encoding === '256' ? { hsvEncoding: encoding } : { ycbcrEncoding: encoding }),
    quantization: enumValue('Quantization', ENUM_NAMES.quantization),
    premultipliedAlpha: /premultiplied.alpha/i.test(values('Flags')[0] ?? '') || undefined,
  };
}

/**
 * Returns the text of each capture format. If there is none, it falls back to formats without a heading, which pasted
 * text may have lost, and then to output formats.
 */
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

function ratio(numerator: string | undefined, denominator: string | undefined): number | undefined {
  const value = Number(numerator) / Number(denominator);
  return value > 0 && Number.isFinite(value) ? value : undefined;
}

/** Returns the size of the first rectangle that directly follows `label`. */
function rectangleSize(text: string, label: RegExp): Size | undefined {
  const pattern = new RegExp(`${label.source} ?Left -?\\d+, Top -?\\d+, Width (\\d+), Height (\\d+)`, 'i');
  const [, width, height] = pattern.exec(text.replace(/\s+/g, ' ')) ?? [];
  return Number(width) && Number(height) ? { width: Number(width), height: Number(height) } : undefined;
}

/**
 * Returns the size of the compose rectangle, which is the part of a buffer that the driver fills, if the text has one.
 */
export const composedSize = (text: string) => rectangleSize(text, /Selection(?: Video Capture)? ?: compose,/);

/**
 * Whether the reported pixel aspect ratio applies to the captured frames. A driver reports the ratio of its source,
 * which is wrong for the frames if the driver scales one axis more than the other.
 */
function pixelAspectApplies(text: string, { width = 0, height = 0, field }: Hints): boolean {
  const source =
    rectangleSize(text, /Selection(?: Video Capture)? ?: crop,/) ??
    rectangleSize(text, /\bCrop(?: Video Capture)? ?:/) ??
    rectangleSize(text, /\bDefault ?:/) ??
    rectangleSize(text, /\bBounds ?:/);
  const target = composedSize(text) ?? { width, height };
  if (!source || (source.width === target.width && source.height === target.height)) return true;
  const fields = field === 'top' || field === 'bottom' || field === 'alternate' ? 2 : 1;
  return source.width * target.height * fields === source.height * target.width;
}

/**
 * Parses the output of `v4l2-ctl --get-fmt-video` or `--all`. Values that it prints as "Default" are omitted.
 *
 * @throws {SourceError} with the code `'bad-text'` unless the text holds exactly one format.
 */
export function parseFormatText(input: string | Uint8Array): Hints {
  if (input.length > MAX_TEXT_BYTES) {
    throw badText(`The text has more than ${MAX_TEXT_BYTES} bytes, so it is not a format from v4l2-ctl.`);
  }
  const text = normalizeText(input);
  const formats = formatBlocks(text).map(parseBlock);
  const [format] = formats;
  if (!format) {
    const problem = /ENUM_FMT|Size ?: Discrete/.test(text)
      ? "lists the device's supported formats, not its current one"
      : 'has no Width/Height line';
    throw badText(`The text ${problem}. Use the output of v4l2-ctl --get-fmt-video or --all.`);
  }
  const other = formats.find((candidate) => JSON.stringify(candidate) !== JSON.stringify(format));
  if (other) {
    const [a, b] = [format, other].map(({ pixelFormat, width, height }) => `${pixelFormat} ${width}×${height}`);
    throw badText(`The text has two different formats, ${a} and ${b}. Keep only the one that was captured.`);
  }
  const [, frames, seconds] = /Frames per second ?: ?[\d.,]+ ?\((\d+)\/(\d+)\)/i.exec(text) ?? [];
  // V4L2 defines the aspect ratio as a pixel's height over its width, which is the inverse of `pixelAspect`.
  const [, pixelHeight, pixelWidth] = /Pixel Aspect ?: ?(\d+)\/(\d+)/i.exec(text) ?? [];
  const pixelAspect =
    pixelHeight === pixelWidth || !pixelAspectApplies(text, format) ? undefined : ratio(pixelWidth, pixelHeight);
  const hints = { ...format, pixelAspect, frameRate: ratio(frames, seconds) };
  return Object.fromEntries(Object.entries(hints).filter(([, value]) => value !== undefined));
}
