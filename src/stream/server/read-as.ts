// Implements `--read-as` and `--packing` for live sources. These flags reinterpret a source's bytes as another pixel
// format, for drivers that report a wrong or unknown fourcc. The bytes are never converted.

import type { Format } from '../../formats/format.js';
import { checkFormatAndSize, frameLayout, MAX_SIDE, packingOf, planeExtent } from '../../formats/layout.js';
import { findFormat, requireFormat, settingsImpliedByName } from '../../formats/lookup.js';
import { packingOverrideProblem } from '../../formats/packing-override.js';
import { type FormatResolver, hasLayout, inferPacking, type ResolvedFormat } from '../../readers/driver-format.js';
import { parseSetting } from '../../settings/text.js';
import type { Frame, FrameFormat } from '../../types.js';
import { describeError } from '../../util/system-error.js';

/** The user's statement of the real layout of a source's bytes. */
export interface LayoutOverride extends Pick<FrameFormat, 'packing' | 'quantization' | 'ycbcrEncoding'> {
  /** The format's name in the format table. An alias such as `yuvj420p` also sets the other fields. */
  readAs?: string;
}

/** Clears the source's encoding settings, which do not carry over to another colour model. */
const NO_ENCODING = { quantization: undefined, ycbcrEncoding: undefined, hsvEncoding: undefined };

export function checkLayoutOverride(text: string | undefined, packing: LayoutOverride['packing']): LayoutOverride {
  if (text === undefined) return { packing };
  try {
    const pixelFormat = parseSetting('pixelFormat', text) ?? '';
    const { name } = checkFormatAndSize({ pixelFormat, packing, width: 1, height: 1 }).info;
    return { ...settingsImpliedByName(pixelFormat), readAs: name, packing: packingOf({ pixelFormat, packing }) };
  } catch (error) {
    throw new Error(`--read-as: ${describeError(error)}`);
  }
}

/** Returns the largest integer up to `max` that fits, or 0 if none does. */
function largestFitting(max: number, fits: (number: number) => boolean): number {
  let low = 0;
  let high = max;
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    if (fits(middle)) low = middle;
    else high = middle - 1;
  }
  return low;
}

const isTiled = ({ planes }: Format) => planes.some(({ tiling }) => tiling);
const rowBytes = ({ planes: [first] }: Format, width: number) => (first ? planeExtent(first, width, 1).rowBytes : 0);
const widestFitting = (format: Format, bytes: number, max: number) =>
  largestFitting(max, (width) => rowBytes(format, width) <= bytes);

/** Returns the requested format at this width, with its height limited to the rows that fit in `bytes`. */
function fitToBuffer(source: FrameFormat, requested: FrameFormat, width: number, bytes: number): ResolvedFormat {
  const from = `${source.pixelFormat} ${source.width}×${source.height}`;
  try {
    frameLayout({ ...requested, width: width || requested.width });
    const height = largestFitting(
      requested.height,
      (height) => frameLayout({ ...requested, width, height }).size <= bytes,
    );
    if (height === 0) throw new Error(`Its ${bytes} bytes are too few for one row.`);
    const note = `The bytes of ${from} are read as ${requested.pixelFormat} ${width}×${height}.`;
    const isSameSize = width === source.width && height === source.height;
    return { format: { ...requested, width, height }, notes: isSameSize ? [] : [note] };
  } catch (error) {
    throw new Error(`--read-as ${requested.pixelFormat} cannot apply to ${from}. ${describeError(error)}`);
  }
}

/**
 * Returns the function that resolves a source's declared format. A declared format with a valid layout is kept, and
 * `relabel` applies `readAs` to each frame later. Otherwise, as with an unknown fourcc, `readAs` replaces it here.
 */
export const formatResolverFor =
  ({ readAs, packing }: LayoutOverride): FormatResolver =>
  (declared, sizeImage = Number.POSITIVE_INFINITY) => {
    const withPacking = { ...declared, packing: packing ?? declared.packing };
    if (!readAs) return inferPacking(withPacking);
    const usable = [withPacking, declared].find(hasLayout);
    if (usable) return { format: usable, notes: [] };

    const [stride] = [declared.bytesPerLine ?? []].flat();
    const { format, notes } = inferPacking({ ...withPacking, pixelFormat: readAs });
    const target = checkFormatAndSize(format);
    const width = stride === undefined || isTiled(target) ? format.width : widestFitting(target, stride, format.width);
    const fit = fitToBuffer(declared, format, width, sizeImage);
    return { format: fit.format, notes: [...notes, ...fit.notes] };
  };

/** Whether `formatResolverFor` can resolve a driver's format. An unknown format with no stride is compressed. */
export const canRead = ({ pixelFormat, bytesPerLine }: FrameFormat, { readAs }: LayoutOverride) =>
  findFormat(pixelFormat) !== undefined || (readAs !== undefined && bytesPerLine !== undefined);

/**
 * Reinterprets a frame as the format `readAs`, keeping its bytes and stride. The width is recalculated from the bytes
 * in a row, and the height is limited to the rows that the buffer holds.
 */
export function relabel(frame: Frame, { readAs, packing }: LayoutOverride): ResolvedFormat<Frame> {
  if (!readAs || findFormat(frame.pixelFormat)?.name === readAs) return { format: frame, notes: [] };
  const from = checkFormatAndSize(frame);
  const inheritedPacking =
    frame.packing && !packingOverrideProblem(requireFormat(readAs), frame.packing) ? frame.packing : undefined;
  const renamed = { ...frame, pixelFormat: readAs, packing: packing ?? inheritedPacking };
  const to = checkFormatAndSize(renamed);

  const { planes, size } = frameLayout(frame);
  const buffers = [frame.data].flat();
  const samePlaneCount = to.planes.length === from.planes.length;
  if (buffers.length > 1 && !samePlaneCount && to.planes.length > 1) {
    const source = `${from.info.name} comes in ${buffers.length} buffers`;
    throw new Error(`--read-as ${readAs} cannot apply: ${source}, and ${readAs} has ${to.planes.length} planes.`);
  }
  const usesFirstBufferOnly = buffers.length > 1 && !samePlaneCount;
  const requested = {
    ...renamed,
    ...(from.model !== to.model && NO_ENCODING),
    bytesPerLine: (samePlaneCount && frame.bytesPerLine) || planes[0]?.bytesPerLine,
    offsets: samePlaneCount ? frame.offsets : frame.offsets?.slice(0, 1),
  };

  // The width is kept if the same samples are only packed more tightly, or if tiling leaves no row length to use.
  const sourceRowBytes = rowBytes(from, frame.width);
  const targetRowBytes = rowBytes(to, frame.width);
  const isRepacked = from.info.depth === to.info.depth && from.model === to.model && to.components.length === 1;
  const keepsWidth =
    sourceRowBytes === targetRowBytes ||
    (isRepacked && targetRowBytes < sourceRowBytes && to.views === from.views) ||
    isTiled(from) ||
    isTiled(to);
  const width = keepsWidth ? frame.width : widestFitting(to, sourceRowBytes, MAX_SIDE);
  const [first] = planes;
  const { format, notes } = fitToBuffer(
    frame,
    requested,
    width,
    usesFirstBufferOnly && first ? first.offset + first.size : size,
  );
  return { format: { ...format, data: usesFirstBufferOnly ? buffers.slice(0, 1) : frame.data }, notes };
}
