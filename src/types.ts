import type { COLORSPACES, FIELDS, TRANSFER_FUNCTIONS, YCBCR_ENCODINGS } from './settings/enums.js';
import type { InputOf, NameIn } from './settings/rows.js';
import type { DRAW, FRAME, OPTIONS, Settings } from './settings/table.js';

declare global {
  // These merge with whatever WebGPU types a project has, and stand in where it has none.
  interface GPUDevice {}
  interface GPUTexture {}
}

/** Raw bytes: a buffer, or any view of one at any byte offset. */
export type Bytes = ArrayBufferLike | ArrayBufferView;

/** Where a chroma sample sits among the luma samples that it serves. */
export type ChromaSiting = NonNullable<Settings['chromaSiting']>;

export type Colorspace = NameIn<typeof COLORSPACES>;
export type TransferFunction = NameIn<typeof TRANSFER_FUNCTIONS>;
export type YcbcrEncoding = NameIn<typeof YCBCR_ENCODINGS>;
export type Field = NameIn<typeof FIELDS>;

type Described = InputOf<typeof FRAME>;
type Essential = 'pixelFormat' | 'width' | 'height';

/** What a buffer holds: V4L2's `v4l2_pix_format`, and the few things that it leaves unsaid. */
export interface FrameFormat extends Required<Pick<Described, Essential>>, Omit<Described, Essential> {}

/** One raw picture. */
export interface Frame extends FrameFormat {
  /** All planes in one buffer, or a buffer for each plane in memory order. */
  data: Bytes | readonly Bytes[];
}

/** How a frame becomes a picture. These may change at every draw. */
export interface DrawOptions extends InputOf<typeof DRAW> {}

/** The draw options, and those that hold for a renderer's whole life. */
export interface PictureOptions extends InputOf<typeof OPTIONS> {}

/** A way of drawing. `'webgpu'` is the fragment shader. */
export type Backend = Exclude<NonNullable<Settings['backend']>, 'auto'>;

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
