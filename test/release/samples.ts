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
