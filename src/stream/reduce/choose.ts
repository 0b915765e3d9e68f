// The ways in which less than a whole frame can be sent, and the choice among them.

import type { Format } from '../../formats/format.js';
import { frameLayout } from '../../formats/layout.js';
import { settingsImpliedByName } from '../../formats/lookup.js';
import { FORMAT_TABLE } from '../../formats/table.js';
import type { Rect, Size } from '../../geometry.js';
import { type Plan, planFrame } from '../../renderer/plan/plan.js';
import type { FrameFormat } from '../../types.js';

/** The picture of `source` is written as `target`, and that is drawn as `format`. */
export interface Cut {
  /** About how many pixels each way become one. At 1, every sample is the frame's own. */
  factor: number;
  source: FrameFormat;
  target: FrameFormat;
  format: FrameFormat;
}

/** No picture is made smaller than this on its longer side, however slow the link. */
const LEAST_SIDE = 32;

const isPlain = ({ planes }: Format) => planes.every(({ tiling, packing }) => !tiling && !packing.decode);
const kindOf = ({ model, red, components }: Format) => [model, red, components.map(({ bits }) => bits)].join();

/** `frame` with no padding, in its own format if that is plain and has these divisors, and else in one with the same channels. */
function plainly(frame: FrameFormat, format: Format, divisors = format.divisors): FrameFormat | undefined {
  const bare = { ...frame, bytesPerLine: undefined, offsets: undefined, crop: undefined };
  if (isPlain(format) && divisors === format.divisors) return bare;
  const like = FORMAT_TABLE.filter(
    (each) => isPlain(each) && `${each.divisors}` === `${divisors}` && kindOf(each) === kindOf(format),
  );
  const { info } = like.find((each) => each.info.family === 'planar') ?? like[0] ?? {};
  const quantization = frame.quantization ?? settingsImpliedByName(frame.pixelFormat).quantization;
  const ycbcrEncoding = frame.ycbcrEncoding ?? settingsImpliedByName(frame.pixelFormat).ycbcrEncoding;
  return info && { ...bare, pixelFormat: info.name, packing: undefined, quantization, ycbcrEncoding };
}

/** Widens a span by a pixel, which demosaicing may read, and then to whole blocks. */
function blocks(start: number, length: number, block: number, limit: number): [start: number, length: number] {
  const first = Math.max(Math.floor((start - 1) / block) * block, 0);
  return [first, Math.min(Math.ceil((start + length + 1) / block) * block, limit) - first];
}

/** The samples around the crop, as they are. Blocks of 4×8 keep Bayer's pattern, chroma's sites and the fields' order. */
function part(frame: FrameFormat, { format, settings }: Plan, crop: Rect): Cut | undefined {
  const [x, width] = blocks(crop.x, crop.width, 4, frame.width);
  const [y, height] = settings.field.startsWith('seq_')
    ? [0, frame.height]
    : blocks(crop.y, crop.height, 8, frame.height);
  const plain = plainly(frame, format);
  if (!plain || (width === frame.width && height === frame.height)) return undefined;
  return {
    factor: 1,
    source: { ...frame, field: 'none', crop: { x, y, width, height } },
    target: { ...plain, field: 'none', width, height },
    format: { ...plain, width, height, crop: { ...crop, x: crop.x - x, y: crop.y - y } },
  };
}

/** The crop at about 1/`factor` of its size, and progressive. */
function reduction(frame: FrameFormat, plan: Plan, factor: number, divisors?: Format['divisors']): Cut | undefined {
  const { picture, format, settings } = plan;
  const plain = plainly(frame, format, divisors);
  if (!plain) return undefined;
  const [width, height] = [picture.width / format.views, picture.height].map((side) =>
    Math.max(Math.floor(side / factor), 2),
  ) as [number, number];
  const pixelAspect = (settings.pixelAspect * picture.width * height) / (format.views * width * picture.height);
  const target = { ...plain, width, height, pixelAspect, field: 'none' } as const;
  return { factor, source: { ...frame, interlacedChroma: 'frame' }, target, format: target };
}

/**
 * The best cut that takes at most `bytes` and is no larger than a view of this `size` can use; with no size, the crop's own
 * samples. `undefined` if that is the whole frame.
 */
export function chooseCut(frame: FrameFormat, size: Size | undefined, bytes: number): Cut | undefined {
  const plan = planFrame(frame);
  const { width, height } = plan.size;
  const exact = part(frame, plan, frame.crop ?? { x: 0, y: 0, width: frame.width, height: frame.height });
  const fits = (cut: Cut | undefined) => frameLayout(cut?.target ?? frame).size <= bytes;
  const wanted = size ? Math.floor(Math.min(width / size.width, height / size.height)) : 0;
  if (!size || (wanted < 2 && fits(exact))) return exact;

  const last = Math.max(Math.floor(Math.max(width, height) / LEAST_SIDE), 2);
  // Chroma is the first to go: it is missed least.
  const thinner = plan.format.model === 'yuv' && plan.format.divisors[1] === 1 && plan.format.divisors[0] <= 2;
  let cut: Cut | undefined;
  // No format has under half a byte for a pixel, so smaller factors need not be tried.
  const first = Math.max(wanted, 2, Math.floor(Math.sqrt((width * height) / (2 * bytes))));
  for (let factor = Math.min(first, last); factor <= last; factor++) {
    cut = reduction(frame, plan, factor);
    if (thinner && !fits(cut)) cut = reduction(frame, plan, factor, [2, 2]) ?? cut;
    if (fits(cut)) break;
  }
  return cut;
}
