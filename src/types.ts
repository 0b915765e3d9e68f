// The library's public types. The fields of a frame and of the options come from the settings table, so their
// documentation is in `settings/table.ts`.

import type { COLORSPACES, FIELDS, TRANSFER_FUNCTIONS, YCBCR_ENCODINGS } from './settings/enums.js';
import type { InputOf, NameIn } from './settings/rows.js';
import type { DRAW, FRAME, OPTIONS, Settings } from './settings/table.js';

declare global {
  // These empty interfaces merge with a project's WebGPU types. If it has none, they let these declarations compile.
  interface GPUDevice {}
  interface GPUTexture {}
}

/** Raw bytes: an `ArrayBuffer`, a `SharedArrayBuffer`, or any typed array or `DataView`, at any byte offset. */
export type Bytes = ArrayBufferLike | ArrayBufferView;

/** The position of a chroma sample relative to the luma samples that it covers. */
export type ChromaSiting = NonNullable<Settings['chromaSiting']>;

/** The name of a value of `enum v4l2_colorspace`. */
export type Colorspace = NameIn<typeof COLORSPACES>;
/** The name of a value of `enum v4l2_xfer_func`. */
export type TransferFunction = NameIn<typeof TRANSFER_FUNCTIONS>;
/** The name of a value of `enum v4l2_ycbcr_encoding`. */
export type YcbcrEncoding = NameIn<typeof YCBCR_ENCODINGS>;
/** The name of a value of `enum v4l2_field`. */
export type Field = NameIn<typeof FIELDS>;

type FrameFields = InputOf<typeof FRAME>;
type RequiredKey = 'pixelFormat' | 'width' | 'height';

/**
 * The description of a frame, without its data. It has the fields of V4L2's `v4l2_pix_format`, and a few that V4L2 does
 * not report there, such as chroma siting and rotation. Only `pixelFormat`, `width` and `height` are required.
 */
export interface FrameFormat extends Required<Pick<FrameFields, RequiredKey>>, Omit<FrameFields, RequiredKey> {}

/**
 * One raw video frame: its description and its bytes.
 *
 * @example
 * const frame: Frame = { pixelFormat: 'NV12', width: 1920, height: 1080, colorspace: 'rec709', data };
 */
export interface Frame extends FrameFormat {
  /**
   * The frame's bytes: either one buffer that holds all the planes, or an array with one buffer for each plane, in the
   * order in which the format stores them. Any bytes after the end of the image are ignored.
   */
  data: Bytes | readonly Bytes[];
}

/** The options that control how a frame is converted to a picture. They may be different for every draw. */
export interface DrawOptions extends InputOf<typeof DRAW> {}

/** The draw options together with `alpha`, which is fixed when a renderer is created. */
export interface PictureOptions extends InputOf<typeof OPTIONS> {}

/**
 * The name of a back end. `'webgpu'` and `'webgl2'` draw with fragment shaders, `'webgpu-compute'` draws with a compute
 * shader, and `'cpu'` converts the frame without a GPU and draws it on a 2D canvas.
 */
export type Backend = Exclude<NonNullable<Settings['backend']>, 'auto'>;

/**
 * How a picture is fitted to a canvas. `'resize'` sets the canvas to the size of the picture. The other values keep the
 * size of the canvas, and scale the picture as CSS `object-fit` does.
 */
export type Fit = 'resize' | 'contain' | 'cover' | 'fill';

/** The type of the values in `Pixels`. `'uint8'` values range from 0 to 255, and `'float32'` values from 0 to 1. */
export type PixelType = 'uint8' | 'float32';

/** A picture in memory, as RGBA with straight (not premultiplied) alpha. */
export interface Pixels<Type extends PixelType = 'uint8'> {
  /** The width in pixels. */
  width: number;
  /** The height in pixels. */
  height: number;
  /** The red, green, blue and alpha values of each pixel. Rows run from top to bottom and have no padding. */
  data: Type extends 'float32' ? Float32Array<ArrayBuffer> : Uint8ClampedArray<ArrayBuffer>;
}
