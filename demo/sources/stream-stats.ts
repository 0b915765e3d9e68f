/** The averaging window. It is long enough to steady the figures, and short enough to reveal a stall. */
const WINDOW_MS = 2000;

/** Tracks a live stream's frame rate, dropped frames and delay. All times are in milliseconds. */
export class StreamStats {
  private recent: { shownAt: number; delay: number }[] = [];
  private dropped = 0;

  add(shownAt: number, delay: number, dropped: number): void {
    this.recent.push({ shownAt, delay });
    this.dropped += dropped;
  }

  /** Returns a summary such as `30 fps · 2 dropped · 12 ms delay`. */
  describe(now: number): string {
    this.recent = this.recent.filter(({ shownAt }) => now - shownAt < WINDOW_MS);
    const { recent } = this;
    const spanMs = (recent.at(-1)?.shownAt ?? 0) - (recent[0]?.shownAt ?? 0);
    const rate = spanMs > 0 ? (1000 * (recent.length - 1)) / spanMs : 0;
    // Use the median, because the first frame may have waited in the bridge for hours.
    const delay = recent.map((sample) => sample.delay).sort((a, b) => a - b)[(recent.length - 1) >> 1];
    const parts = [`${Number(rate.toFixed(rate < 10 ? 1 : 0))} fps`, `${this.dropped} dropped`];
    if (delay !== undefined) parts.push(`${Math.round(delay)} ms delay`);
    return parts.join(' · ');
  }
}
