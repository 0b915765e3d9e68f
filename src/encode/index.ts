import { frameLayout } from '../formats/layout.js';
import { requireFormat } from '../formats/lookup.js';
import { sitingOffsets } from '../renderer/plan/chroma.js';
import { planFrame } from '../renderer/plan/plan.js';
import type { FrameFormat } from '../types.js';
import { codeSource } from './codes.js';
import { downsampler } from './downsample.js';
import { packer } from './pack.js';

/** RGBA from 0 to 255, top row first. Floats keep the fractions that a deep format has room for. */
export interface Picture {
  width: number;
  height: number;
  data: Uint8Array | Uint8ClampedArray | Float32Array;
}

/** A frame with all its planes in one buffer, and zeros in its padding. */
export interface EncodedFrame extends FrameFormat {
  data: Uint8Array<ArrayBuffer>;
}

/**
 * Prepares to turn RGBA into frames of one format. Each call of the result overwrites the last frame's bytes.
 *
 * Strides, offsets, siting, `interlacedChroma`, matrix, range and hue encoding are followed. The other fields only label the frame: RGBA
 * is taken to be in the frame's colorspace, alpha convention and row order already. Grey is BT.601 luma, and white is 10 m
 * in floats. A stereo frame takes both eyes side by side, so its RGBA is twice its width.
 *
 * @throws {FrameError} if the library could not draw such a frame.
 */
export function createEncoder(frame: FrameFormat): (rgba: Picture['data']) => EncodedFrame {
  planFrame(frame);
  // All of it is written, whatever the crop.
  const plan = planFrame({ ...frame, crop: undefined });
  const width = frame.width * plan.format.views;
  const height = frame.height;
  const { components, divisors } = plan.format;
  const data = new Uint8Array(frameLayout(frame).size);
  const codes = new Float32Array(width * height);
  const shrink =
    divisors[0] * divisors[1] > 1
      ? downsampler(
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
        const subsampled = shrink && (component.channel === 1 || component.channel === 2);
        const read = codeSource(plan, component, width);
        const pack = packer(component, layout, subsampled ? Math.ceil(width / divisors[0]) : width);
        return (rgba: Picture['data']) => {
          read(rgba, codes);
          pack(subsampled ? shrink(codes) : codes, data);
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

/** One picture as the frame that is drawn at its size. See {@link createEncoder}. */
export function encode({ width, height, data }: Picture, format: Omit<FrameFormat, 'width' | 'height'>): EncodedFrame {
  return createEncoder({ ...format, width: width / requireFormat(format.pixelFormat).views, height })(data);
}
