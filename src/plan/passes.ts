import { memoLast } from '../memo.js';
import type { Fit, PixelType, Rect, Size } from '../types.js';
import type { Filter } from './filter.js';
import { siteTexture } from './guide.js';
import type { Plan } from './plan.js';
import { scratchTexture, type TexturePlan } from './textures.js';
import { type Turn, turnSize, UPRIGHT, uprightPart } from './turn.js';

/** A texture that a pass reads. Slots count the planes, and then what each pass of the draw has made. */
export interface Input extends TexturePlan {
  slot: number;
}

/** What a pass does: it filters, reads the planes as the first pass of a `Route` does, or is a step of the guided filter. */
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

export const planeInputs = ({ textures }: Plan): Input[] => textures.map((texture, slot) => ({ ...texture, slot }));

/** The geometry of a pass that fills its target with this part of its picture. */
export function covering(area: Rect, turn = UPRIGHT) {
  const size = turnSize(turn, area);
  return { ...size, area, turn, viewport: { x: 0, y: 0, ...size } };
}

/** What must be drawn before any pixel is converted, and what the conversion then reads. */
interface Groundwork extends Drawing {
  inputs: Input[];
}

/** The guided filter's fits. The CPU keeps a few rows of them at a time, and a compute shader a tile in workgroup memory. */
export function groundwork(plan: Plan, means: Means): Groundwork {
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

/** The codes to a step of a byte that holds them. */
export const codeUnit = ({ format }: Plan) => 2 ** (format.info.depth - 8);

/** Gives the passes that draw a picture into a target. */
export type Planner = (plan: Plan, target: Size, fit: Fit, premultiply: boolean, means: Means) => Drawing;

/** The same, which gives the same passes again while nothing changes, so that their uniforms need not be sent. */
export function remembering(planner: Planner): Planner {
  const last = memoLast((plan: Plan, width: number, height: number, ...rest: [Fit, boolean, Means]) =>
    planner(plan, { width, height }, ...rest),
  );
  return (plan, { width, height }, ...rest) => last(plan, width, height, ...rest);
}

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
