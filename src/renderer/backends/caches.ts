// The cache of GPU textures, and the size limit of the shader program caches.

import { LruCache } from '../../util/cache.js';
import { memoLast } from '../../util/memo.js';
import type { TexturePlan } from '../plan/textures.js';

export const PROGRAM_LIMIT = { count: 32 };

/**
 * Caches one set of textures for each combination of texture formats and sizes, so that frames of several sizes can
 * alternate without allocating.
 */
export class TextureCache<T> {
  private readonly sets: LruCache<T[]>;
  private readonly describe = memoLast((textures: readonly TexturePlan[]) => ({
    key: textures.map(({ texel, width, height }) => `${texel.format} ${width} ${height}`).join(),
    bytes: textures.reduce((sum, { texel, width, height }) => sum + texel.bytes * width * height, 0),
  }));

  /** The cache keeps at least `viewCount()` sets, one for each view that shares it, even if they exceed its limits. */
  constructor(
    private readonly create: (texture: TexturePlan) => T,
    dispose: (texture: T) => void,
    viewCount?: () => number,
  ) {
    this.sets = new LruCache({ count: 8, bytes: 2 ** 27, minCount: viewCount }, (set) => set.forEach(dispose));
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
