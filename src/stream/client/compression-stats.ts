/** Bytes a millisecond. On a faster link, packing is not tried. */
const FASTEST_LINK = 20_000;
/** It must save so many times what it costs the bridge, since the page has to undo it too. */
const MARGIN = 2.5;
/** It is judged on so many frames, as the first are slow; and where it has lost, it is tried again after so long. */
const TRIAL = { frames: 5, afterMs: 10_000 };

/** How lossless packing has done. A slow board, or a noisy picture, can make it cost more time than it saves. */
export class PackingRecord {
  private record: { ratio: number; cost: number; frames: number; at: number } | undefined;

  /** A frame was packed by this `ratio`, for `cost` of the bridge's milliseconds a byte. */
  add(ratio: number, cost: number, at: number): void {
    const before = this.current(at) ?? { ratio, cost, frames: 0 };
    // One frame that the bridge was kept from says little.
    this.record = {
      ratio: (before.ratio + ratio) / 2,
      cost: Math.min(cost, 1.1 * before.cost),
      frames: before.frames + 1,
      at,
    };
  }

  /** Whether to ask for it on a link of this `rate`, and the ratio that may be counted on. */
  advise(rate: number, now: number): { pack: boolean; ratio: number } {
    const { ratio = 1, cost = 0, frames = 0 } = this.current(now) ?? {};
    if (rate > FASTEST_LINK) return { pack: false, ratio: 1 };
    const wins = (1 - 1 / ratio) / rate > MARGIN * cost;
    return wins ? { pack: true, ratio } : { pack: frames < TRIAL.frames, ratio: 1 };
  }

  private current(now: number) {
    return this.record && now - this.record.at < TRIAL.afterMs ? this.record : undefined;
  }
}
