// Every setting: all that a user can say of a frame, of how to draw it, or of the file that it is in.
//
// A row gives the public type and its TSDoc, the check and default, the plan's cache key, the text form, the attribute and
// property, the flag, the link key and the viewer's control. Its wording is in `words.ts`, which pages do not load.

import { isIntegerAtLeast, oneOf } from '../errors.js';
import { COLORSPACES, FIELDS, HSV_ENCODINGS, QUANTIZATIONS, TRANSFER_FUNCTIONS, YCBCR_ENCODINGS } from './enums.js';
import {
  checkedWithLayout,
  checkSettings,
  choice,
  constrained,
  flag,
  type InputOf,
  onlyFor,
  optional,
  orAuto,
  v4l2,
} from './rows.js';
import { gains, levels } from './sensor.js';

type PerPlane = number | readonly number[];

const isPositive = (value: number) => Number.isFinite(value) && value > 0;

/** Where a frame's bytes are. */
export const LAYOUT = {
  /** A V4L2 name (`'YUV420'`), a fourcc as text (`'YU12'`) or number, or another's name (`'I420'`, `'ros:rgb8'`). */
  pixelFormat: checkedWithLayout<string | number>('format', 'unknown-format'),
  /** In pixels, 1 to 16384. Odd sizes are fine. */
  width: checkedWithLayout<number>('number', 'bad-size'),
  /** In rows of the buffer, 1 to 16384. */
  height: checkedWithLayout<number>('number', 'bad-size'),
  /** The first plane's stride, from which the others follow by V4L2's rule, or one for each plane. Default: no padding. */
  bytesPerLine: checkedWithLayout<PerPlane>('perPlane', 'bad-stride'),
  /** Where each plane starts in its buffer, in bytes. Default: back to back in one buffer, or 0 in a buffer of its own. */
  offsets: checkedWithLayout<readonly number[]>('list', 'bad-stride'),
};

/** Where frames are in a file. */
export const FRAME_SPACING = {
  /** Bytes before the first frame. */
  skip: constrained('number', 0, 'a whole number of bytes from 0', (bytes: number) => isIntegerAtLeast(bytes, 0)),
  /** V4L2's `sizeimage`: the bytes from one raw frame to the next, or from each memory plane to the next. */
  sizeImage: constrained(
    'perPlane',
    undefined,
    'a whole number of bytes from 1, or one for each plane',
    (sizes: PerPlane) => [sizes].flat().every((size) => isIntegerAtLeast(size, 1)),
  ),
  /** Whether a raw frame that is cut short is shown, with stripes where it is missing. Default: `false`. */
  partial: flag,
};

/** What a frame's bytes mean. */
export const INTERPRETATION = {
  /**
   * How the samples really lie, where a format has one in each 16-bit word: in its top bits (`'msb'`), with bit 13 on top
   * (`'msb14'`), with its bytes swapped, or for grey and Bayer, end to end from the lowest bit. Default: as V4L2 documents.
   */
  packing: optional('msb', 'msb14', 'big-endian', 'bitstream'),
  /** The part to show. Default: all. */
  crop: checkedWithLayout<Record<'x' | 'y' | 'width' | 'height', number>>('record', 'bad-crop', [
    'x',
    'y',
    'width',
    'height',
  ]),
  /** Default: `'center'`, as V4L2 documents. H.264 decoders usually want `'left'`. */
  chromaSiting: onlyFor(['yuv'], choice('center', 'left', 'top-left', 'top', 'bottom-left', 'bottom')),
  /** Default: `'srgb'`. */
  colorspace: v4l2(COLORSPACES),
  /** Default: follows from `colorspace`. */
  transferFunction: v4l2(TRANSFER_FUNCTIONS),
  /** Default: follows from `colorspace`, so BT.601 at any size unless that is set. */
  ycbcrEncoding: onlyFor(['yuv'], v4l2(YCBCR_ENCODINGS)),
  /** Default: limited for YUV unless the colorspace is JPEG, and full for everything else. */
  quantization: onlyFor(['yuv', 'rgb', 'luma', 'bayer'], v4l2(QUANTIZATIONS)),
  /** How many hue codes make a turn. Default: `'180'`. */
  hsvEncoding: onlyFor(['hsv'], v4l2(HSV_ENCODINGS)),
  /** Default: progressive. A lone field gives a picture of twice its height. */
  field: v4l2(FIELDS, 'any'),
  /**
   * For woven fields with vertically subsampled chroma. `'field'`: chroma rows belong to the two fields in turn, as in MPEG video.
   * Default: `'frame'`, where each serves neighbouring rows of the frame.
   */
  interlacedChroma: onlyFor(['yuv'], choice('frame', 'field')),
  /** `V4L2_PIX_FMT_FLAG_PREMUL_ALPHA`. Default: `false`. */
  premultipliedAlpha: flag,
  /** A pixel's width over its height. It affects only the shape on screen. Default: 1. */
  pixelAspect: constrained('ratio', 1, "a number above 0: a pixel's width over its height", isPositive),
  /** Degrees clockwise. `crop` counts before it. Default: 0. */
  rotation: choice(0, 90, 180, 270),
  /** Whether to mirror left and right, after the rotation. Default: `false`. */
  flip: flag,
};

