import { sensorSettings } from '../../analysis/inspect/prepared-frame.js';
import { viewPlanes } from '../../formats/buffers.js';
import { resolveAutoSettings } from '../../renderer/plan/auto-adjust.js';
import { type Plan, planFrame } from '../../renderer/plan/plan.js';
import { applySettings } from '../../settings/merge.js';
import type { FrameFormat } from '../../types.js';
import { Cache } from '../../util/cache.js';
import type { Reduction } from '../protocol.js';
import type { ViewRequest } from '../view-request.js';
import { chooseCut } from './choose.js';
import { resampler } from './resample.js';

/** A checked frame whose bytes never change. */
interface Whole {
  format: FrameFormat;
  buffers: Uint8Array[];
}

export interface ReducedFrame extends Whole {
  reduction: Reduction;
}

/** What makes one cut of every frame of a format, with its last result. */
interface Recipe {
  plan: Plan;
  resample: ReturnType<typeof resampler>;
  last?: { of: WeakRef<Whole>; result: ReducedFrame };
}

/** A recipe holds a float for each sample of its result, and the result. */
const BYTES_FOR_A_PIXEL = 24;

/** Makes excerpts of frames, and each only once for all who ask for the same. */
export class FrameReducer {
  private readonly recipes = new Cache<Recipe>({ count: 16, bytes: 2 ** 27 });

  /**
   * The part of a frame that is wished for, in at most about `bytes`. `undefined` if that is all of it.
   *
   * @throws {FrameError} if the frame cannot be drawn under the wish's settings.
   */
  reduce(
    whole: Whole,
    { settings: { levels, whiteBalance, ...meaning }, size }: ViewRequest,
    bytes: number,
  ): ReducedFrame | undefined {
    const described = applySettings(whole.format, meaning);
    const cut = chooseCut(described, size, bytes);
    if (!cut) return undefined;
    const frame = { ...described, data: whole.buffers };
    const planOf = (format: FrameFormat) =>
      planFrame(format, { levels, whiteBalance }, undefined, whole.buffers.length > 1 ? 'each' : 'one');
    const recipe = this.recipes.get(
      JSON.stringify([whole.format, whole.buffers.length, cut, levels, whiteBalance]),
      () => ({ plan: planOf(described), resample: resampler(planOf(cut.source), cut.target) }),
      BYTES_FOR_A_PIXEL * cut.target.width * cut.target.height,
    );
    if (recipe.last?.of.deref() === whole) return recipe.last.result;

    const { plan, resample } = recipe;
    const planes = viewPlanes(plan.format, frame, plan.layout);
    // An excerpt would give other levels and gains than the frame does.
    const { auto } = plan.settings;
    const measured = auto.levels || auto.whiteBalance ? sensorSettings(resolveAutoSettings(plan, planes)) : undefined;
    const reduction = { source: whole.format, crop: described.crop, factor: cut.factor, measured };
    const result = { format: cut.format, buffers: [resample(planes)], reduction };
    recipe.last = { of: new WeakRef(whole), result };
    return result;
  }
}
