// A least-recently-used cache, for resources such as compiled shaders and textures.

interface CacheLimits {
  /** The largest number of entries. */
  count: number;
  /** The largest total size of the entries, in bytes. By default there is no limit. */
  bytes?: number;
  /** Returns how many of the most recent entries are kept even if they exceed the limits. The default is 1. */
  minCount?: () => number;
}

/** A cache that evicts its least recently used entries to stay within its limits, and calls `dispose` on each one. */
export class LruCache<T, Key = string> {
  /** A `Map` iterates in insertion order, so the least recently used entry comes first. */
  private readonly entries = new Map<Key, { value: T; bytes: number }>();
  private bytes = 0;
  private newestKey: Key | undefined;

  constructor(
    private readonly limits: CacheLimits,
    private readonly dispose: (value: T) => void = () => {},
  ) {}

  /** Returns the value for `key`, and calls `create` if it is not cached. `bytes` is the size of a new value. */
  get(key: Key, create: () => T, bytes = 0): T {
    let entry = this.entries.get(key);
    if (entry && key === this.newestKey) return entry.value;
    if (entry) {
      this.entries.delete(key);
    } else {
      entry = { value: create(), bytes };
      this.bytes += bytes;
      const { count, bytes: maxBytes = Number.POSITIVE_INFINITY } = this.limits;
      // The new entry is not in the map yet, so both counts leave room for it.
      this.evict(count - 1, maxBytes, (this.limits.minCount?.() ?? 1) - 1);
    }
    this.entries.set(key, entry);
    this.newestKey = key;
    return entry.value;
  }

  clear(): void {
    this.evict(0, 0, 0);
  }

  private evict(maxCount: number, maxBytes: number, minCount: number): void {
    for (const [key, entry] of this.entries) {
      if (this.entries.size <= minCount || (this.entries.size <= maxCount && this.bytes <= maxBytes)) return;
      this.entries.delete(key);
      this.bytes -= entry.bytes;
      this.dispose(entry.value);
    }
  }
}
