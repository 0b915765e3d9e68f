// Builds a frame's plan, which holds everything that follows from the frame's settings without reading its bytes.
// `draw.ts` turns a plan into passes.

import type { Format } from '../../formats/format.js';
import { checkCrop, checkFormatAndSize, type PlacedPlane, placePlanes } from '../../formats/layout.js';
import type { Rect, Size } from '../../geometry.js';
import type { FrameFormat, PictureOptions } from '../../types.js';
import {
  type ChromaAxis,
  type ChromaKernel,
  type ChromaSampling,
  chromaAxis,
  chromaKernel,
  fieldSampling,
  sitingOffsets,
} from './chroma.js';
import { type FieldLayout, mosaicSpan, planFieldLayout, type RowRange } from './fields.js';
import { type GuideAxis, guideAxis } from './guided-chroma.js';
import { keepsAlpha, type Operation, planOperations } from './operations.js';
import { type Orientation, orientSize, planOrientation } from './orientation.js';
import { type ResolvedSettings, resolveSettings } from './resolve-settings.js';
import { checkTextureLimit, isWithin, planTextures, smallestTextures, type TexturePlan } from './textures.js';

/** The samples that filters may read in one region of the field layout, and the weights with which they read them. */
export interface SamplingBounds {
  chroma: readonly [x: ChromaAxis, y: ChromaAxis];
  kernels: readonly [x: ChromaKernel, y: ChromaKernel];
  guide: readonly [x: GuideAxis, y: GuideAxis];
  /** The first and last pixels that a filter may read. */
  pixels: readonly [x: readonly [number, number], y: readonly [number, number]];
}

/** Everything that a back end needs to turn planes into a picture, as plain data. */
export interface Plan {
  format: Format;
  settings: ResolvedSettings;
  /** The operations that are applied to every pixel, in order. */
  operations: readonly Operation[];
  /** Whether the frame's alpha is read. If not, the picture is opaque. */
  hasAlpha: boolean;
  /** The cropped picture before rotation, in pixels of the full deinterlaced frame. */
  picture: Rect;
  orientation: Orientation;
  /** The picture's size after rotation, in pixels. */
  size: Size;
  /** The picture's size on a display with square pixels, which is `size` corrected for the pixel aspect ratio. */
  displaySize: Size;
  layout: PlacedPlane[];
  textures: TexturePlan[];
  fieldLayout: FieldLayout;
  /** The bounds for each region. There is a second entry only if the field layout's mode is `'weave'`. */
  samplingBounds: readonly [SamplingBounds, ...SamplingBounds[]];
}

/**
 * Validates everything about a frame except its bytes, and plans its picture. Faults are reported in the order in which
 * `FrameErrorCode` lists them.
 */
export function planFrame(
  frame: FrameFormat,
  options: PictureOptions = {},
  maxTextureSize = Number.POSITIVE_INFINITY,
  buffers: 'one' | 'each' = 'one',
): Plan {
  const format = checkFormatAndSize(frame);
  checkTextureLimit(
    { format, picture: frame, textures: smallestTextures(format, frame, maxTextureSize) },
    maxTextureSize,
  );
  const settings = resolveSettings(format, frame, options);
  const layout = placePlanes(format, frame, buffers);
  const crop = checkCrop(frame);
  const fieldLayout = planFieldLayout(settings, frame.height, crop, format.divisors[1]);
  const picture = { x: crop.x, y: fieldLayout.top, width: crop.width * format.views, height: fieldLayout.height };
  const textures = planTextures(format, layout, maxTextureSize);
  // The first check used the smallest possible sizes. A single field's doubled height, or a tiled plane's stride, can
  // still exceed the limit.
  checkTextureLimit({ format, picture, textures }, maxTextureSize);

  const { chromaFilter, chromaSiting } = settings;
  const [divisorX, divisorY] = format.divisors;
  const [sitingX, sitingY] = sitingOffsets(chromaSiting, format.divisors);
  const columns: RowRange = { start: 0, rows: frame.width, first: crop.x, last: crop.x + crop.width - 1 };
  const samplingBoundsOf = (rows: RowRange): SamplingBounds => {
    const x: ChromaSampling = { region: columns, divisor: divisorX, site: sitingX, step: 1 };
    const y: ChromaSampling =
      fieldLayout.rowStep === 1
        ? { region: rows, divisor: divisorY, site: sitingY, step: 1 }
        : fieldSampling(rows, divisorY, sitingY, frame.height);
    const perAxis = <T>(compute: (sampling: ChromaSampling) => T) => [compute(x), compute(y)] as const;
    return {
      chroma: perAxis((sampling) => chromaAxis(sampling, chromaFilter)),
      kernels: perAxis((sampling) => chromaKernel(sampling, chromaFilter)),
      guide: perAxis(guideAxis),
      pixels: perAxis(({ region }) => (format.model === 'bayer' ? mosaicSpan(region) : [region.first, region.last])),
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
      samplingBoundsOf(fieldLayout.regions[0]),
      ...(fieldLayout.mode === 'weave' ? [samplingBoundsOf(fieldLayout.regions[1])] : []),
    ],
  };
}

/** Returns the scale from 8-bit values to the format's code values: 2^(depth − 8). */
export const codeUnit = ({ format }: Plan) => 2 ** (format.info.depth - 8);

/**
 * Returns whether a plan fits a device's texture size limit. The plan may have been made before the limit was known.
 */
export const fitsDevice = ({ format, layout, picture }: Plan, limit: number) =>
  [picture, ...planTextures(format, layout, limit)].every((size) => isWithin(size, limit));

/** Returns the plan with textures that fit a device's size limit, or throws a `FrameError` if none can. */
export function adaptPlanToDevice(plan: Plan, limit: number): Plan {
  const { format, layout, textures } = plan;
  const adapted = textures.every((size) => isWithin(size, limit))
    ? plan
    : { ...plan, textures: planTextures(format, layout, limit) };
  checkTextureLimit(adapted, limit);
  return adapted;
}
