// A program written for the release. It is compiled and never run. What it passes in must still be taken, and what it reads
// must still be there; a union of names may grow.

import type { LaunchOptions } from 'puppeteer-core';
import {
  type Backend,
  convert,
  createRenderer,
  createTextureConverter,
  type DrawOptions,
  type FormatInfo,
  type Frame,
  FrameError,
  type FrameErrorCode,
  type FrameFormat,
  type FrameLayout,
  findFormat,
  formats,
  frameLayout,
  type PictureOptions,
  type Pixels,
  type PlaneLayout,
  type Renderer,
  type RendererOptions,
  type TextureConverter,
  type TextureConverterOptions,
} from 'v4l2-canvas';
import { V4l2CanvasElement } from 'v4l2-canvas/element';
import { gpuLaunchOptions, type HeadlessOptions, type HeadlessRenderer, openRenderer } from 'v4l2-canvas/puppeteer';
import * as single from 'v4l2-canvas/standalone';

declare function a<T>(): T;

type Enum<Name> = Name | 'default' | number;
type Bytes = ArrayBuffer | SharedArrayBuffer | ArrayBufferView;
type OldBackend = 'webgpu' | 'webgpu-compute' | 'webgl2' | 'cpu';
type OldCode =
  'unknown-format' | 'bad-size' | 'too-large' | 'bad-option' | 'bad-stride' | 'bad-crop' | 'buffer-too-small';
type OldPixels<Data> = { width: number; height: number; data: Data };
type Pixels8 = OldPixels<Uint8ClampedArray<ArrayBuffer>>;
type Pixels32 = OldPixels<Float32Array<ArrayBuffer>>;
type OldPlane = { offset: number; bytesPerLine: number; rows: number; size: number };

interface OldFormat {
  pixelFormat: string | number;
  width: number;
  height: number;
  bytesPerLine?: number | readonly number[];
  offsets?: readonly number[];
  crop?: { x: number; y: number; width: number; height: number };
  chromaSiting?: 'center' | 'left' | 'top-left' | 'top' | 'bottom-left' | 'bottom';
  colorspace?: Enum<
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
    | 'dci_p3'
  >;
  transferFunction?: Enum<'709' | 'srgb' | 'oprgb' | 'smpte240m' | 'none' | 'dci_p3' | 'smpte2084'>;
  ycbcrEncoding?: Enum<'601' | '709' | 'xv601' | 'xv709' | 'sycc' | 'bt2020' | 'bt2020_const_lum' | 'smpte240m'>;
  quantization?: Enum<'full' | 'limited'>;
  hsvEncoding?: Enum<'180' | '256'>;
  field?: Enum<
    | 'any'
    | 'none'
    | 'top'
    | 'bottom'
    | 'interlaced'
    | 'seq_tb'
    | 'seq_bt'
    | 'alternate'
    | 'interlaced_tb'
    | 'interlaced_bt'
  >;
  premultipliedAlpha?: boolean;
  pixelAspect?: number;
}

interface OldDraw {
  chromaFilter?: 'nearest' | 'bilinear' | 'bicubic' | 'lanczos';
  colorManagement?: 'auto' | 'off' | 'full';
  deinterlace?: 'weave' | 'bob';
  demosaic?: 'malvar' | 'bilinear' | 'none';
  levels?: { black?: number; white?: number };
  whiteBalance?: readonly [number, number, number];
}

type OldFrame = OldFormat & { data: Bytes | readonly Bytes[] };
type OldPicture = OldDraw & { alpha?: 'ignore' | 'keep' };
type Scaled = 'contain' | 'cover' | 'fill';
type OldRenderer = OldPicture & {
  backend?: OldBackend | 'auto';
  device?: GPUDevice;
  fit?: Scaled | 'resize';
  onLost?: () => void;
  onRestored?: () => void;
};
type OldConverter = OldPicture & { backend?: 'auto' | 'webgpu' | 'webgpu-compute'; fit?: Scaled };
type OldHeadless = OldPicture & { backend?: OldBackend | 'auto'; launch?: LaunchOptions };

/** `Old` with any name in the place of each of its names. Levels and gains may also be `'auto'`. */
type Grown<Old, Key> = Key extends 'levels' | 'whiteBalance' ? Old | 'auto' : Old extends string ? string : Old;

/** Compiles if `Now` has every key of `Old`, takes its values, and gives back values of the same kind. */
declare function keeps<
  Old extends Pick<Now, Key>,
  Now extends { [K in keyof Old]: Grown<Old[K], K> },
  Key extends keyof Now,
>(now: Now, old: Old, key: Key): void;
declare function keyOf<T>(): keyof T;

keeps(a<FrameFormat>(), a<OldFormat>(), keyOf<OldFormat>());
keeps(a<DrawOptions>(), a<OldDraw>(), keyOf<OldDraw>());
keeps(a<PictureOptions>(), a<OldPicture>(), keyOf<OldPicture>());
keeps(a<RendererOptions>(), a<OldRenderer>(), keyOf<OldRenderer>());
keeps(a<TextureConverterOptions>(), a<OldConverter>(), keyOf<OldConverter>());
keeps(a<HeadlessOptions>(), a<OldHeadless>(), keyOf<OldHeadless>());
keeps(a<PlaneLayout>(), a<OldPlane>(), keyOf<OldPlane>());
keeps(a<Pixels>(), a<Pixels8>(), keyOf<Pixels8>());
keeps(a<Pixels<'float32'>>(), a<Pixels32>(), keyOf<Pixels32>());
a<OldBackend>() satisfies Backend;
a<OldCode>() satisfies FrameErrorCode;

