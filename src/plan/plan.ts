import { codeMatrix } from '../color/codes.js';
import { needsManagement } from '../color/colorimetry.js';
import { gamutMatrix } from '../color/gamut.js';
import type { ColorMap } from '../color/maps.js';
import { type Affine, IDENTITY, type Matrix } from '../color/matrix.js';
import type { Format } from '../formats/format.js';
import { checkCrop, checkFormatAndSize, type PlacedPlane, placePlanes } from '../formats/layout.js';
import type { FrameFormat, PictureOptions, Rect, Size, TransferFunction } from '../types.js';
import {
  type ChromaAxis,
  type ChromaKernel,
  chromaAxis,
  chromaKernel,
  fieldSampling,
  type Sampling,
  sitingOffsets,
} from './chroma.js';
import { mosaicSpan, planScan, type Region, type Scan } from './fields.js';
import { type GuideAxis, guideAxis } from './guide.js';
import { type Resolved, resolveSettings } from './resolve.js';
import { checkFits, hasChromaGrid, isWithin, planTextures, smallestTextures, type TexturePlan } from './textures.js';
import { planTurn, type Turn, turnSize } from './turn.js';

/** The steps that a pixel goes through. With the format, they are all that a shader's source depends on. */
export interface Steps {
  /** Absent where chroma is not subsampled. */
  chromaFilter: Resolved['chromaFilter'] | undefined;
  /** Whether the GPU's linear sampler stands in for the chroma filter. */
  sampler: boolean;
  demosaic: Resolved['demosaic'] | undefined;
  /** What the matrix gives. */
  signal: 'rgb' | 'hsv' | 'constant-luminance';
  colorMap: ColorMap | undefined;
  /** Whether code 0 is "no reading", and so black. */
  holes: boolean;
  scan: Scan['mode'];
  pitch: Scan['pitch'];
  alpha: 'opaque' | 'straight' | 'premultiplied';
  /** The curve that colour management undoes; absent where there is none to do. */
  transfer: TransferFunction | undefined;
}

/** What may be read for one of the scan's regions. */
export interface Window {
  chroma: readonly [x: ChromaAxis, y: ChromaAxis];
  kernels: readonly [x: ChromaKernel, y: ChromaKernel];
  guide: readonly [x: GuideAxis, y: GuideAxis];
  /** The first and last pixels that a filter may read. */
  pixels: readonly [x: readonly [number, number], y: readonly [number, number]];
}

/** All that a back end needs to know to turn planes into a picture, as plain data. */
export interface Plan {
  format: Format;
  settings: Resolved;
  steps: Steps;
  /** The upright picture, in pixels of the whole frame. */
  picture: Rect;
  turn: Turn;
  /** The turned picture's pixels, and its size on a page, where pixels are square. */
  size: Size;
  shape: Size;
  layout: PlacedPlane[];
  textures: TexturePlan[];
  scan: Scan;
  /** Only woven fields have a second. */
  windows: readonly [Window, ...Window[]];
  matrix: Affine;
  gamut: Matrix;
}

function planSteps(format: Format, settings: Resolved, scan: Scan): Steps {
  const { model, divisors, components } = format;
  const { colorManagement, transferFunction, colorspace } = settings;
  const managed = colorManagement === 'auto' ? needsManagement(settings) : colorManagement === 'full';
  const alreadySrgb = transferFunction === 'srgb' && gamutMatrix(colorspace) === IDENTITY;
  const hasAlpha = settings.alpha === 'keep' && components.length === 4;
  const chromaFilter = divisors[0] > 1 ? settings.chromaFilter : undefined;
  const signal = model === 'hsv' ? 'hsv' : settings.ycbcrEncoding === 'bt2020_const_lum' ? 'constant-luminance' : 'rgb';
  const colorMap = model === 'luma' && settings.colorMap !== 'gray' ? settings.colorMap : undefined;
  // A map's colours are sRGB already.
  const transfer = managed && !alreadySrgb && !colorMap ? transferFunction : undefined;
  const alpha = hasAlpha ? (settings.premultipliedAlpha ? 'premultiplied' : 'straight') : 'opaque';
  // A sampler may round to 8 bits, which the steep parts of a curve would magnify, and so would dividing by alpha.
  const magnifies = signal !== 'rgb' || transfer || alpha === 'premultiplied';
  return {
    chromaFilter,
    sampler: chromaFilter === 'bilinear' && hasChromaGrid(format) && !magnifies && scan.pitch === 1,
    demosaic: model === 'bayer' ? settings.demosaic : undefined,
    signal,
    colorMap,
    holes: format.info.family === 'depth',
    scan: scan.mode,
    pitch: scan.pitch,
    alpha,
    transfer,
  };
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
  const scan = planScan(settings, frame.height, crop, format.divisors[1]);
  const picture = { x: crop.x, y: scan.top, width: crop.width * format.eyes, height: scan.height };
  const textures = planTextures(format, layout, maxTextureSize);
  // A lone field's doubled height, or a tiled plane's stride, can still be too much.
  checkFits({ format, picture, textures }, maxTextureSize);

  const { chromaFilter, chromaSiting, colorspace, levels } = settings;
  const [across, down] = format.divisors;
  const [sitingX, sitingY] = sitingOffsets(chromaSiting, format.divisors);
  const columns: Region = { start: 0, rows: frame.width, first: crop.x, last: crop.x + crop.width - 1 };
  const windowOf = (rows: Region): Window => {
    const x: Sampling = { region: columns, divisor: across, site: sitingX, pitch: 1 };
    const y: Sampling =
      scan.pitch === 1
        ? { region: rows, divisor: down, site: sitingY, pitch: 1 }
        : fieldSampling(rows, down, sitingY, frame.height);
    const both = <T>(along: (sampling: Sampling) => T) => [along(x), along(y)] as const;
    return {
      chroma: both((sampling) => chromaAxis(sampling, chromaFilter)),
      kernels: both((sampling) => chromaKernel(sampling, chromaFilter)),
      guide: both(guideAxis),
      pixels: both(({ region }) => (format.model === 'bayer' ? mosaicSpan(region) : [region.first, region.last])),
    };
  };
  const turn = planTurn(settings.rotation, settings.flip);
  return {
    format,
    settings,
    steps: planSteps(format, settings, scan),
    picture,
    turn,
    size: turnSize(turn, picture),
    shape: turnSize(turn, { ...picture, width: picture.width * settings.pixelAspect }),
    layout,
    textures,
    scan,
    windows: [windowOf(scan.regions[0]), ...(scan.mode === 'weave' ? [windowOf(scan.regions[1])] : [])],
    matrix: codeMatrix(format, settings, levels),
    gamut: gamutMatrix(colorspace),
  };
}

/** Whether a device has room for a plan that was made before the device was known. */
export const fitsDevice = ({ format, layout, picture }: Plan, limit: number) =>
  [picture, ...planTextures(format, layout, limit)].every((size) => isWithin(size, limit));

/** The same plan with textures that such a device has room for. */
export function fitPlan(plan: Plan, limit: number): Plan {
  const { format, layout, textures } = plan;
  const fitted = textures.every((size) => isWithin(size, limit))
    ? plan
    : { ...plan, textures: planTextures(format, layout, limit) };
  checkFits(fitted, limit);
  return fitted;
}
