import type { Packing } from './packings.js';
import type { Tiling } from './tilings.js';

/** How a format arranges its samples. */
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

/** Chroma resolution. Formats with no chroma are `'4:4:4'`; `'4:1:0'` is one sample for 4×4 pixels. */
export type Subsampling = '4:4:4' | '4:2:2' | '4:2:0' | '4:1:1' | '4:1:0';

/** A supported pixel format. */
export interface FormatInfo {
  /** The name after `V4L2_PIX_FMT_`, or where V4L2 has none, that of those who use it. */
  readonly name: string;
  /** Four characters, then `-BE` if V4L2's big-endian flag is set. `null` if V4L2 has none. */
  readonly fourcc: string | null;
  /** Whether V4L2 defines it. The others come from decoders, phones, robots and industrial cameras. */
  readonly v4l2: boolean;
  readonly family: FormatFamily;
  /** Bits in the deepest colour component. */
  readonly depth: number;
  readonly subsampling: Subsampling;
  /** What FFmpeg, GStreamer and Windows call it. */
  readonly aliases: readonly string[];
}

/** Y, Cb, Cr; R, G, B; or H, S, V; then alpha. Grey and Bayer have channel 0 alone. */
export type Channel = 0 | 1 | 2 | 3;

/** Where one channel's samples are in its plane's repeating group. */
export interface Component {
  channel: Channel;
  plane: Plane;
  /** The group's columns and rows that hold them, counted in the packing's samples. */
  columns: number[];
  rows: number[];
  /** Which bits of such a sample; fewer than all where components share a word. */
  shift: number;
  bits: number;
}

/** `group` says that `width`×`height` pixels take `columns`×`rows` of the packing's samples. */
export interface Plane {
  index: number;
  group: { width: number; height: number; columns: number; rows: number };
  packing: Packing;
  tiling: Tiling | undefined;
}

/** A row of the table, spelled out. */
export interface Format {
  info: FormatInfo;
  /** What it was made from, and the `packing` setting that has changed that, if one has. */
  row: FormatRow;
  override?: string;
  /** How many pictures a frame holds. A stereo pair's are shown side by side. */
  views: 1 | 2;
  /** What the bits mean. */
  model: 'yuv' | 'luma' | 'rgb' | 'hsv' | 'bayer';
  /** Pixels to a chroma sample, across and down. */
  divisors: readonly [number, number];
  planes: Plane[];
  /** By channel. */
  components: [Component, ...Component[]];
  /** For Bayer: the red photosite's place in the 2×2 cell. */
  red: readonly [number, number];
}

/** A row of the table, whose heading explains `layout`. `tilings` has one for each plane, or one for all. */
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
const MODELS: Partial<Record<FormatFamily, Format['model']>> = {
  luma: 'luma',
  stereo: 'luma',
  depth: 'luma',
  rgb: 'rgb',
  hsv: 'hsv',
  bayer: 'bayer',
};
const CHANNELS: Record<string, Channel> = { Y: 0, U: 1, V: 2, R: 0, G: 1, B: 2, H: 0, S: 1, A: 3 };

/** One plane of a layout as a list of its samples, such as `U` in column 1 of row 0. */
function samplesOf(layout: string, { bits }: Packing) {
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

/** Spells out a row of the table. */
export function defineFormat(family: FormatFamily, row: FormatRow): Format {
  const [name, fourcc, subsampling, layout, packing, aliases, ...tilings] = row;
  const model = MODELS[family] ?? 'yuv';
  const eyes = family === 'stereo' ? 2 : 1;
  const divisors = DIVISORS[subsampling];
  const components: Component[] = [];

  // A Bayer layout says what its samples mean; they are stored as grey is.
  const planes = (model === 'bayer' ? 'Y' : layout).split(' ').map((text, index) => {
    const samples = samplesOf(text, packing);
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
      const own = samples.filter((sample) => sample.letter === letter);
      const columns = distinct(own.map((sample) => sample.column));
      const rows = distinct(own.map((sample) => sample.row));
      components[channel] = { channel, plane, columns, rows, shift, bits };
      const [across, down] = channel === 1 || channel === 2 ? divisors : [1, 1];
      group.width = (columns.length * across) / eyes;
      group.height = rows.length * down;
    }
    return plane;
  });

  const red = Math.max(0, layout.indexOf('R'));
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
    views: eyes,
    model,
    divisors,
    planes,
    components: components as Format['components'],
    red: [red % 2, red >> 1],
  };
}

/** Where red, green, blue and the other green are in a Bayer cell. */
export const bayerCellPositions = ([x, y]: readonly [number, number]) =>
  [
    [x, y],
    [1 - x, y],
    [1 - x, 1 - y],
    [x, 1 - y],
  ] as const;
