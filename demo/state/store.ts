/**
 * An observable state object. Changes are batched: watchers run once, in a microtask, after all the changes that were
 * made together.
 */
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

  /** Calls `listener` immediately, and again whenever one of `keys` has a new value. Values are compared with `!==`. */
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
