// The settings table, with one row for each frame field, draw option and file hint.
//
// Everything else about a setting is derived from its row: the public type and its TSDoc, validation and the default,
// change detection for the plan cache, the text form, the element's attribute and property, the command's flag, the key
// in a viewer link, and the viewer's control. Help text is kept apart in `help.ts`, so that pages do not load it.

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
  optionalChoice,
  orAuto,
  v4l2Enum,
} from './rows.js';
import { gains, levels } from './sensor.js';

type PerPlane = number | readonly number[];

const isPositive = (value: number) => Number.isFinite(value) && value > 0;

/** The frame fields that say where the samples are in memory. */
export const LAYOUT = {
  /**
   * The pixel format. It can be a V4L2 name (`'YUV420'`), a fourcc as text (`'YU12'`) or as a number (`0x32315559`), or
   * the name that another project uses (`'I420'`, `'ros:rgb8'`). `findFormat` describes how names are resolved.
   */
  pixelFormat: checkedWithLayout<string | number>('format', 'unknown-format'),
  /** The width in pixels, from 1 to 16384. It may be odd, even if the format has subsampled chroma. */
  width: checkedWithLayout<number>('number', 'bad-size'),
  /**
   * The height in pixels, from 1 to 16384. It counts the rows in the buffer, so for a buffer that holds a single field
   * it is the height of that field.
   */
  height: checkedWithLayout<number>('number', 'bad-size'),
  /**
   * The stride, which is the number of bytes from the start of one row to the start of the next. A single number is
   * the stride of the first plane, and the other planes' strides are derived from it as in V4L2. An array gives one
   * stride for each plane. By default, rows have no padding.
   */
  bytesPerLine: checkedWithLayout<PerPlane>('perPlane', 'bad-stride'),
  /**
   * The byte offset at which each plane starts in its buffer. By default, planes that share a buffer follow one another
   * with no gaps, and a plane that has its own buffer starts at 0.
   */
  offsets: checkedWithLayout<readonly number[]>('list', 'bad-stride'),
};

/** The file hints that say where the frames are in a file. */
export const FRAME_SPACING = {
  /** The number of bytes to skip at the start of the file, such as the length of a header. The default is 0. */
  skip: constrained('number', 0, 'a whole number of bytes, at least 0', (bytes: number) => isIntegerAtLeast(bytes, 0)),
  /**
   * The number of bytes from the start of one raw frame to the start of the next, which is V4L2's `sizeimage`. An array
   * gives the size of each memory plane. By default, frames follow one another with no padding.
   */
  sizeImage: constrained(
    'perPlane',
    undefined,
    'a whole number of bytes, at least 1, or one such number for each plane',
    (sizes: PerPlane) => [sizes].flat().every((size) => isIntegerAtLeast(size, 1)),
  ),
  /** Whether to show a raw frame that is cut short, with stripes where data is missing. The default is `false`. */
  partial: flag,
};

