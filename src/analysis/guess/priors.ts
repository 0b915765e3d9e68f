// How common each pixel format and frame size is, before any byte of the dump is read. Like all of the guesser's
// scores, these priors are rough log-likelihoods: 0 for the most common, and more negative for rarer ones.

import type { Format } from '../../formats/format.js';
import type { Size } from '../../geometry.js';

const FORMAT_PRIORS: [RegExp, number][] = [
  [/^(YUYV|UYVY|NV12|YUV420|RGB24|GREY)$/, 0],
  [/^(NV16|XBGR32|RGB565|Y10|Y12|Y16|P010|SRGGB(8|1[026]P?)|SGRBG(8|1[026]P?))$/, -1],
  [/^(NV21|YVU420|BGR24|YUV422P|SBGGR(8|1[026]P?)|SGBRG(8|1[026]P?))$/, -1.5],
  [/^(YVYU|VYUY|NV61|NV24|RGBX32|XRGB32|RGB565X|YUV444M|Y1[02]P|Y012|yuv4..p10le|PISP_COMP1_(RGGB|GRBG))$/, -2.5],
  [/^PISP_COMP1_(BGGR|GBRG)$/, -3],
];

export const formatPrior = ({ info, override }: Format) =>
  (FORMAT_PRIORS.find(([names]) => names.test(info.name))?.[1] ?? -5) - (override ? 1.5 : 0);

/**
 * Formats whose frames always arrive with the format's name, as from ROS or an industrial camera. Guessing them would
 * only add wrong answers for the dumps that have no name.
 */
const ALWAYS_NAMED = /^(Mono|Bayer|IYU2|uyyvyy|yuva(?!444p$)|rgba64|bgra16|(RGB|BGR)1[02]$|RGB8_)/;

export const isWorthGuessing = ({ info }: Format) => !ALWAYS_NAMED.test(info.name);

/** Returns whether to try the format in other packings too. Camera receivers repack sensor data, and little else. */
export const mayBeRepacked = ({ info }: Format) => /^(Y|S[RGB]{4})1[0246]$/.test(info.name);

/** Video modes, and the full and binned sizes of popular sensors. */
export const COMMON_SIZES: readonly Size[] = `
  160x120 176x144 320x180 320x240 352x240 352x288 424x240 480x270 480x272 640x360 640x400 640x480 640x512 720x480
  720x576 752x480 800x480 800x600 848x480 854x480 960x540 960x720 1024x576 1024x600 1024x768 1280x720 1280x800 1280x960
  1280x1024 1296x972 1366x768 1440x1080 1456x1088 1600x900 1600x1200 1640x1232 1920x1080 1920x1088 1920x1200 2028x1520
  2048x1080 2048x1536 2304x1296 2448x2048 2560x1440 2560x1600 2592x1944 2688x1520 3264x2448 3280x2464 3840x2160
  4032x3024 4056x3040 4096x2160 4208x3120 4608x2592 4656x3496 7680x4320 8000x6000 8160x6120 8192x6144 9152x6944 9248x6944
  12000x9000 16320x12240 16384x12288`
  .trim()
  .split(/\s+/)
  .map((size) => ({ width: Number.parseInt(size, 10), height: Number(size.split('x')[1]) }));

const COMMON_HEIGHTS = new Map<number, number[]>();
for (const { width, height } of COMMON_SIZES) COMMON_HEIGHTS.set(width, [...commonHeights(width), height]);

export function commonHeights(width: number): readonly number[] {
  return COMMON_HEIGHTS.get(width) ?? [];
}

const COMMON_ASPECTS = [4 / 3, 16 / 9, 3 / 2, 1, 3 / 4, 9 / 16, 2 / 3];

/** Widths and heights are usually multiples of 8. */
function alignmentPenalty(side: number): number {
  if (side % 2) return 1.2;
  if (side % 4) return 0.7;
  return side % 8 ? 0.4 : 0;
}

/**
 * Returns 0 for a common size. Other sizes lose for an unusual aspect ratio, unaligned sides, and an area over 16
 * megapixels.
 */
export function sizePrior(width: number, height: number): number {
  const heights = commonHeights(width);
  if (heights.includes(height)) return 0;
  const aspect = width / height;
  const elongation = Math.max(0, Math.abs(Math.log(aspect / 1.4)) - 0.25);
  const aspectPenalty = (COMMON_ASPECTS.includes(aspect) ? 0 : 1.5) + 3 * elongation + 2 * elongation ** 2;
  const sidesPenalty = alignmentPenalty(width) + alignmentPenalty(height) + (heights.length ? 0 : 0.5);
  // The guesser cannot read far enough into a larger frame to see whether it is really several. The limit on this
  // penalty leaves that question to the aspect ratio.
  const areaPenalty = Math.min(6 * Math.max(0, Math.log((width * height) / 16e6)), 2);
  return -2 - aspectPenalty - sidesPenalty - areaPenalty;
}
