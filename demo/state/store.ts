/** A record that tells its watchers of changes: once for all that are made together, and only of keys they name. */
export class Store<T extends object> {
  private readonly watchers: (() => void)[] = [];
  private isQueued = false;

  constructor(public state: Readonly<T>) {}

  set(change: Partial<T>): void {
    this.state = { ...this.state, ...change };
    if (this.isQueued) return;
    this.isQueued = true;
    queueMicrotask(() => {
      this.isQueued = false;
      for (const watcher of this.watchers) watcher();
    });
  }

  /** Calls `react` now, and whenever one of `keys` has a new value. */
  watch(keys: readonly (keyof T)[], listener: (state: Readonly<T>) => void): void {
    let lastSeen = this.state;
    this.watchers.push(() => {
      const previous = lastSeen;
      lastSeen = this.state;
      if (keys.some((key) => previous[key] !== lastSeen[key])) listener(lastSeen);
    });
    listener(lastSeen);
  }
}
