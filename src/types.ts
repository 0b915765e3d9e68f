declare global {
  // These merge with whatever WebGPU types a project has, and stand in where it has none.
  interface GPUDevice {}
  interface GPUTexture {}
}

/** Raw bytes: a buffer, or any view of one at any byte offset. */
export type Bytes = ArrayBufferLike | ArrayBufferView;

export interface Size {
  width: number;
  height: number;
}

/** A rectangle in whole pixels, from the top-left corner. */
export interface Rect extends Size {
  x: number;
  y: number;
}

/** Where a chroma sample sits among the luma samples that it serves. */
export type ChromaSiting = 'center' | 'left' | 'top-left' | 'top' | 'bottom-left' | 'bottom';

/** `V4L2_COLORSPACE_*`, in lower case. */
export type Colorspace =
  | 'smpte170m'
  | 'smpte240m'
  | 'rec709'
  | 'bt878'
  | '470_system_m'
  | '470_system_bg'
  | 'jpeg'
  | 'srgb'
  | 'oprgb'
  | 'bt2020'
  | 'raw'
  | 'dci_p3';

/** `V4L2_XFER_FUNC_*`, in lower case. */
export type TransferFunction = '709' | 'srgb' | 'oprgb' | 'smpte240m' | 'none' | 'dci_p3' | 'smpte2084';

/** `V4L2_YCBCR_ENC_*`, in lower case. */
export type YcbcrEncoding = '601' | '709' | 'xv601' | 'xv709' | 'sycc' | 'bt2020' | 'bt2020_const_lum' | 'smpte240m';

/** `V4L2_FIELD_*`, in lower case. */
export type Field =
  'none' | 'top' | 'bottom' | 'interlaced' | 'seq_tb' | 'seq_bt' | 'alternate' | 'interlaced_tb' | 'interlaced_bt';

/** A V4L2 enum by name or by number. 0 and `'default'` are the same as leaving it out. */
export type V4l2Enum<Name> = Name | 'default' | number;

/** What a buffer holds: V4L2's `v4l2_pix_format`, and the few things that it leaves unsaid. */
export interface FrameFormat {
  /** A V4L2 name (`'YUV420'`), a fourcc as text (`'YU12'`) or number, or an FFmpeg, GStreamer or Windows name. */
  pixelFormat: string | number;
  /** In pixels, 1 to 16384. Odd sizes are fine. */
  width: number;
  /** In rows of the buffer, 1 to 16384. */
  height: number;
  /** The first plane's stride, from which the others follow by V4L2's rule, or one for each plane. Default: no padding. */
  bytesPerLine?: number | readonly number[];
  /** Where each plane starts in its buffer, in bytes. Default: back to back in one buffer, or 0 in a buffer of its own. */
  offsets?: readonly number[];
  /** The part to show. Default: all. */
  crop?: Rect;
  /** Default: `'center'`, as V4L2 documents. H.264 decoders usually want `'left'`. */
  chromaSiting?: ChromaSiting;
  /** Default: `'srgb'`. */
  colorspace?: V4l2Enum<Colorspace>;
  /** Default: follows from `colorspace`. */
  transferFunction?: V4l2Enum<TransferFunction>;
  /** Default: follows from `colorspace`, so BT.601 at any size unless that is set. */
  ycbcrEncoding?: V4l2Enum<YcbcrEncoding>;
  /** Default: limited for YUV unless the colorspace is JPEG, and full for everything else. */
  quantization?: V4l2Enum<'full' | 'limited'>;
  /** How many hue codes make a turn. Default: `'180'`. */
  hsvEncoding?: V4l2Enum<'180' | '256'>;
  /** Default: progressive. A lone field gives a picture of twice its height. */
  field?: V4l2Enum<Field | 'any'>;
  /** `V4L2_PIX_FMT_FLAG_PREMUL_ALPHA`. Default: `false`. */
  premultipliedAlpha?: boolean;
  /** A pixel's width over its height. It affects only the shape on screen. Default: 1. */
  pixelAspect?: number;
}

/** One raw picture. */
export interface Frame extends FrameFormat {
  /** All planes in one buffer, or a buffer for each plane in memory order. */
  data: Bytes | readonly Bytes[];
}

/** How a frame becomes a picture. These may change at every draw. */
export interface DrawOptions {
  /** `'bicubic'` is Catmull-Rom; `'lanczos'` has three lobes. Default: `'bilinear'`. */
  chromaFilter?: 'nearest' | 'bilinear' | 'bicubic' | 'lanczos';
  /** Whether to convert transfer function and primaries to sRGB. Default: `'auto'`, for wide-gamut, PQ and linear frames. */
  colorManagement?: 'auto' | 'off' | 'full';
  /** Show both fields, or only the older one. Default: `'weave'`. */
  deinterlace?: 'weave' | 'bob';
  /** For Bayer. Default: `'malvar'` (Malvar-He-Cutler). */
  demosaic?: 'malvar' | 'bilinear' | 'none';
  /** For grey and Bayer: the codes of black and white. Default: the whole range. */
  levels?: { black?: number; white?: number };
  /** For Bayer: red, green and blue gains. Default: 1, 1, 1. */
  whiteBalance?: readonly [number, number, number];
}

/** The draw options, and those that hold for a renderer's whole life. */
export interface PictureOptions extends DrawOptions {
  /** Default: `'ignore'` (opaque), because drivers often write 0. */
  alpha?: 'ignore' | 'keep';
}

/** A way of drawing. `'webgpu'` is the fragment shader. */
export type Backend = 'webgpu' | 'webgpu-compute' | 'webgl2' | 'cpu';

/** `'resize'` gives the canvas the picture's size. The others scale the picture as CSS `object-fit` does. */
export type Fit = 'resize' | 'contain' | 'cover' | 'fill';

/** `'uint8'` is 0 to 255; `'float32'` is 0 to 1. */
export type PixelType = 'uint8' | 'float32';

/** RGBA with straight alpha, top row first. */
export interface Pixels<Type extends PixelType = 'uint8'> {
  width: number;
  height: number;
  data: Type extends 'float32' ? Float32Array<ArrayBuffer> : Uint8ClampedArray<ArrayBuffer>;
}
