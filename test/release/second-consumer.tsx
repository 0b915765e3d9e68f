// A program that uses what the second release added to the types. It is compiled and never run.
// Inputs are object literals, so the compiler rejects a key that has been renamed or removed.

import { createServer, type IncomingMessage } from 'node:http';
import { createServer as createTlsServer } from 'node:https';
import {
  convert,
  createRenderer,
  createTextureConverter,
  type DrawOptions,
  type FormatInfo,
  type Frame,
  type FrameFormat,
  fromRosImage,
  fromVideoFrame,
  type RosImage,
} from 'v4l2-canvas';
import type { V4l2CanvasElement } from 'v4l2-canvas/element';
import { type Clip, openClip } from 'v4l2-canvas/files';
import { openRenderer } from 'v4l2-canvas/puppeteer';
import { createStream, type Stream, type StreamOptions } from 'v4l2-canvas/server';
import * as standalone from 'v4l2-canvas/standalone';
import { compare, encode, testPattern } from 'v4l2-canvas/testing';

/** Stands for any value of a type. */
declare function a<T>(): T;

type Bytes = ArrayBuffer | SharedArrayBuffer | ArrayBufferView;

const fields = {
  packing: a<'msb' | 'msb14' | 'big-endian' | 'bitstream'>(),
  interlacedChroma: a<'frame' | 'field'>(),
  rotation: a<0 | 90 | 180 | 270>(),
  flip: a<boolean>(),
} satisfies Partial<FrameFormat>;

const options = {
  chromaFilter: 'guided',
  colorMap: a<'gray' | 'turbo' | 'inferno'>(),
  levels: 'auto',
  whiteBalance: 'auto',
} as const satisfies DrawOptions;

const frame = { pixelFormat: 'Y10', width: 8, height: 8, data: a<Bytes>(), ...fields } satisfies Frame;
convert(frame, options);
(await createRenderer(a<OffscreenCanvas>(), options)).draw(frame, options);
createTextureConverter(a<GPUDevice>(), options).convert(frame, a<GPUTexture>(), options);
(await openRenderer(options)).render(frame, options);
a<'stereo' | 'depth'>() satisfies FormatInfo['family'];

fromVideoFrame(a<VideoFrame>()) satisfies Promise<Frame>;
fromRosImage({ width: 8, height: 8, encoding: 'rgb8', step: 24, data: a<Bytes>() }) satisfies Frame;
fromRosImage({
  ...a<RosImage>(),
  is_bigendian: a<boolean | number | undefined>(),
  data: a<string | readonly number[]>(),
});
standalone.fromVideoFrame(a<VideoFrame>()) satisfies Promise<Frame>;
standalone.fromRosImage(a<standalone.RosImage>()) satisfies Frame;

openClip(a<Blob | File | URL | string | Bytes>()) satisfies Promise<Clip>;
const clip = await openClip('a.raw', {
  ...fields,
  pixelFormat: 'Y10',
  width: 8,
  height: 8,
  skip: 16,
  sizeImage: a<number | readonly number[]>(),
  partial: true,
  frameRate: 25,
});
clip satisfies { frameCount: number; frameRate: number | undefined; warnings: readonly string[] };
clip.frame(0) satisfies Promise<Frame>;
clip.close();
// @ts-expect-error: if the typings were lost, everything would be `any`, and this would compile too.
openClip(0);

const pattern = testPattern(64, 48) satisfies { width: number; height: number; data: Uint8ClampedArray };
encode(pattern, { pixelFormat: 'NV12', bytesPerLine: 80, ...fields }) satisfies Frame & { data: Uint8Array };
compare(a<ImageData>(), convert(frame, { type: 'float32' })) satisfies { maxDifference: number; psnr: number };
// @ts-expect-error: a format needs its `pixelFormat`.
encode(pattern, {});

createStream() satisfies Stream;
const stream = createStream({
  allowOrigin: a<string | readonly string[] | undefined>(),
  authorize: a<(request: IncomingMessage) => boolean | Promise<boolean>>(),
} satisfies StreamOptions);
stream.attach(createServer());
stream.attach(createTlsServer(), '/camera');
stream.publish(frame);
stream.close();
// @ts-expect-error: `attach` takes a server, and not a port.
stream.attach(8080);

const element = a<V4l2CanvasElement>();
element.adaptive = a<boolean>();
element.partial = a<boolean | undefined>();
element.packing = fields.packing;
element.interlacedChroma = fields.interlacedChroma;
element.rotation = fields.rotation;
element.flip = fields.flip;
element.chromaFilter = options.chromaFilter;
element.colorMap = options.colorMap;
element.levels = options.levels;
element.whiteBalance = options.whiteBalance;
element.draw({ data: a<Bytes>() }, options);
element.decode() satisfies Promise<void>;
element satisfies { frameCount: number | undefined; frameRate: number | undefined };

export const inReact = (
  <v4l2-canvas
    ref={a<{ current: V4l2CanvasElement | null }>()}
    src="/stream"
    alt="Camera"
    adaptive
    width={640}
    height="480"
    pixelFormat="NV12"
    frameWidth={8}
    crop="0,0,4,4"
    levels={{ black: 16 }}
    rotation={90}
    onframe={(event) => event satisfies Event}
    onstatechange={(event) => event satisfies Event}
    onerror={(event) => event satisfies ErrorEvent}
  />
);
