// Decides whether an adaptive client should request lossless compression. With a slow board or a noisy picture,
// compressing a frame can take more time than it saves on the link.

/** Compression is never tried on a link faster than this, in bytes per millisecond (160 Mbit/s). */
const MAX_RATE = 20_000;
/** Compression must save this many times the time that it costs the bridge, because the page must decompress too. */
const MIN_BENEFIT = 2.5;
/** Compression is tried for at least this many frames, because the first few are slow. */
const TRIAL_FRAMES = 5;
/** Measurements expire after this time, so compression is tried again on a stream where it did not pay. */
const EXPIRY_MS = 10_000;

export class CompressionStats {
  private stats: { ratio: number; msPerByte: number; frames: number; updatedAt: number } | undefined;

  /** Records one frame's compression ratio, and the time that the bridge spent on each uncompressed byte. */
  add(ratio: number, msPerByte: number, now: number): void {
    const previous = this.current(now) ?? { ratio, msPerByte, frames: 0 };
    this.stats = {
      ratio: (previous.ratio + ratio) / 2,
      // The cost rises by at most 10% per frame, because one slow frame may only mean that the bridge was busy.
      msPerByte: Math.min(msPerByte, 1.1 * previous.msPerByte),
      frames: previous.frames + 1,
      updatedAt: now,
    };
  }

  /** Returns whether to compress on a link of `rate` bytes per millisecond, and the ratio that can be relied on. */
  recommend(rate: number, now: number): { compress: boolean; ratio: number } {
    const { ratio = 1, msPerByte = 0, frames = 0 } = this.current(now) ?? {};
    if (rate > MAX_RATE) return { compress: false, ratio: 1 };
    const savedMsPerByte = (1 - 1 / ratio) / rate;
    if (savedMsPerByte > MIN_BENEFIT * msPerByte) return { compress: true, ratio };
    return { compress: frames < TRIAL_FRAMES, ratio: 1 };
  }

  private current(now: number) {
    return this.stats && now - this.stats.updatedAt < EXPIRY_MS ? this.stats : undefined;
  }
}
