import type { Format } from '../../formats/format.js';
import { checkCrop, checkFormatAndSize, type PlacedPlane, placePlanes } from '../../formats/layout.js';
import type { Rect, Size } from '../../geometry.js';
import type { FrameFormat, PictureOptions } from '../../types.js';
import {
  type ChromaAxis,
  type ChromaKernel,
  chromaAxis,
  chromaKernel,
  fieldSampling,
  type Sampling,
  sitingOffsets,
} from './chroma.js';
import { type FieldLayout, mosaicSpan, planFieldLayout, type RowRange } from './fields.js';
import { type GuideAxis, guideAxis } from './guided-chroma.js';
import { keepsAlpha, type Operation, planOperations } from './operations.js';
import { type Orientation, orientSize, planOrientation } from './orientation.js';
import { type ResolvedSettings, resolveSettings } from './resolve-settings.js';
import { checkFits, isWithin, planTextures, smallestTextures, type TexturePlan } from './textures.js';

/** What may be read for one of the scan's regions. */
export interface SamplingBounds {
  chroma: readonly [x: ChromaAxis, y: ChromaAxis];
  kernels: readonly [x: ChromaKernel, y: ChromaKernel];
  guide: readonly [x: GuideAxis, y: GuideAxis];
  /** The first and last pixels that a filter may read. */
  pixels: readonly [x: readonly [number, number], y: readonly [number, number]];
}

/** All that a back end needs to know to turn planes into a picture, as plain data. */
export interface Plan {
  format: Format;
  settings: ResolvedSettings;
  /** What is done to every pixel, in order. */
  operations: readonly Operation[];
  /** Whether the frame's alpha is read. If not, the picture is opaque. */
  hasAlpha: boolean;
  /** The upright picture, in pixels of the whole frame. */
  picture: Rect;
  orientation: Orientation;
  /** The turned picture's pixels, and its size on a page, where pixels are square. */
  size: Size;
  displaySize: Size;
  layout: PlacedPlane[];
  textures: TexturePlan[];
  fieldLayout: FieldLayout;
  /** Only woven fields have a second. */
  samplingBounds: readonly [SamplingBounds, ...SamplingBounds[]];
}

/** Checks all but a frame's bytes, in the order of `FrameErrorCode`, and plans its picture. */
export function planFrame(
  frame: FrameFormat,
  options: PictureOptions = {},
  maxTextureSize = Number.POSITIVE_INFINITY,
  buffers: 'one' | 'each' = 'one',
): Plan {
  const format = checkFormatAndSize(frame);
  checkFits({ format, picture: frame, textures: smallestTextures(format, frame, maxTextureSize) }, maxTextureSize);
  const settings = resolveSettings(format, frame, options);
  const layout = placePlanes(format, frame, buffers);
  const crop = checkCrop(frame);
  const fieldLayout = planFieldLayout(settings, frame.height, crop, format.divisors[1]);
  const picture = { x: crop.x, y: fieldLayout.top, width: crop.width * format.views, height: fieldLayout.height };
  const textures = planTextures(format, layout, maxTextureSize);
  // A lone field's doubled height, or a tiled plane's stride, can still be too much.
  checkFits({ format, picture, textures }, maxTextureSize);

  const { chromaFilter, chromaSiting } = settings;
  const [across, down] = format.divisors;
  const [sitingX, sitingY] = sitingOffsets(chromaSiting, format.divisors);
  const columns: RowRange = { start: 0, rows: frame.width, first: crop.x, last: crop.x + crop.width - 1 };
  const windowOf = (rows: RowRange): SamplingBounds => {
    const x: Sampling = { region: columns, divisor: across, site: sitingX, step: 1 };
    const y: Sampling =
      fieldLayout.rowStep === 1
        ? { region: rows, divisor: down, site: sitingY, step: 1 }
        : fieldSampling(rows, down, sitingY, frame.height);
    const both = <T>(along: (sampling: Sampling) => T) => [along(x), along(y)] as const;
    return {
      chroma: both((sampling) => chromaAxis(sampling, chromaFilter)),
      kernels: both((sampling) => chromaKernel(sampling, chromaFilter)),
      guide: both(guideAxis),
      pixels: both(({ region }) => (format.model === 'bayer' ? mosaicSpan(region) : [region.first, region.last])),
    };
  };
  const orientation = planOrientation(settings.rotation, settings.flip);
  return {
    format,
    settings,
    operations: planOperations(format, settings, fieldLayout),
    hasAlpha: keepsAlpha(format, settings),
    picture,
    orientation,
    size: orientSize(orientation, picture),
    displaySize: orientSize(orientation, { ...picture, width: picture.width * settings.pixelAspect }),
    layout,
    textures,
    fieldLayout,
    samplingBounds: [
      windowOf(fieldLayout.regions[0]),
      ...(fieldLayout.mode === 'weave' ? [windowOf(fieldLayout.regions[1])] : []),
    ],
  };
}

/** The scale from 8-bit values to the format's code values: 2^(depth − 8). */
export const codeUnit = ({ format }: Plan) => 2 ** (format.info.depth - 8);

/** Whether a device has room for a plan that was made before the device was known. */
export const fitsDevice = ({ format, layout, picture }: Plan, limit: number) =>
  [picture, ...planTextures(format, layout, limit)].every((size) => isWithin(size, limit));

/** The same plan with textures that such a device has room for. */
export function adaptPlanToDevice(plan: Plan, limit: number): Plan {
  const { format, layout, textures } = plan;
  const fitted = textures.every((size) => isWithin(size, limit))
    ? plan
    : { ...plan, textures: planTextures(format, layout, limit) };
  checkFits(fitted, limit);
  return fitted;
}
