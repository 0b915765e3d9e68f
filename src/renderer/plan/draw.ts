// Plans the passes that draw a picture into a target of any size.

import type { Rect, Size } from '../../geometry.js';
import type { Fit } from '../../types.js';
import { memoLast } from '../../util/memo.js';
import { frameInputs, planConversion } from './conversion.js';
import { planFilter } from './filter.js';
import {
  bayerCellArea,
  binnedGrids,
  type Grid,
  pictureGrids,
  pixelPairArea,
  planeGrids,
  type Ratios,
  repackedGrids,
} from './grids.js';
import type { Operation } from './operations.js';
import { orientSize, uprightRect } from './orientation.js';
import { type ExecutionMode, fullOutputGeometry, type Geometry, type Pass } from './passes.js';
import { codeUnit, type Plan } from './plan.js';
import { describeTarget, type Inputs, type Intermediate, intermediate, planeInputs, type Target } from './resources.js';
import { chooseScalingMethod, type ScalingMethod } from './scaling-method.js';
import { TEXELS, type Texel } from './textures.js';

/**
 * The largest downscaling ratio of one pass. With a higher ratio, the unrolled shader would be too long, and the pass
 * would have too few output pixels to keep a GPU busy.
 */
const MAX_RATIO = 8;

/**
 * Returns the factor (1, 2, 4 or 8) by which one intermediate pass downscales on the way to `ratio`. Powers of two keep
 * the intermediate textures the same size while the view is being resized.
 */
const reductionFactor = (ratio: number) =>
  Math.min(2 ** Math.max(Math.ceil(Math.log2(ratio / MAX_RATIO)), 0), MAX_RATIO);

const ratiosOf = (from: Size, to: Size): Ratios => [from.width / to.width, from.height / to.height];

/** Returns the rectangle that the picture takes in a target, as CSS `object-fit` would place it. */
function placePicture({ displaySize }: Plan, target: Size, fit: Fit): Rect {
  let { width, height } = target;
  if (fit === 'contain' || fit === 'cover') {
    const scale = (fit === 'contain' ? Math.min : Math.max)(width / displaySize.width, height / displaySize.height);
    // The upper limit keeps an extreme pixel aspect ratio from overflowing the shader's integers.
    const scaleLength = (length: number) => Math.min(Math.max(Math.round(length * scale), 1), 2 ** 22);
    width = scaleLength(displaySize.width);
    height = scaleLength(displaySize.height);
  }
  return { x: (target.width - width) >> 1, y: (target.height - height) >> 1, width, height };
}

/**
 * Returns the geometry of the last pass. `fullPicture` is that pass's upright picture, and `placement` is where the
 * picture goes in the target. Any part that extends beyond the target is clipped.
 */
function clipToTarget({ orientation }: Plan, fullPicture: Rect, placement: Rect, target: Size): Geometry {
  const viewport = {
    x: Math.max(placement.x, 0),
    y: Math.max(placement.y, 0),
    width: Math.min(placement.width, target.width),
    height: Math.min(placement.height, target.height),
  };
  const visible = { ...viewport, x: viewport.x - placement.x, y: viewport.y - placement.y };
  return { area: uprightRect(orientation, visible, fullPicture), orientation, viewport };
}

/**
 * Chooses the texel format of the intermediate textures, which has 16 bits if both the frame and the target have more
 * than 8. The 16-bit format is an integer one, because every GPU can render to integers, and because a half float has
 * only 11 bits of precision near white.
 */
const intermediateTexel = ({ format }: Plan, target: Target): Texel =>
  format.info.depth > 8 && target.depth > 8 ? TEXELS.rgba16uint : TEXELS.rgba8unorm;

/** The samples that a filter pass reads. */
interface FilterSource {
  /** The passes that have produced the inputs. */
  passes: Pass[];
  inputs: Inputs;
  /** The size of the picture that the samples cover. */
  size: Size;
  grids(ratios: Ratios): Grid[];
  /** The value that the largest texel value represents: a code value, or 1 for colours that are already converted. */
  fullScale: number;
  /** The operations that are still to be applied after filtering. */
  operations: readonly Operation[];
}

/** Describes a source whose only input, `picture`, holds colours to which every operation has been applied. */
const finishedPicture = (plan: Plan, passes: Pass[], picture: Intermediate): FilterSource => ({
  passes,
  inputs: { source: picture },
  size: picture,
  grids: () => pictureGrids(plan, picture),
  fullScale: 1,
  operations: [],
});

/** The scaling filter reads each chroma sample at its own position, so it replaces chroma upsampling. */
const withoutUpsampling = (plan: Plan) => plan.operations.filter(({ kind }) => kind !== 'upsampleChroma');

