/** A record that tells its watchers of changes: once for all that are made together, and only of keys they name. */
export class Store<T extends object> {
  private readonly watchers: (() => void)[] = [];
  private queued = false;

  constructor(public now: Readonly<T>) {}

  set(change: Partial<T>): void {
    this.now = { ...this.now, ...change };
    if (this.queued) return;
    this.queued = true;
    queueMicrotask(() => {
      this.queued = false;
      for (const watcher of this.watchers) watcher();
    });
  }

  /** Calls `react` now, and whenever one of `keys` has a new value. */
  watch(keys: readonly (keyof T)[], react: (now: Readonly<T>) => void): void {
    let seen = this.now;
    this.watchers.push(() => {
      const before = seen;
      seen = this.now;
      if (keys.some((key) => before[key] !== seen[key])) react(seen);
    });
    react(seen);
  }
}
