// Chooses how to reduce a frame for a view and a byte budget: by cropping it, or by downscaling the cropped region.

import type { Format } from '../../formats/format.js';
import { frameLayout } from '../../formats/layout.js';
import { settingsImpliedByName } from '../../formats/lookup.js';
import { FORMAT_TABLE } from '../../formats/table.js';
import type { Rect, Size } from '../../geometry.js';
import { type Plan, planFrame } from '../../renderer/plan/plan.js';
import type { FrameFormat } from '../../types.js';

/** Describes a reduction as three formats: the one that is read, the one that is written and the one that is sent. */
export interface ReductionPlan {
  /** The approximate downscaling factor along each axis. At 1, the samples are copied exactly. */
  factor: number;
  /** How the resampler reads the source's frame. */
  source: FrameFormat;
  /** How the resampler writes the reduced frame. */
  target: FrameFormat;
  /** How the viewer draws the reduced frame. */
  format: FrameFormat;
}

/** Downscaling stops at this many pixels on the longer side, however slow the link is. */
const MIN_LONG_SIDE = 32;

/** The resampler cannot write tiled or compressed planes. */
const isWritable = ({ planes }: Format) => planes.every(({ tiling, packing }) => !tiling && !packing.decode);
const channelSignature = ({ model, red, components }: Format) =>
  [model, red, components.map(({ bits }) => bits)].join();

/**
 * Returns the unpadded format in which to write a reduction of `frame`. This is the frame's own pixel format if that is
 * writable and has the chroma subsampling in `divisors`. Otherwise it is another one with the same channels.
 */
function targetFormat(frame: FrameFormat, format: Format, divisors = format.divisors): FrameFormat | undefined {
  const unpadded = { ...frame, bytesPerLine: undefined, offsets: undefined, crop: undefined };
  if (isWritable(format) && divisors === format.divisors) return unpadded;
  const matches = FORMAT_TABLE.filter(
    (other) =>
      isWritable(other) &&
      `${other.divisors}` === `${divisors}` &&
      channelSignature(other) === channelSignature(format),
  );
  const { info } = matches.find((other) => other.info.family === 'planar') ?? matches[0] ?? {};
  const quantization = frame.quantization ?? settingsImpliedByName(frame.pixelFormat).quantization;
  const ycbcrEncoding = frame.ycbcrEncoding ?? settingsImpliedByName(frame.pixelFormat).ycbcrEncoding;
  return info && { ...unpadded, pixelFormat: info.name, packing: undefined, quantization, ycbcrEncoding };
}

/** Widens a span by one pixel on each side, which demosaicing may read, and then aligns it to blocks. */
function expandToBlocks(
  start: number,
  length: number,
  blockSize: number,
  limit: number,
): [start: number, length: number] {
  const first = Math.max(Math.floor((start - 1) / blockSize) * blockSize, 0);
  return [first, Math.min(Math.ceil((start + length + 1) / blockSize) * blockSize, limit) - first];
}

/**
 * Plans an exact copy of the samples around the crop, or returns `undefined` if that would be the full frame. Aligning
 * to blocks of 4×8 pixels preserves the Bayer pattern, the chroma siting and the field order.
 */
function planCrop(frame: FrameFormat, { format, settings }: Plan, crop: Rect): ReductionPlan | undefined {
  const [x, width] = expandToBlocks(crop.x, crop.width, 4, frame.width);
  const [y, height] = settings.field.startsWith('seq_')
    ? [0, frame.height]
    : expandToBlocks(crop.y, crop.height, 8, frame.height);
  const base = targetFormat(frame, format);
  if (!base || (width === frame.width && height === frame.height)) return undefined;
  return {
    factor: 1,
    source: { ...frame, field: 'none', crop: { x, y, width, height } },
    target: { ...base, field: 'none', width, height },
    format: { ...base, width, height, crop: { ...crop, x: crop.x - x, y: crop.y - y } },
  };
}

/** Plans a progressive frame that shows the crop at about 1/`factor` of its size. */
function planDownscale(
  frame: FrameFormat,
  plan: Plan,
  factor: number,
  divisors?: Format['divisors'],
): ReductionPlan | undefined {
  const { picture, format, settings } = plan;
  const base = targetFormat(frame, format, divisors);
  if (!base) return undefined;
  const [width, height] = [picture.width / format.views, picture.height].map((side) =>
    Math.max(Math.floor(side / factor), 2),
  ) as [number, number];
  const pixelAspect = (settings.pixelAspect * picture.width * height) / (format.views * width * picture.height);
  const target = { ...base, width, height, pixelAspect, field: 'none' } as const;
  return { factor, source: { ...frame, interlacedChroma: 'frame' }, target, format: target };
}

/**
 * Returns the best reduction that fits in `maxBytes` and has no more detail than a view of this `size` can show, or the
 * smallest reduction if none fits. Without `size`, the frame is only cropped. `undefined` means the full frame.
 */
export function chooseReduction(
  frame: FrameFormat,
  size: Size | undefined,
  maxBytes: number,
): ReductionPlan | undefined {
  const plan = planFrame(frame);
  const { width, height } = plan.size;
  const cropOnly = planCrop(frame, plan, frame.crop ?? { x: 0, y: 0, width: frame.width, height: frame.height });
  const fits = (candidate: ReductionPlan | undefined) => frameLayout(candidate?.target ?? frame).size <= maxBytes;
  const viewFactor = size ? Math.floor(Math.min(width / size.width, height / size.height)) : 0;
  if (!size || (viewFactor < 2 && fits(cropOnly))) return cropOnly;

  const maxFactor = Math.max(Math.floor(Math.max(width, height) / MIN_LONG_SIDE), 2);
  // At each factor, 4:4:4 and 4:2:2 fall back to 4:2:0 first, because lost chroma is less visible than lost luma.
  const canUse420 = plan.format.model === 'yuv' && plan.format.divisors[1] === 1 && plan.format.divisors[0] <= 2;
  let candidate: ReductionPlan | undefined;
  // No format uses less than half a byte per pixel, so smaller factors cannot fit.
  const minFactor = Math.max(viewFactor, 2, Math.floor(Math.sqrt((width * height) / (2 * maxBytes))));
  for (let factor = Math.min(minFactor, maxFactor); factor <= maxFactor; factor++) {
    candidate = planDownscale(frame, plan, factor);
    if (canUse420 && !fits(candidate)) candidate = planDownscale(frame, plan, factor, [2, 2]) ?? candidate;
    if (fits(candidate)) break;
  }
  return candidate;
}