const FILTER_SOURCES: Record<ScalingMethod, (plan: Plan, texel: Texel, execution: ExecutionMode) => FilterSource> = {
  planes: (plan) => ({
    passes: [],
    inputs: planeInputs(plan.textures),
    size: plan.picture,
    grids: (ratios) => planeGrids(plan, ratios),
    fullScale: 255,
    operations: withoutUpsampling(plan),
  }),
  repack(plan, texel) {
    const area = pixelPairArea(plan);
    const output = intermediate('repacked', area, texel);
    return {
      passes: [
        {
          kind: 'repack',
          plan,
          inputs: planeInputs(plan.textures),
          operations: [],
          output,
          ...fullOutputGeometry(area),
        },
      ],
      inputs: { source: output },
      size: plan.picture,
      grids: () => repackedGrids(plan),
      fullScale: texel === TEXELS.rgba16uint ? 65535 : 255 * codeUnit(plan),
      operations: withoutUpsampling(plan),
    };
  },
  bin(plan, texel) {
    const { operations } = plan;
    const area = bayerCellArea(plan);
    const output = intermediate('binned', area, texel);
    const pass: Pass = {
      kind: 'bin',
      plan,
      inputs: frameInputs(plan, operations),
      operations,
      output,
      ...fullOutputGeometry(area),
    };
    return { ...finishedPicture(plan, [pass], output), size: plan.picture, grids: () => binnedGrids(plan) };
  },
  convert(plan, texel, execution) {
    // Only the last pass of a draw runs as a compute shader.
    const { prepasses, pass } = planConversion(plan, execution === 'compute' ? 'fragment' : execution);
    const output = intermediate('converted', plan.picture, texel);
    return finishedPicture(plan, [...prepasses, pass(output, fullOutputGeometry(plan.picture))], output);
  },
};

/** Returns the source's passes, followed by a pass that scales the source to `size`. */
function withFilter(plan: Plan, source: FilterSource, size: Size, output: Pass['output'], geometry: Geometry): Pass[] {
  const { passes, inputs, operations, fullScale } = source;
  const ratios = ratiosOf(source.size, size);
  const filter = planFilter(source.grids(ratios), ratios, fullScale);
  return [...passes, { kind: 'filter', plan, inputs, operations, output, ...filter, ...geometry }];
}

function planPasses(plan: Plan, target: Target, fit: Fit, execution: ExecutionMode): Pass[] {
  // A canvas has no pixels if the page takes its size from a hidden element.
  if (target.width === 0 || target.height === 0) return [];

  const { picture } = plan;
  const placement = placePicture(plan, target, fit);
  const scaledSize = orientSize(plan.orientation, placement);
  if (scaledSize.width === picture.width && scaledSize.height === picture.height) {
    const { prepasses, pass } = planConversion(plan, execution);
    return [...prepasses, pass(target, clipToTarget(plan, picture, placement, target))];
  }

  const texel = intermediateTexel(plan, target);
  let source = FILTER_SOURCES[chooseScalingMethod(plan, ratiosOf(picture, scaledSize))](plan, texel, execution);
  for (let step = 1; Math.max(...ratiosOf(source.size, scaledSize)) > MAX_RATIO; step++) {
    const { size } = source;
    const reduce = (side: keyof Size) => Math.ceil(size[side] / reductionFactor(size[side] / scaledSize[side]));
    const area = { x: 0, y: 0, width: reduce('width'), height: reduce('height') };
    const output = intermediate(`reduced${step}`, area, texel);
    source = finishedPicture(plan, withFilter(plan, source, area, output, fullOutputGeometry(area)), output);
  }
  return withFilter(
    plan,
    source,
    scaledSize,
    target,
    clipToTarget(plan, { x: 0, y: 0, ...scaledSize }, placement, target),
  );
}

const memoizedPasses = memoLast(planPasses);

/** Returns the same object for an unchanged target, because `memoizedPasses` compares its arguments by identity. */
const memoizedTarget = memoLast(
  (width: number, height: number, depth: Target['depth'], colorSpace: Target['colorSpace'], premultiplied: boolean) =>
    describeTarget({ width, height }, { depth, colorSpace, premultiplied }),
);

/**
 * Plans a draw. While the arguments stay the same, the result is the same array, which tells the back ends that they
 * can keep their uniforms.
 */
export function planDraw(plan: Plan, target: Target, fit: Fit, execution: ExecutionMode): readonly Pass[] {
  const { width, height, depth, colorSpace, premultiplied } = target;
  return memoizedPasses(plan, memoizedTarget(width, height, depth, colorSpace, premultiplied), fit, execution);
}
