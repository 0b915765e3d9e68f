import { copyBuffers, hasBufferPerPlane, viewPlanes } from '../formats/buffers.js';
import { sameItems } from '../memo.js';
import type { Frame, PictureOptions } from '../types.js';
import { type Plan, planFrame } from './plan.js';

/** A checked frame: its plan, and a view of each plane's bytes. */
export interface Job {
  plan: Plan;
  planes: Uint8Array[];
}

export type KeptFrame = Frame & { data: Uint8Array[] };

/** A list's items, since a caller may change one in place between frames. None that is valid has more than four. */
function spread(value: unknown): unknown[] {
  const list = typeof value === 'object' ? (value as ArrayLike<unknown> | null) : undefined;
  return list ? [Array.isArray(list), list.length, list[0], list[1], list[2], list[3]] : [value];
}

/** Every value that a plan depends on. */
function inputsOf(frame: Frame, options: PictureOptions): unknown[] {
  const { crop, bytesPerLine, offsets } = frame;
  const { levels, whiteBalance } = options;
  // biome-ignore format: grouped by topic
  return [
    frame.pixelFormat, frame.width, frame.height, ...spread(bytesPerLine), ...spread(offsets),
    typeof crop, crop === null, crop?.x, crop?.y, crop?.width, crop?.height,
    frame.colorspace, frame.transferFunction, frame.ycbcrEncoding, frame.quantization, frame.hsvEncoding,
    frame.chromaSiting, frame.field, frame.premultipliedAlpha, frame.pixelAspect,
    options.alpha, options.chromaFilter, options.colorManagement, options.deinterlace, options.demosaic,
    typeof levels, Array.isArray(levels), levels?.black, levels?.white, ...spread(whiteBalance),
  ];
}

let last: { inputs: unknown[]; plan: Plan } | undefined;

/**
 * The one place where a frame is checked. Back ends trust what it gives. A frame that is described as the last one was gets
 * the very same plan, by which they know that nothing but the bytes is new.
 */
export function prepare(frame: Frame, options: PictureOptions = {}, maxTextureSize?: number): Job {
  const buffers = frame && hasBufferPerPlane(frame) ? 'each' : 'one';
  const inputs = frame ? [buffers, maxTextureSize, ...inputsOf(frame, options)] : [];
  if (!last || !sameItems(last.inputs, inputs))
    last = { inputs, plan: planFrame(frame, options, maxTextureSize, buffers) };
  const { plan } = last;
  return { plan, planes: viewPlanes(plan.format, frame, plan.layout) };
}

/** A job with bytes of its own. */
export const copyJob = ({ plan, planes }: Job, spent?: readonly Uint8Array[]): Job => ({
  plan,
  planes: copyBuffers(planes, spent),
});

/** A checked frame with bytes of its own. */
export function keepFrame(frame: Frame, job: Job, spent?: readonly Uint8Array[]): KeptFrame {
  const bytesPerLine = job.plan.layout.map((plane) => plane.bytesPerLine);
  return {
    ...frame,
    crop: frame.crop && { ...frame.crop },
    bytesPerLine,
    offsets: undefined,
    data: copyBuffers(job.planes, spent),
  };
}
