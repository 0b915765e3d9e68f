import { memoLast } from '../memo.js';
import type { TexturePlan } from '../plan/textures.js';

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

export const PROGRAM_LIMIT = { count: 32 };

/** Sets of textures, one for each shape of frame, so that views of several sizes can take turns without allocating. */
export class TextureCache<T> {
  private readonly sets: Cache<T[]>;
  private readonly describe = memoLast((textures: readonly TexturePlan[]) => ({
    key: textures.map(({ texel, width, height }) => `${texel.format} ${width} ${height}`).join(),
    bytes: textures.reduce((sum, { texel, width, height }) => sum + texel.bytes * width * height, 0),
  }));

  /** However large they are, there is room for a set for each of the `views`. */
  constructor(
    private readonly create: (texture: TexturePlan) => T,
    dispose: (texture: T) => void,
    views?: () => number,
  ) {
    this.sets = new Cache({ count: 8, bytes: 2 ** 27, kept: views }, (set) => set.forEach(dispose));
  }

  get(textures: readonly TexturePlan[]): T[] {
    if (textures.length === 0) return [];
    const { key, bytes } = this.describe(textures);
    return this.sets.get(key, () => textures.map(this.create), bytes);
  }

  clear(): void {
    this.sets.clear();
  }
}
