import { memoLast } from '../memo.js';
import type { Fit, PixelType, Rect, Size } from '../types.js';
import { type Filter, planFilter } from './filter.js';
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
import { siteTexture } from './guide.js';
import type { Plan } from './plan.js';
import { chooseRoute, type Route } from './route.js';
import { scratchTexture, type TexturePlan } from './textures.js';
import { type Turn, turnSize, UPRIGHT, uprightPart } from './turn.js';

/** A texture that a pass reads. Slots count the planes, and then what each pass of the draw has made. */
export interface Input extends TexturePlan {
  slot: number;
}

/** What a pass does: it filters, reads the planes as the first pass of a {@link Route} does, or is a step of the guided filter. */
export type Task = Filter | { task: 'convert' | 'repack' | 'bin' | 'measure' | 'fit' };

/** What a draw can count on. `'compute'` is workgroup memory, in its last pass. */
export type Means = 'fragment' | 'compute' | 'cpu';

/** One run of a shader, which shades an `area` of its own picture into the `viewport` of a target of this size. */
export type Pass<T extends Task = Task> = T &
  Size & {
    plan: Plan;
    inputs: Input[];
    area: Rect;
    turn: Turn;
    /** Rows count from the top. */
    viewport: Rect;
    premultiply: boolean;
  };

/** The passes of a draw, in order. All but the last draw into the `scratch` texture of their own index. */
export interface Drawing {
  passes: readonly Pass[];
  scratch: readonly TexturePlan[];
}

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

const planeInputs = ({ textures }: Plan): Input[] => textures.map((texture, slot) => ({ ...texture, slot }));

/** The geometry of a pass that fills its target with this part of its picture. */
function covering(area: Rect, turn = UPRIGHT) {
  const size = turnSize(turn, area);
  return { ...size, area, turn, viewport: { x: 0, y: 0, ...size } };
}

/** What must be drawn before any pixel is converted, and what the conversion then reads. */
interface Groundwork extends Drawing {
  inputs: Input[];
}

/** The guided filter's fits. The CPU keeps a few rows of them at a time, and a compute shader a tile in workgroup memory. */
function groundwork(plan: Plan, means: Means): Groundwork {
  const planes = planeInputs(plan);
  const isOnTheWay = means === 'cpu' || (means === 'compute' && plan.steps.scan === 'frame');
  if (plan.steps.chromaFilter !== 'guided' || isOnTheWay) return { passes: [], scratch: [], inputs: planes };
  const { width, height } = siteTexture(plan.windows);
  const texture = scratchTexture({ width, height }, 'numbers');
  const common = { plan, ...covering({ x: 0, y: 0, width, height }), premultiply: false };
  return {
    passes: [
      { ...common, task: 'measure', inputs: planes },
      { ...common, task: 'fit', inputs: [{ ...texture, slot: planes.length }] },
    ],
    scratch: [texture, texture],
    inputs: [...planes, { ...texture, slot: planes.length + 1 }],
  };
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

function planDrawing(plan: Plan, width: number, height: number, fit: Fit, premultiply: boolean, means: Means): Drawing {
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
}

/** The codes to a step of a byte that holds them. */
export const codeUnit = ({ format }: Plan) => 2 ** (format.info.depth - 8);

const lastDrawing = memoLast(planDrawing);

/** The passes that draw a picture into a target. At 1:1 there is one, after any groundwork. */
export const drawPasses = (
  plan: Plan,
  { width, height }: Size,
  fit: Fit,
  premultiply: boolean,
  means: Means,
): Drawing => lastDrawing(plan, width, height, fit, premultiply, means);

/** Reading back goes in bands of at most this many bytes, which any device can map. */
const BAND_BYTES = 2 ** 26;

/** The passes that give the picture at its own size and with straight alpha, top band first. */
export function readPasses(plan: Plan, type: PixelType, means: Means): { ground: Drawing; bands: Pass[] } {
  const { inputs, ...ground } = groundwork(plan, means);
  const { width, height } = plan.size;
  const rows = Math.floor(BAND_BYTES / (width * (type === 'float32' ? 16 : 4)));
  const bands = Array.from({ length: Math.ceil(height / rows) }, (_, band): Pass => {
    const part = { x: 0, y: band * rows, width, height: Math.min(rows, height - band * rows) };
    const area = uprightPart(plan.turn, part, plan.picture);
    return { task: 'convert', plan, inputs, ...covering(area, plan.turn), premultiply: false };
  });
  return { ground, bands };
}
