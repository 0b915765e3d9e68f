// Encodes RGBA pictures as raw frames in any supported format, which is the inverse of what a renderer does.

import { frameLayout } from '../formats/layout.js';
import { requireFormat } from '../formats/lookup.js';
import { sitingOffsets } from '../renderer/plan/chroma.js';
import { planFrame } from '../renderer/plan/plan.js';
import type { FrameFormat } from '../types.js';
import { createCodeSource } from './codes.js';
import { createDownsampler } from './downsample.js';
import { createPacker } from './pack.js';

/** An RGBA picture on a scale of 0 to 255, top row first. Floats keep the precision for formats of more than 8 bits. */
export interface Picture {
  width: number;
  height: number;
  data: Uint8Array | Uint8ClampedArray | Float32Array;
}

/** An encoded frame. All its planes are in one buffer, and any padding is filled with zeros. */
export interface EncodedFrame extends FrameFormat {
  data: Uint8Array<ArrayBuffer>;
}

/**
 * Returns a function that encodes RGBA pictures as frames of one format. Each call overwrites the bytes of the previous
 * frame.
 *
 * The encoder applies the strides, offsets, chroma siting, `interlacedChroma`, Y′CbCr matrix, range and hue encoding.
 * The other fields only label the frame, so the RGBA must already have the frame's colour space, alpha convention and
 * row order. Grey formats store BT.601 luma, and float depth formats store white as 10 metres. A stereo frame takes its
 * two views side by side, so the RGBA is twice as wide as the frame.
 *
 * @throws {FrameError} if the library could not draw such a frame.
 */
export function createEncoder(frame: FrameFormat): (rgba: Picture['data']) => EncodedFrame {
  planFrame(frame);
  // The first call validates the frame with its crop. The encoder writes the full frame, so its plan has no crop.
  const plan = planFrame({ ...frame, crop: undefined });
  const width = frame.width * plan.format.views;
  const height = frame.height;
  const { components, divisors } = plan.format;
  const data = new Uint8Array(frameLayout(frame).size);
  const codes = new Float32Array(width * height);
  const downsample =
    divisors[0] * divisors[1] > 1
      ? createDownsampler(
          width,
          height,
          divisors,
          sitingOffsets(plan.settings.chromaSiting, divisors),
          plan.fieldLayout.rowStep,
        )
      : undefined;

  const writers = plan.layout.flatMap((layout) =>
    components
      .filter((component) => component.plane === layout.plane)
      .map((component) => {
        const subsampled = downsample && (component.channel === 1 || component.channel === 2);
        const read = createCodeSource(plan, component, width);
        const pack = createPacker(component, layout, subsampled ? Math.ceil(width / divisors[0]) : width);
        return (rgba: Picture['data']) => {
          read(rgba, codes);
          pack(subsampled ? downsample(codes) : codes, data);
        };
      }),
  );

  return (rgba) => {
    if (rgba.length !== 4 * codes.length) {
      throw new RangeError(`RGBA of ${width}×${height} has ${4 * codes.length} bytes; got ${rgba.length}.`);
    }
    data.fill(0);
    for (const write of writers) write(rgba);
    return { ...frame, data };
  };
}

/** Encodes one picture as a frame that is drawn at the same size. See {@link createEncoder}. */
export function encode({ width, height, data }: Picture, format: Omit<FrameFormat, 'width' | 'height'>): EncodedFrame {
  return createEncoder({ ...format, width: width / requireFormat(format.pixelFormat).views, height })(data);
}
