// The inputs that the fixtures were recorded with.

export function noise(length, seed = 1) {
  let state = seed;
  return new Uint8Array(length).map(() => {
    state = (state * 48271) % 2147483647;
    return state >> 8;
  });
}

/** A picture's size, and six of its pixels as RGBA in hex. It also runs in pages, so it stands alone. */
export function summary({ width, height, data }) {
  const pixels = [0, 0.15, 0.41, 0.58, 0.83, 1].map((share) => {
    const at = 4 * Math.round(share * (width * height - 1));
    return Array.from(data.subarray(at, at + 4), (code) => code.toString(16).padStart(2, '0')).join('');
  });
  return { size: `${width}x${height}`, pixels: pixels.join(' ') };
}

/** A whole number of frames under each of {@link SETTINGS}. */
export const FILE = noise(768);

export const BASE = 'pixel-format=NV12&frame-width=8&frame-height=8';

/** What attributes, flags and links share. They go in groups, for speed; the picture would change without any one. */
export const SETTINGS = [
  'pixel-format=0x3132564e&frame-width=4&frame-height=4&colorspace=7',
  'bytes-per-line=16&crop=1,2,5,4&chroma-siting=top-left&colorspace=rec709',
  'bytes-per-line=8,16&ycbcr-encoding=709&quantization=full&chroma-filter=nearest',
  'offsets=0,96&transfer-function=smpte2084',
  'skip=96&field=seq_tb&deinterlace=bob&colorspace=bt2020&color-management=off',
  'pixel-format=HSV24&hsv-encoding=256',
  'pixel-format=ABGR32&alpha=keep&premultiplied-alpha=true',
  'pixel-format=SRGGB8&demosaic=bilinear&levels=16,200&white-balance=2,1,0.5',
];

/** {@link BASE} with `settings` laid over it, by name. */
export const overBase = (settings) => Object.fromEntries(new URLSearchParams(`${BASE}&${settings}`));

/** Like {@link SETTINGS}, for the settings and values that the second release added. */
export const SECOND_SETTINGS = [
  'rotation=90&flip=true&chroma-filter=guided&crop=0,0,8,6',
  'rotation=270&field=interlaced&interlaced-chroma=field',
  'pixel-format=Y10&packing=msb&color-map=turbo&rotation=180',
  'pixel-format=ros:mono16&packing=big-endian&color-map=inferno',
  'pixel-format=SRGGB12&packing=bitstream&levels=auto&white-balance=auto',
  'frame-width=32&frame-height=32&partial=true',
];

/** A Y4M file of two 8×8 frames, at 25 frames a second. */
export const Y4M_FILE = Buffer.concat([
  Buffer.from('YUV4MPEG2 W8 H8 F25:1 It A2:1 C420mpeg2 XCOLORRANGE=FULL\n'),
  ...[0, 96].flatMap((start) => [Buffer.from('FRAME\n'), FILE.subarray(start, start + 96)]),
]);

/** The size of the captures below. Findings need a larger and smoother picture than {@link FILE}. */
export const [CAPTURE_WIDTH, CAPTURE_HEIGHT] = [168, 126];

const TILE_LEVELS = noise(256, 5);
const GRAIN = noise(CAPTURE_WIDTH * CAPTURE_HEIGHT, 6);

/** The brightness, from 0 to 1, of a scene of flat tiles with a little grain. Some tiles are black and some are white. */
function brightness(x, y) {
  const tile = TILE_LEVELS[16 * Math.floor(y / 14) + Math.floor((x + (y >> 3)) / 13)];
  return Math.min(Math.max((tile - 32 + (GRAIN[y * CAPTURE_WIDTH + x] % 4)) / 192, 0), 1);
}

/** The scene as NV12. `stride` and `rows` pad the planes, and `black` and `white` are luma codes. */
export function nv12Capture({
  stride = CAPTURE_WIDTH,
  rows = CAPTURE_HEIGHT,
  black = 16,
  white = 235,
  left = false,
} = {}) {
  const bytes = new Uint8Array(1.5 * stride * rows);
  for (let y = 0; y < CAPTURE_HEIGHT; y++) {
    for (let x = 0; x < CAPTURE_WIDTH; x++) {
      bytes[y * stride + x] = Math.round(black + (white - black) * brightness(x, y));
      if (x % 2 === 1 || y % 2 === 1) continue;
      // Chroma that is sited left comes from the first column of each pair alone.
      const columns = left ? [x, x] : [x, x + 1];
      const mean = columns.reduce((sum, column) => sum + brightness(column, y) + brightness(column, y + 1), 0) / 4;
      bytes.set([Math.round(98 + 60 * mean), Math.round(148 - 40 * mean)], stride * (rows + y / 2) + x);
    }
  }
  return bytes;
}

/** The scene as 10-bit samples in 16-bit words, shifted left by `shift` bits. `gains` apply to R, G and B of an RGGB mosaic. */
export function tenBitCapture({ black = 0, white = 1023, shift = 0, gains = [1, 1, 1] } = {}) {
  const words = new Uint16Array(CAPTURE_WIDTH * CAPTURE_HEIGHT).map((_, i) => {
    const [x, y] = [i % CAPTURE_WIDTH, Math.floor(i / CAPTURE_WIDTH)];
    return Math.round(black + (white - black) * gains[(x % 2) + (y % 2)] * brightness(x, y)) << shift;
  });
  return new Uint8Array(words.buffer);
}
