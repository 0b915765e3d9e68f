// Plans the passes that draw a picture into a target of any size.

import type { Rect, Size } from '../../geometry.js';
import type { Fit } from '../../types.js';
import { memoLast } from '../../util/memo.js';
import { frameInputs, planConversion } from './conversion.js';
import { planFilter } from './filter.js';
import {
  binnedGrids,
  cellsOf,
  type Grid,
  pairsOf,
  pictureGrids,
  planeGrids,
  type Ratios,
  repackedGrids,
} from './grids.js';
import type { Operation } from './operations.js';
import { orientSize, uprightRect } from './orientation.js';
import { covering, type Execution, type Geometry, type Pass } from './passes.js';
import { codeUnit, type Plan } from './plan.js';
import { describeTarget, type Inputs, type Intermediate, intermediate, planeInputs, type Target } from './resources.js';
import { chooseScalingMethod, type ScalingMethod } from './scaling-method.js';
import { TEXELS, type Texel } from './textures.js';

/** The most that one pass reduces by. Beyond it, the shader would be too long, and its pixels too few to keep a GPU busy. */
const MAX_RATIO = 8;

/** The ratio of a first step towards a higher one. Powers of two keep intermediates from following the view's size. */
const stepTowards = (ratio: number) => Math.min(2 ** Math.max(Math.ceil(Math.log2(ratio / MAX_RATIO)), 0), MAX_RATIO);

const ratiosOf = (from: Size, to: Size): Ratios => [from.width / to.width, from.height / to.height];

/** Where the picture goes in a target, as CSS `object-fit` would put it. */
function placePicture({ displaySize: shape }: Plan, target: Size, fit: Fit): Rect {
  let { width, height } = target;
  if (fit === 'contain' || fit === 'cover') {
    const scale = (fit === 'contain' ? Math.min : Math.max)(width / shape.width, height / shape.height);
    // An absurd pixel aspect must not overflow the shader's integers.
    const pixels = (length: number) => Math.min(Math.max(Math.round(length * scale), 1), 2 ** 22);
    width = pixels(shape.width);
    height = pixels(shape.height);
  }
  return { x: (target.width - width) >> 1, y: (target.height - height) >> 1, width, height };
}

/** The geometry of the last pass, whose picture is `whole`. The picture goes to `place`, which may overhang the target. */
function clipToTarget({ orientation }: Plan, whole: Rect, place: Rect, target: Size): Geometry {
  const viewport = {
    x: Math.max(place.x, 0),
    y: Math.max(place.y, 0),
    width: Math.min(place.width, target.width),
    height: Math.min(place.height, target.height),
  };
  const visible = { ...viewport, x: viewport.x - place.x, y: viewport.y - place.y };
  return { area: uprightRect(orientation, visible, whole), orientation, viewport };
}

/**
 * Intermediates have 16 bits where both the frame and the target have more than 8. They are integers, because every GPU can
 * draw to those, and because a half float has only 11 bits near white.
 */
const intermediateTexel = ({ format }: Plan, target: Target): Texel =>
  format.info.depth > 8 && target.depth > 8 ? TEXELS.rgba16uint : TEXELS.rgba8unorm;

/** What a filter pass reads. */
interface FilterSource {
  /** The passes that have produced the inputs. */
  passes: Pass[];
  inputs: Inputs;
  /** The size of the picture that the samples cover. */
  size: Size;
  grids(ratios: Ratios): Grid[];
  /** The value that the largest texel stands for: a code, or 1 for finished colours. */
  fullScale: number;
  /** The operations that are still to be applied after filtering. */
  operations: readonly Operation[];
}

/** A source whose one input, `picture`, already holds finished colours. */
const finishedPicture = (plan: Plan, passes: Pass[], picture: Intermediate): FilterSource => ({
  passes,
  inputs: { source: picture },
  size: picture,
  grids: () => pictureGrids(plan, picture),
  fullScale: 1,
  operations: [],
});

/** The filter reads chroma at its own positions, so it takes the place of upsampling. */
const afterUpsampling = (plan: Plan) => plan.operations.filter(({ kind }) => kind !== 'upsampleChroma');

