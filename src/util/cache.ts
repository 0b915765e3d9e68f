/** Keeps what was used most recently, up to a count and a total of bytes. The newest `kept()` entries stay regardless. */
export class Cache<T, Key = string> {
  private readonly entries = new Map<Key, { value: T; bytes: number }>();
  private bytes = 0;
  private newest: Key | undefined;

  constructor(
    private readonly limit: { count: number; bytes?: number; kept?: () => number },
    private readonly dispose: (value: T) => void = () => {},
  ) {}

  get(key: Key, create: () => T, bytes = 0): T {
    let entry = this.entries.get(key);
    if (entry && key === this.newest) return entry.value;
    if (entry) {
      this.entries.delete(key);
    } else {
      entry = { value: create(), bytes };
      this.bytes += bytes;
      const { count, bytes: most = Number.POSITIVE_INFINITY, kept } = this.limit;
      this.trim(count - 1, most, (kept?.() ?? 1) - 1);
    }
    this.entries.set(key, entry);
    this.newest = key;
    return entry.value;
  }

  clear(): void {
    this.trim(0, 0, 0);
  }

  private trim(count: number, bytes: number, kept: number): void {
    for (const [key, entry] of this.entries) {
      if (this.entries.size <= kept || (this.entries.size <= count && this.bytes <= bytes)) return;
      this.entries.delete(key);
      this.bytes -= entry.bytes;
      this.dispose(entry.value);
    }
  }
}
