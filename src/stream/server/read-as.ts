// `--read-as` and `--packing`: a source's bytes under another name.

import type { Format } from '../../formats/format.js';
import { checkFormatAndSize, frameLayout, MAX_SIDE, packingOf, planeExtent } from '../../formats/layout.js';
import { findFormat, requireFormat, settingsImpliedByName } from '../../formats/lookup.js';
import { packingOverrideProblem } from '../../formats/override.js';
import { type FormatResolver, hasLayout, inferPacking, type ResolvedFormat } from '../../readers/driver-format.js';
import { parseSetting } from '../../settings/text.js';
import type { Frame, FrameFormat } from '../../types.js';
import { causeOf } from '../../util/system-error.js';

/** What the user says that a source's bytes really are. */
export interface LayoutOverride extends Pick<FrameFormat, 'packing' | 'quantization' | 'ycbcrEncoding'> {
  /** A name from our table. The rest holds what the name that was given says besides. */
  readAs?: string;
}

/** What a source says of one colour model is not true of another. */
const NO_ENCODING = { quantization: undefined, ycbcrEncoding: undefined, hsvEncoding: undefined };

export function checkLayoutOverride(text: string | undefined, packing: LayoutOverride['packing']): LayoutOverride {
  if (text === undefined) return { packing };
  try {
    const pixelFormat = parseSetting('pixelFormat', text) ?? '';
    const { name } = checkFormatAndSize({ pixelFormat, packing, width: 1, height: 1 }).info;
    return { ...settingsImpliedByName(pixelFormat), readAs: name, packing: packingOf({ pixelFormat, packing }) };
  } catch (error) {
    throw new Error(`--read-as: ${causeOf(error)}`);
  }
}

/** The largest number up to `most` that fits, or 0. */
function largest(most: number, fits: (number: number) => boolean): number {
  let low = 0;
  let high = most;
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    if (fits(middle)) low = middle;
    else high = middle - 1;
  }
  return low;
}

const isTiled = ({ planes }: Format) => planes.some(({ tiling }) => tiling);
const rowBytes = ({ planes: [first] }: Format, width: number) => (first ? planeExtent(first, width, 1).rowBytes : 0);
const widest = (format: Format, bytes: number, most: number) =>
  largest(most, (width) => rowBytes(format, width) <= bytes);

/** `wanted` at this width, with as many of its rows as `bytes` hold. */
function fitted(source: FrameFormat, wanted: FrameFormat, width: number, bytes: number): ResolvedFormat {
  const from = `${source.pixelFormat} ${source.width}×${source.height}`;
  try {
    frameLayout({ ...wanted, width: width || wanted.width });
    const height = largest(wanted.height, (height) => frameLayout({ ...wanted, width, height }).size <= bytes);
    if (height === 0) throw new Error(`Its ${bytes} bytes hold no whole row.`);
    const note = `The bytes of ${from} make ${wanted.pixelFormat} ${width}×${height}.`;
    const isSameSize = width === source.width && height === source.height;
    return { format: { ...wanted, width, height }, notes: isSameSize ? [] : [note] };
  } catch (error) {
    throw new Error(`--read-as ${wanted.pixelFormat} cannot apply to ${from}. ${causeOf(error)}`);
  }
}

/** Where the source's own name gives no layout, `readAs` stands in for it from the start. */
export const formatResolverFor =
  ({ readAs, packing }: LayoutOverride): FormatResolver =>
  (stated, sizeImage = Number.POSITIVE_INFINITY) => {
    const packed = { ...stated, packing: packing ?? stated.packing };
    if (!readAs) return inferPacking(packed);
    const own = [packed, stated].find(hasLayout);
    if (own) return { format: own, notes: [] };

    const [stride] = [stated.bytesPerLine ?? []].flat();
    const { format, notes } = inferPacking({ ...packed, pixelFormat: readAs });
    const target = checkFormatAndSize(format);
    const width = stride === undefined || isTiled(target) ? format.width : widest(target, stride, format.width);
    const fit = fitted(stated, format, width, sizeImage);
    return { format: fit.format, notes: [...notes, ...fit.notes] };
  };

/** Whether `formatResolverFor` can make something of a driver's format. One with no stride has no rows: it is compressed. */
export const canRead = ({ pixelFormat, bytesPerLine }: FrameFormat, { readAs }: LayoutOverride) =>
  findFormat(pixelFormat) !== undefined || (readAs !== undefined && bytesPerLine !== undefined);

/** The same bytes and stride as `readAs`. The width follows a row's bytes, and the height is cut to what the buffer holds. */
export function relabel(frame: Frame, { readAs, packing }: LayoutOverride): ResolvedFormat<Frame> {
  if (!readAs || findFormat(frame.pixelFormat)?.name === readAs) return { format: frame, notes: [] };
  const from = checkFormatAndSize(frame);
  const kept =
    frame.packing && !packingOverrideProblem(requireFormat(readAs), frame.packing) ? frame.packing : undefined;
  const named = { ...frame, pixelFormat: readAs, packing: packing ?? kept };
  const to = checkFormatAndSize(named);

  const { planes, size } = frameLayout(frame);
  const buffers = [frame.data].flat();
  const samePlanes = to.planes.length === from.planes.length;
  if (buffers.length > 1 && !samePlanes && to.planes.length > 1) {
    const have = `${from.info.name} comes in ${buffers.length} buffers, and ${readAs} has ${to.planes.length} planes`;
    throw new Error(`--read-as ${readAs} cannot apply: ${have}.`);
  }
  const onlyFirst = buffers.length > 1 && !samePlanes;
  const wanted = {
    ...named,
    ...(from.model !== to.model && NO_ENCODING),
    bytesPerLine: (samePlanes && frame.bytesPerLine) || planes[0]?.bytesPerLine,
    offsets: samePlanes ? frame.offsets : frame.offsets?.slice(0, 1),
  };

  // The same samples in a tighter packing are no more in number, and tiles have no row's length to go by.
  const had = rowBytes(from, frame.width);
  const needs = rowBytes(to, frame.width);
  const isRepacked = from.info.depth === to.info.depth && from.model === to.model && to.components.length === 1;
  const keepsWidth =
    had === needs || (isRepacked && needs < had && to.views === from.views) || isTiled(from) || isTiled(to);
  const width = keepsWidth ? frame.width : widest(to, had, MAX_SIDE);
  const [first] = planes;
  const { format, notes } = fitted(frame, wanted, width, onlyFirst && first ? first.offset + first.size : size);
  return { format: { ...format, data: onlyFirst ? buffers.slice(0, 1) : frame.data }, notes };
}