const frame = a<OldFrame>() satisfies Frame;
const draw = a<OldDraw>();
a<Frame>().data satisfies ArrayBufferLike | ArrayBufferView | readonly (ArrayBufferLike | ArrayBufferView)[];
// @ts-expect-error: were the typings lost, all would be `any`, and this would compile too.
convert({ pixelFormat: 'NV12' });

convert(frame) satisfies Pixels8;
convert(frame, { ...a<OldPicture>(), type: 'uint8' }) satisfies Pixels8;
convert<'float32'>(frame, { type: 'float32' }) satisfies Pixels32;
frameLayout(a<OldFormat>()) satisfies FrameLayout satisfies { planes: OldPlane[]; size: number };

interface OldInfo {
  name: string;
  fourcc: string | null;
  v4l2: boolean;
  family: 'packed-yuv' | 'semi-planar' | 'planar' | 'line-interleaved' | 'tiled' | 'luma' | 'rgb' | 'hsv' | 'bayer';
  depth: number;
  subsampling: '4:4:4' | '4:2:2' | '4:2:0' | '4:1:1' | '4:1:0';
  aliases: readonly string[];
}
keeps(a<FormatInfo>(), a<OldInfo>(), keyOf<OldInfo>());
formats satisfies readonly FormatInfo[];
findFormat(a<string | number>()) satisfies FormatInfo | undefined;

const error = new FrameError(a<OldCode>(), 'message') satisfies Error;
error satisfies { name: 'FrameError'; code: FrameErrorCode };

createRenderer(a<HTMLCanvasElement>()) satisfies Promise<Renderer>;
const renderer = await createRenderer(a<OffscreenCanvas>(), a<OldRenderer>());
renderer.backend satisfies Backend satisfies string;
renderer.draw(frame);
renderer.draw(frame, draw);
renderer.readPixels() satisfies Promise<Pixels8>;
renderer.readPixels({ type: 'float32' }) satisfies Promise<Pixels32>;
renderer.destroy();

createTextureConverter(a<GPUDevice>()) satisfies TextureConverter;
const converter = createTextureConverter(a<GPUDevice>(), a<OldConverter>());
converter.convert(frame, a<GPUTexture>());
converter.convert(frame, a<GPUTexture>(), draw);
converter.destroy();

gpuLaunchOptions() satisfies LaunchOptions & { args: string[] };
openRenderer() satisfies Promise<HeadlessRenderer>;
const headless = await openRenderer(a<OldHeadless>());
headless.backend satisfies Backend;
headless.render(frame) satisfies Promise<Pixels8>;
headless.render(frame, { ...draw, type: 'float32' }) satisfies Promise<Pixels32>;
headless.close() satisfies Promise<void>;

type Reflected = Omit<OldFormat, 'width' | 'height'> &
  OldPicture & {
    backend: OldBackend | 'auto';
    frameWidth: number;
    frameHeight: number;
    frameIndex: number;
    skip: number;
    sizeImage: number | readonly number[];
  };
type Unset = { [Key in keyof Required<Reflected>]: Reflected[Key] | undefined } & { src: string; alt: string };

const element = document.createElement('v4l2-canvas') satisfies V4l2CanvasElement;
new V4l2CanvasElement() satisfies HTMLElement;
V4l2CanvasElement.observedAttributes satisfies string[];
keeps(element, a<Unset>(), keyOf<Unset>());
element[keyOf<Reflected>()] = undefined;
element[a<'src' | 'alt'>()] = 'text';
element.activeBackend satisfies Backend | undefined;
element.streamState satisfies string | undefined;
a<
  'connecting' | 'waiting' | 'live' | 'stalled' | 'ended' | 'error' | 'disconnected'
>() satisfies typeof element.streamState;
element.draw(frame);
element.draw(frame, draw);
element.readPixels() satisfies Promise<Pixels8>;
element.readPixels({ type: 'float32' }) satisfies Promise<Pixels32>;
element.addEventListener('error', (event) => event satisfies ErrorEvent);
element.addEventListener('frame', (event) => event satisfies Event);
element.addEventListener('statechange', (event) => event satisfies Event);

const values = {
  convert,
  createRenderer,
  createTextureConverter,
  FrameError,
  findFormat,
  formats,
  frameLayout,
  V4l2CanvasElement,
};
single satisfies typeof values;
a<
  [
    single.Backend,
    single.DrawOptions,
    single.FormatInfo,
    single.Frame,
    single.FrameErrorCode,
    single.FrameFormat,
    single.FrameLayout,
  ]
>();
a<[single.PictureOptions, single.Pixels, single.PlaneLayout, single.Renderer, single.RendererOptions]>();
a<[single.TextureConverter, single.TextureConverterOptions]>();
