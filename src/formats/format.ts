// The types that describe a pixel format, and `defineFormat`, which expands a row of the format table (`table.ts`)
// into planes and components.

import type { Packing } from './packings.js';
import type { Tiling } from './tilings.js';

/** The group that a format belongs to, according to what its samples mean and how they are arranged in memory. */
export type FormatFamily =
  | 'packed-yuv'
  | 'semi-planar'
  | 'planar'
  | 'line-interleaved'
  | 'tiled'
  | 'luma'
  | 'stereo'
  | 'depth'
  | 'rgb'
  | 'hsv'
  | 'bayer';

/**
 * The chroma subsampling of a format. Formats without chroma, such as RGB and grey, report `'4:4:4'`. In `'4:1:0'`,
 * one chroma sample covers 4×4 pixels.
 */
export type Subsampling = '4:4:4' | '4:2:2' | '4:2:0' | '4:1:1' | '4:1:0';

/** A supported pixel format. */
export interface FormatInfo {
  /**
   * The V4L2 name without `V4L2_PIX_FMT_`, such as `'NV12'`. A format that V4L2 lacks has the name that its source
   * uses, such as FFmpeg's `'yuv420p10le'`.
   */
  readonly name: string;
  /** The four-character code, followed by `-BE` if V4L2's big-endian flag is set. It is `null` if V4L2 has none. */
  readonly fourcc: string | null;
  /** Whether V4L2 defines the format. The other formats come from decoders, phones, robots and industrial cameras. */
  readonly v4l2: boolean;
  /** The group that the format belongs to, such as `'semi-planar'` or `'bayer'`. */
  readonly family: FormatFamily;
  /** The number of bits in the widest colour component, not counting alpha. For example, RGB565 has a depth of 6. */
  readonly depth: number;
  /** The chroma subsampling. It is `'4:4:4'` for formats without chroma. */
  readonly subsampling: Subsampling;
  /** The names that FFmpeg, GStreamer and Windows use for the format. `pixelFormat` accepts each of them. */
  readonly aliases: readonly string[];
}

/**
 * The index of a channel. Channels 0 to 2 are Y, Cb and Cr, or R, G and B, or H, S and V. Channel 3 is alpha. Grey and
 * Bayer formats have only channel 0.
 */
export type Channel = 0 | 1 | 2 | 3;

/** The position of one channel's samples within the repeating group of its plane. */
export interface Component {
  channel: Channel;
  plane: Plane;
  /** The columns of the group that hold this channel, counted in stored samples. For Y in YUYV they are [0, 2]. */
  columns: number[];
  /** The rows of the group that hold this channel. */
  rows: number[];
  /** The position of the channel's lowest bit in a stored sample. It is 0 unless channels share one, as in RGB565. */
  shift: number;
  bits: number;
}

/** One plane of a format. */
export interface Plane {
  index: number;
  /**
   * The smallest pattern that repeats in the plane: `width`×`height` pixels are stored as `columns`×`rows` samples. In
   * YUYV, 2×1 pixels take 4×1 samples. In the chroma plane of NV12, 2×2 pixels take 2×1 samples.
   */
  group: { width: number; height: number; columns: number; rows: number };
  packing: Packing;
  tiling: Tiling | undefined;
}

/** The full description of a pixel format, expanded from its row of the format table. */
export interface Format {
  info: FormatInfo;
  /** The table row that the format was expanded from. */
  row: FormatRow;
  /** The value of the `packing` setting, if one has replaced the row's packing. */
  override?: string;
  /** The number of views in a frame. A stereo format has two, which are drawn side by side. */
  views: 1 | 2;
  /** The colour model, which says what the channels mean. Depth and stereo formats count as `'luma'`. */
  model: 'yuv' | 'luma' | 'rgb' | 'hsv' | 'bayer';
  /** The horizontal and vertical chroma subsampling factors, in pixels per chroma sample. 4:2:2 has [2, 1]. */
  divisors: readonly [number, number];
  planes: Plane[];
  /** The components, indexed by channel. */
  components: [Component, ...Component[]];
  /** The x and y of the red photosite in the 2×2 cell. It has a meaning only for Bayer formats. */
  red: readonly [number, number];
}

