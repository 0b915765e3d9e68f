import { Cache } from '../../util/cache.js';
import { memoLast } from '../../util/memo.js';
import type { TexturePlan } from '../plan/textures.js';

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
