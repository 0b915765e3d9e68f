// The passes that bring a picture to a target of any size.

import type { Fit, Rect, Size } from '../types.js';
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
import { codeUnit, covering, groundwork, planeInputs, remembering, type Task } from './passes.js';
import type { Plan } from './plan.js';
import { chooseRoute, type Route } from './route.js';
import { scratchTexture } from './textures.js';
import { turnSize, uprightPart } from './turn.js';

/** The most that one pass reduces by. Past it, the shader would be too long, and its pixels too few to keep a GPU busy. */
const MOST_AT_ONCE = 8;

/** The ratio of a step towards a higher one. Powers of two keep scratch textures from following the view's size. */
const stepTowards = (ratio: number) =>
  Math.min(2 ** Math.max(Math.ceil(Math.log2(ratio / MOST_AT_ONCE)), 0), MOST_AT_ONCE);

/** Where the picture goes in a target, as CSS `object-fit` would put it. */
function placePicture({ shape }: Plan, target: Size, fit: Fit): Rect {
  let { width, height } = target;
  if (fit === 'contain' || fit === 'cover') {
    const scale = (fit === 'contain' ? Math.min : Math.max)(width / shape.width, height / shape.height);
    // An absurd aspect must not overflow the shader's integers.
    const pixels = (length: number) => Math.min(Math.max(Math.round(length * scale), 1), 2 ** 22);
    [width, height] = [pixels(shape.width), pixels(shape.height)];
  }
  return { x: (target.width - width) >> 1, y: (target.height - height) >> 1, width, height };
}

interface Source {
  /** What the route's first pass covers. */
  area(plan: Plan): Rect;
  grids(plan: Plan, ratios: Ratios): Grid[];
  holds: 'codes' | 'colours';
}

const SOURCES: Record<Route, Source> = {
  planes: { area: (plan) => plan.picture, grids: planeGrids, holds: 'codes' },
  repack: { area: pairsOf, grids: repackedGrids, holds: 'codes' },
  bin: { area: cellsOf, grids: binnedGrids, holds: 'colours' },
  convert: { area: (plan) => plan.picture, grids: (plan) => pictureGrids(plan, plan.picture), holds: 'colours' },
};

const ratiosOf = (from: Size, to: Size): Ratios => [from.width / to.width, from.height / to.height];

/** At 1:1 there is one pass, after any groundwork. */
export const drawPasses = remembering((plan, { width, height }, fit, premultiply, means) => {
  // A page may size its canvas from a box that is hidden.
  if (width === 0 || height === 0) return { passes: [], scratch: [] };

  const { picture, turn } = plan;
  const place = placePicture(plan, { width, height }, fit);
  const [x, y] = [Math.max(place.x, 0), Math.max(place.y, 0)];
  const viewport = { x, y, width: Math.min(place.width, width), height: Math.min(place.height, height) };
  const shown = turnSize(turn, place);
  const isScaled = shown.width !== picture.width || shown.height !== picture.height;
  const route = isScaled ? chooseRoute(plan, ratiosOf(picture, shown)) : 'convert';
  const ground =
    route === 'convert' ? groundwork(plan, isScaled && means === 'compute' ? 'fragment' : means) : undefined;
  const [passes, scratch] = [[...(ground?.passes ?? [])], [...(ground?.scratch ?? [])]];
  let inputs = ground?.inputs ?? planeInputs(plan);
  const drawScratch = (task: Task, area: Rect) => {
    passes.push({ ...task, plan, inputs, ...covering(area), premultiply: true });
    const texture = scratchTexture(area);
    inputs = [{ ...texture, slot: plan.textures.length + scratch.length }];
    scratch.push(texture);
  };
  const drawTarget = (task: Task, whole: Rect) => {
    const area = uprightPart(turn, { ...viewport, x: x - place.x, y: y - place.y }, whole);
    passes.push({ ...task, plan, inputs, width, height, area, turn, viewport, premultiply });
    return { passes, scratch };
  };
  if (!isScaled) return drawTarget({ task: 'convert' }, picture);

  let source: Omit<Source, 'area'> = SOURCES[route];
  let size: Size = picture;
  const filterTo = (next: Size) => {
    const ratios = ratiosOf(size, next);
    return planFilter(source.grids(plan, ratios), ratios, source.holds === 'codes' ? codeUnit(plan) : undefined);
  };
  if (route !== 'planes') drawScratch({ task: route }, SOURCES[route].area(plan));
  while (Math.max(...ratiosOf(size, shown)) > MOST_AT_ONCE) {
    const step = (side: keyof Size) => Math.ceil(size[side] / stepTowards(size[side] / shown[side]));
    const next = { x: 0, y: 0, width: step('width'), height: step('height') };
    drawScratch(filterTo(next), next);
    [size, source] = [next, { grids: () => pictureGrids(plan, next), holds: 'colours' }];
  }
  return drawTarget(filterTo(shown), { x: 0, y: 0, ...shown });
});