/**
 * A row of the format table. The comment above the table explains each column. `tilings` has either one entry for each
 * plane or a single entry for all planes.
 */
export type FormatRow = readonly [
  name: string,
  fourcc: string | null,
  subsampling: Subsampling,
  layout: string,
  packing: Packing,
  aliases?: string,
  ...tilings: Tiling[],
];

const DIVISORS = { '4:4:4': [1, 1], '4:2:2': [2, 1], '4:2:0': [2, 2], '4:1:1': [4, 1], '4:1:0': [4, 4] } as const;
/** The colour model of each family that is not YUV. */
const MODELS: Partial<Record<FormatFamily, Format['model']>> = {
  luma: 'luma',
  stereo: 'luma',
  depth: 'luma',
  rgb: 'rgb',
  hsv: 'hsv',
  bayer: 'bayer',
};
/** The channel of each letter in a layout string. V is channel 2 in both YUV and HSV, and X (padding) has none. */
const CHANNELS: Record<string, Channel> = { Y: 0, U: 1, V: 2, R: 0, G: 1, B: 2, H: 0, S: 1, A: 3 };

/** Parses one plane's layout string, such as `'YUYV'` or `'R5G6B5'`, into the position and bits of each letter. */
function parsePlaneLayout(layout: string, { bits }: Packing) {
  if (!/\d/.test(layout)) {
    return layout
      .split('/')
      .flatMap((line, row) => [...line].map((letter, column) => ({ letter, column, row, shift: 0, bits })));
  }
  let shift = bits;
  return [...layout.matchAll(/(\D)(\d+)/g)].map(([, letter = '', width]) => {
    shift -= Number(width);
    return { letter, column: 0, row: 0, shift, bits: Number(width) };
  });
}

const distinct = (values: number[]) => [...new Set(values)];

/** Expands a row of the format table into a `Format`. */
export function defineFormat(family: FormatFamily, row: FormatRow): Format {
  const [name, fourcc, subsampling, layout, packing, aliases, ...tilings] = row;
  const model = MODELS[family] ?? 'yuv';
  const views = family === 'stereo' ? 2 : 1;
  const divisors = DIVISORS[subsampling];
  const components: Component[] = [];

  // A Bayer layout string gives the colour filter pattern. The samples themselves are stored like those of grey.
  const planes = (model === 'bayer' ? 'Y' : layout).split(' ').map((text, index) => {
    const samples = parsePlaneLayout(text, packing);
    const group = {
      width: 1,
      height: 1,
      columns: distinct(samples.map((sample) => sample.column)).length,
      rows: distinct(samples.map((sample) => sample.row)).length,
    };
    const plane: Plane = { index, group, packing, tiling: tilings[index] ?? tilings[0] };
    for (const { letter, shift, bits } of samples) {
      const channel = CHANNELS[letter];
      if (channel === undefined || components[channel]) continue;
      const channelSamples = samples.filter((sample) => sample.letter === letter);
      const columns = distinct(channelSamples.map((sample) => sample.column));
      const rows = distinct(channelSamples.map((sample) => sample.row));
      components[channel] = { channel, plane, columns, rows, shift, bits };
      const [divisorX, divisorY] = channel === 1 || channel === 2 ? divisors : [1, 1];
      group.width = (columns.length * divisorX) / views;
      group.height = rows.length * divisorY;
    }
    return plane;
  });

  const redIndex = Math.max(0, layout.indexOf('R'));
  const info: FormatInfo = Object.freeze({
    name,
    fourcc,
    v4l2: fourcc !== null,
    family,
    depth: Math.max(...components.slice(0, 3).map((component) => component.bits)),
    subsampling,
    aliases: Object.freeze(aliases ? aliases.split(' ') : []),
  });
  return {
    info,
    row,
    views,
    model,
    divisors,
    planes,
    components: components as Format['components'],
    red: [redIndex % 2, redIndex >> 1],
  };
}

/**
 * Given the position of red in a 2×2 Bayer cell, returns the positions of red, the green in red's row, blue, and the
 * green in blue's row.
 */
export const bayerCellPositions = ([x, y]: readonly [number, number]) =>
  [
    [x, y],
    [1 - x, y],
    [1 - x, 1 - y],
    [x, 1 - y],
  ] as const;