/** How a frame becomes a picture. These may change at every draw. */
export const DRAW = {
  /**
   * `'bicubic'` is Catmull-Rom, and `'lanczos'` has three lobes. `'guided'` takes chroma's fine detail from luma where the two go
   * together, which is best by far on coloured text. Default: `'bilinear'`.
   */
  chromaFilter: choice('bilinear', 'nearest', 'bicubic', 'lanczos', 'guided'),
  /** Whether to convert transfer function and primaries to sRGB. Default: `'auto'`, for wide-gamut, PQ and linear frames. */
  colorManagement: choice('auto', 'off', 'full'),
  /** Show both fields, or only the older one. Default: `'weave'`. */
  deinterlace: choice('weave', 'bob'),
  /** For Bayer. Default: `'malvar'` (Malvar-He-Cutler). */
  demosaic: choice('malvar', 'bilinear', 'none'),
  /** For grey and Bayer: the codes of black and white, or `'auto'` for the frame's own. Default: the whole range. */
  levels: orAuto(levels),
  /** For Bayer: red, green and blue gains, or `'auto'` to find them from the frame. Default: 1, 1, 1. */
  whiteBalance: orAuto(gains),
  /** For grey, depth and thermal frames: false colour, after `levels`. Default: `'gray'`. */
  colorMap: choice('gray', 'turbo', 'inferno'),
};

/** The draw options, and those that hold for a renderer's whole life. */
export const OPTIONS = {
  /** Default: `'ignore'` (opaque), because drivers often write 0. */
  alpha: choice('ignore', 'keep'),
  ...DRAW,
};

/** What draws. It changes no picture. */
const RENDERER = {
  backend: choice('auto', 'webgpu', 'webgpu-compute', 'webgl2', 'cpu'),
};

/** How a file is played. */
export const PLAYBACK = {
  /** Frames a second. */
  frameRate: { ...constrained('ratio', undefined, 'above 0', isPositive), syntax: 'a number, or frames/seconds' },
};

/** Only the element has this one; the command and the viewer say `frame`. */
const SEEKING = {
  /** Which frame to show, from 0. */
  frameIndex: checkedWithLayout<number>('number', 'bad-option'),
};

export const FRAME = { ...LAYOUT, ...INTERPRETATION };
const PICTURE = { ...FRAME, ...OPTIONS, ...RENDERER };
export const FILE = { ...FRAME_SPACING, ...PLAYBACK };
export const SETTINGS = { ...LAYOUT, ...FRAME_SPACING, ...PICTURE, ...PLAYBACK, ...SEEKING };

export type SettingKey = keyof typeof SETTINGS;
export type AllSettings = InputOf<typeof SETTINGS>;

/** What can be said of one picture, wherever its frame comes from. */
export type Settings = InputOf<typeof PICTURE>;

export const keysOf = <T extends object>(table: T) => Object.keys(table) as (keyof T & string)[];

export const LAYOUT_KEYS = keysOf(LAYOUT);
/** Those that decide how long a frame is, and so where a file's frames are. */
export const SIZING_KEYS = [...LAYOUT_KEYS, 'packing' as const];
export const PICTURE_KEYS = keysOf(PICTURE);

/** Checks the options that need no frame. */
export const checkOptions = (options: InputOf<typeof OPTIONS>) => checkSettings(OPTIONS, options);

export const checkBackend = (backend: unknown) => RENDERER.backend.check(backend, 'backend');

/** What pixels are to be read as. It is an argument and no setting: it has no attribute, flag or link key. */
export const checkPixelType = (type: unknown) => oneOf('type', type, ['uint8', 'float32']);
