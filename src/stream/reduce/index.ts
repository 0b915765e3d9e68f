// Makes reduced frames, which are cropped or downscaled versions of a frame that the bridge sends over a slow link. A
// reduced frame is still raw video, with the source's channels and bit depth.

import { sensorSettings } from '../../analysis/inspect/prepared-frame.js';
import { viewPlanes } from '../../formats/buffers.js';
import { resolveAutoSettings } from '../../renderer/plan/auto-adjust.js';
import { type Plan, planFrame } from '../../renderer/plan/plan.js';
import { applySettings } from '../../settings/merge.js';
import type { FrameFormat } from '../../types.js';
import { LruCache } from '../../util/cache.js';
import type { Reduction } from '../protocol.js';
import type { ViewRequest } from '../view-request.js';
import { chooseReduction } from './choose.js';
import { createResampler } from './resample.js';

/** A validated frame whose bytes never change. */
interface SourceFrame {
  format: FrameFormat;
  buffers: Uint8Array[];
}

export interface ReducedFrame extends SourceFrame {
  reduction: Reduction;
}

/** A resampler for one source format and one reduction, with its most recent result. */
interface PreparedReduction {
  plan: Plan;
  resample: ReturnType<typeof createResampler>;
  last?: { source: WeakRef<SourceFrame>; result: ReducedFrame };
}

/** The estimated memory of a cache entry per output pixel: a float for each sample, plus the result itself. */
const CACHE_BYTES_PER_PIXEL = 24;

/** Reduces frames. Viewers that need the same reduction of the same frame share one result. */
export class FrameReducer {
  private readonly cache = new LruCache<PreparedReduction>({ count: 16, bytes: 2 ** 27 });

  /**
   * Reduces a frame for a view request, to about `maxBytes` or less. Returns `undefined` if the full frame is best.
   *
   * @throws {FrameError} if the frame cannot be drawn with the view request's settings.
   */
  reduce(
    source: SourceFrame,
    { settings: { levels, whiteBalance, ...interpretation }, size }: ViewRequest,
    maxBytes: number,
  ): ReducedFrame | undefined {
    const interpreted = applySettings(source.format, interpretation);
    const chosen = chooseReduction(interpreted, size, maxBytes);
    if (!chosen) return undefined;
    const frame = { ...interpreted, data: source.buffers };
    const planWithOptions = (format: FrameFormat) =>
      planFrame(format, { levels, whiteBalance }, undefined, source.buffers.length > 1 ? 'each' : 'one');
    const prepared = this.cache.get(
      JSON.stringify([source.format, source.buffers.length, chosen, levels, whiteBalance]),
      () => ({
        plan: planWithOptions(interpreted),
        resample: createResampler(planWithOptions(chosen.source), chosen.target),
      }),
      CACHE_BYTES_PER_PIXEL * chosen.target.width * chosen.target.height,
    );
    if (prepared.last?.source.deref() === source) return prepared.last.result;

    const { plan, resample } = prepared;
    const planes = viewPlanes(plan.format, frame, plan.layout);
    // Automatic levels and gains are measured here, because the reduced frame would give different values.
    const { auto } = plan.settings;
    const measured = auto.levels || auto.whiteBalance ? sensorSettings(resolveAutoSettings(plan, planes)) : undefined;
    const reduction = { source: source.format, crop: interpreted.crop, factor: chosen.factor, measured };
    const result = { format: chosen.format, buffers: [resample(planes)], reduction };
    prepared.last = { source: new WeakRef(source), result };
    return result;
  }
}