/** The frame fields that say how the samples are to be interpreted. */
export const INTERPRETATION = {
  /**
   * How the samples are really stored, for hardware that reports a standard format but does not follow it. It applies
   * to formats with one sample in each 16-bit word, such as SRGGB10, Y12 and P010. By default, samples are read as V4L2
   * documents them.
   *
   * - `'msb'`: each sample is in the top bits of its word.
   * - `'msb14'`: the top bit of each sample is bit 13 of its word. The format must have 14 bits or fewer.
   * - `'big-endian'`: the two bytes of each word are swapped.
   * - `'bitstream'`: samples follow one another with no padding, lowest bit first. The format must be grey or Bayer.
   */
  packing: optionalChoice('msb', 'msb14', 'big-endian', 'bitstream'),
  /**
   * The rectangle to show, in whole pixels from the top-left corner. It must lie inside the frame, and it is applied
   * before `rotation` and `flip`. The default is the full frame.
   */
  crop: checkedWithLayout<Record<'x' | 'y' | 'width' | 'height', number>>('record', 'bad-crop', [
    'x',
    'y',
    'width',
    'height',
  ]),
  /**
   * The position of each chroma sample relative to the luma samples that it covers. It applies to subsampled YUV. The
   * default is `'center'`, as V4L2 documents. Frames from H.264 and MPEG-2 decoders usually need `'left'`.
   */
  chromaSiting: onlyFor(['yuv'], choice('center', 'left', 'top-left', 'top', 'bottom-left', 'bottom')),
  /**
   * The V4L2 colorspace, as a name or as V4L2's number. It gives the colour primaries and the white point, and sets the
   * defaults of `transferFunction`, `ycbcrEncoding` and `quantization`. The default is `'srgb'`.
   */
  colorspace: v4l2Enum(COLORSPACES),
  /**
   * The transfer function (V4L2's `xfer_func`), as a name or as V4L2's number. `'none'` means linear light, and
   * `'smpte2084'` is PQ. The default follows from `colorspace`, as in V4L2.
   */
  transferFunction: v4l2Enum(TRANSFER_FUNCTIONS),
  /**
   * The Y'CbCr matrix of a YUV format (V4L2's `ycbcr_enc`), as a name or as V4L2's number. The default follows from
   * `colorspace` and not from the frame's size, so even HD frames use `'601'` if neither field is set.
   */
  ycbcrEncoding: onlyFor(['yuv'], v4l2Enum(YCBCR_ENCODINGS)),
  /**
   * The range of the sample values, as a name or as V4L2's number. At 8 bits, black to white is 0 to 255 in `'full'`
   * range and 16 to 235 in `'limited'` range. The default is `'limited'` for YUV, unless `colorspace` is `'jpeg'`, and
   * `'full'` for all other formats.
   */
  quantization: onlyFor(['yuv', 'rgb', 'luma', 'bayer'], v4l2Enum(QUANTIZATIONS)),
  /**
   * The number of hue values that span 360° in an HSV format (V4L2's `hsv_enc`). It is the string `'180'` or `'256'`,
   * or V4L2's number for either. The default is `'180'`.
   */
  hsvEncoding: onlyFor(['hsv'], v4l2Enum(HSV_ENCODINGS)),
  /**
   * How the buffer stores the fields of interlaced video, as a name or as V4L2's number. A buffer that holds a single
   * field (`'top'`, `'bottom'` or `'alternate'`) is drawn at twice its height. The default is `'none'`, which means
   * progressive video.
   */
  field: v4l2Enum(FIELDS, 'any'),
  /**
   * How chroma rows are shared in a 4:2:0 or 4:1:0 frame whose fields are interleaved. With `'frame'`, the default,
   * each chroma row covers adjacent rows of the frame. With `'field'`, chroma rows alternate between the two fields, as
   * in MPEG video.
   */
  interlacedChroma: onlyFor(['yuv'], choice('frame', 'field')),
  /**
   * Whether the colours are already multiplied by alpha, as `V4L2_PIX_FMT_FLAG_PREMUL_ALPHA` indicates. It has an
   * effect only with the option `alpha: 'keep'`. The default is `false`.
   */
  premultipliedAlpha: flag,
  /**
   * The width of a pixel divided by its height, which must be above 0. It changes only the shape of the picture on
   * screen, and not the pixels that are read back. The default is 1.
   */
  pixelAspect: constrained('ratio', 1, "a number above 0: a pixel's width divided by its height", isPositive),
  /** The clockwise rotation in degrees: 0, 90, 180 or 270. It is applied after `crop`. The default is 0. */
  rotation: choice(0, 90, 180, 270),
  /** Whether to mirror the picture left to right. It is applied after `rotation`. The default is `false`. */
  flip: flag,
};