const ROUTES: Record<ScalingMethod, (plan: Plan, texel: Texel, execution: Execution) => FilterSource> = {
  planes: (plan) => ({
    passes: [],
    inputs: planeInputs(plan.textures),
    size: plan.picture,
    grids: (ratios) => planeGrids(plan, ratios),
    fullScale: 255,
    operations: afterUpsampling(plan),
  }),
  repack(plan, texel) {
    const area = pairsOf(plan);
    const output = intermediate('repacked', area, texel);
    return {
      passes: [{ kind: 'repack', plan, inputs: planeInputs(plan.textures), operations: [], output, ...covering(area) }],
      inputs: { source: output },
      size: plan.picture,
      grids: () => repackedGrids(plan),
      fullScale: texel === TEXELS.rgba16uint ? 65535 : 255 * codeUnit(plan),
      operations: afterUpsampling(plan),
    };
  },
  bin(plan, texel) {
    const { operations } = plan;
    const area = cellsOf(plan);
    const output = intermediate('binned', area, texel);
    const pass: Pass = {
      kind: 'bin',
      plan,
      inputs: frameInputs(plan, operations),
      operations,
      output,
      ...covering(area),
    };
    return { ...finishedPicture(plan, [pass], output), size: plan.picture, grids: () => binnedGrids(plan) };
  },
  convert(plan, texel, execution) {
    // Only the last pass of a draw runs as a compute shader.
    const { prepasses, pass } = planConversion(plan, execution === 'compute' ? 'fragment' : execution);
    const output = intermediate('converted', plan.picture, texel);
    return finishedPicture(plan, [...prepasses, pass(output, covering(plan.picture))], output);
  },
};

/** The source's passes, followed by one that filters the source to `size`. */
function withFilter(plan: Plan, source: FilterSource, size: Size, output: Pass['output'], geometry: Geometry): Pass[] {
  const { passes, inputs, operations, fullScale } = source;
  const ratios = ratiosOf(source.size, size);
  const filter = planFilter(source.grids(ratios), ratios, fullScale);
  return [...passes, { kind: 'filter', plan, inputs, operations, output, ...filter, ...geometry }];
}

function planPasses(plan: Plan, target: Target, fit: Fit, execution: Execution): Pass[] {
  // A page may size its canvas from a box that is hidden.
  if (target.width === 0 || target.height === 0) return [];

  const { picture } = plan;
  const place = placePicture(plan, target, fit);
  const shown = orientSize(plan.orientation, place);
  if (shown.width === picture.width && shown.height === picture.height) {
    const { prepasses, pass } = planConversion(plan, execution);
    return [...prepasses, pass(target, clipToTarget(plan, picture, place, target))];
  }

  const texel = intermediateTexel(plan, target);
  let source = ROUTES[chooseScalingMethod(plan, ratiosOf(picture, shown))](plan, texel, execution);
  for (let step = 1; Math.max(...ratiosOf(source.size, shown)) > MAX_RATIO; step++) {
    const { size } = source;
    const reduce = (side: keyof Size) => Math.ceil(size[side] / stepTowards(size[side] / shown[side]));
    const area = { x: 0, y: 0, width: reduce('width'), height: reduce('height') };
    const output = intermediate(`reduced${step}`, area, texel);
    source = finishedPicture(plan, withFilter(plan, source, area, output, covering(area)), output);
  }
  return withFilter(plan, source, shown, target, clipToTarget(plan, { x: 0, y: 0, ...shown }, place, target));
}

const lastPasses = memoLast(planPasses);

const lastTarget = memoLast(
  (width: number, height: number, depth: Target['depth'], colorSpace: Target['colorSpace'], premultiplied: boolean) =>
    describeTarget({ width, height }, { depth, colorSpace, premultiplied }),
);

/** Plans a draw. While nothing changes it returns the same list again, by which back ends know to keep their uniforms. */
export function planDraw(plan: Plan, target: Target, fit: Fit, execution: Execution): readonly Pass[] {
  const { width, height, depth, colorSpace, premultiplied } = target;
  return lastPasses(plan, lastTarget(width, height, depth, colorSpace, premultiplied), fit, execution);
}