/** The draw options, which control how a frame is converted to a picture. They may change at every draw. */
export const DRAW = {
  /**
   * The filter that upsamples chroma. `'bicubic'` is Catmull-Rom, and `'lanczos'` has three lobes. `'guided'` restores
   * fine chroma detail from luma wherever the two are correlated, and is by far the best on coloured text. The default
   * is `'bilinear'`.
   */
  chromaFilter: choice('bilinear', 'nearest', 'bicubic', 'lanczos', 'guided'),
  /**
   * Whether to convert the frame's transfer function and primaries to sRGB. `'full'` always converts them, and `'off'`
   * never does. The default, `'auto'`, converts only wide-gamut, PQ and linear frames.
   */
  colorManagement: choice('auto', 'off', 'full'),
  /**
   * How to show an interlaced frame. `'weave'` shows both fields, interleaved. `'bob'` shows only the older field, and
   * interpolates the rows in between. The default is `'weave'`.
   */
  deinterlace: choice('weave', 'bob'),
  /**
   * The demosaicing method for Bayer formats. `'malvar'` is the 5×5 Malvar-He-Cutler filter, `'bilinear'` averages the
   * nearest photosites of each colour, and `'none'` shows the mosaic itself. The default is `'malvar'`.
   */
  demosaic: choice('malvar', 'bilinear', 'none'),
  /**
   * The sample values that are shown as black and as white, for grey, depth and Bayer formats. They are in the format's
   * own scale, such as 0 to 1023 at 10 bits, or metres for DEPTH32F. Either may be left out. `'auto'` measures them
   * from each frame. The default is the format's whole range.
   */
  levels: orAuto(levels),
  /**
   * The `[red, green, blue]` gains for Bayer formats, each a factor of at least 0. `'auto'` estimates them from each
   * frame. The default is `[1, 1, 1]`.
   */
  whiteBalance: orAuto(gains),
  /**
   * The false-colour map for grey formats, including depth and thermal frames. It is applied after `levels`. The
   * default is `'gray'`, which adds no colour.
   */
  colorMap: choice('gray', 'turbo', 'inferno'),
};

/** The draw options, and the options that are fixed when a renderer is created. */
export const OPTIONS = {
  /**
   * Whether to use the format's alpha channel. `'keep'` uses it, and `'ignore'` draws the picture opaque. The default
   * is `'ignore'`, because drivers often leave alpha at 0.
   */
  alpha: choice('ignore', 'keep'),
  ...DRAW,
};

/** The choice of back end. It is kept apart from the options because it does not change the picture. */
const RENDERER = {
  /**
   * The back end that draws. The default, `'auto'`, uses WebGPU if there is a hardware adapter. Otherwise it tries
   * WebGL2, software WebGPU and the CPU, in that order.
   */
  backend: choice('auto', 'webgpu', 'webgpu-compute', 'webgl2', 'cpu'),
};

/** The file hints that control playback. */
export const PLAYBACK = {
  /** The frame rate in frames per second, which must be above 0. The default is the rate in the file, if it has one. */
  frameRate: {
    ...constrained('ratio', undefined, 'a number above 0', isPositive),
    syntax: 'a number, or a ratio such as 30000/1001',
  },
};

/** Only the element uses this setting. The command and the viewer have a `frame` parameter of their own. */
const SEEKING = {
  /** The index of the frame to show, counted from 0. The default is 0. */
  frameIndex: checkedWithLayout<number>('number', 'bad-option'),
};

/** Every field of a frame, apart from `data`. */
export const FRAME = { ...LAYOUT, ...INTERPRETATION };
const PICTURE = { ...FRAME, ...OPTIONS, ...RENDERER };
/** The hints that describe a file and not the frames in it. */
export const FILE = { ...FRAME_SPACING, ...PLAYBACK };
export const SETTINGS = { ...LAYOUT, ...FRAME_SPACING, ...PICTURE, ...PLAYBACK, ...SEEKING };

export type SettingKey = keyof typeof SETTINGS;
export type AllSettings = InputOf<typeof SETTINGS>;

/** The settings of a single picture, whatever its source is: the frame fields, the options and the back end. */
export type Settings = InputOf<typeof PICTURE>;

export const keysOf = <T extends object>(table: T) => Object.keys(table) as (keyof T & string)[];

export const LAYOUT_KEYS = keysOf(LAYOUT);
/** The settings that determine the size of a frame in bytes, and therefore where each frame of a raw file starts. */
export const SIZING_KEYS = [...LAYOUT_KEYS, 'packing' as const];
export const PICTURE_KEYS = keysOf(PICTURE);

/** Validates the options, which can be done without a frame, and fills in their defaults. */
export const checkOptions = (options: InputOf<typeof OPTIONS>) => checkSettings(OPTIONS, options);

export const checkBackend = (backend: unknown) => RENDERER.backend.check(backend, 'backend');

/** Validates the `type` argument of `readPixels` and `convert`. It has no attribute or flag, so it is not a row. */
export const checkPixelType = (type: unknown) => oneOf('type', type, ['uint8', 'float32']);
