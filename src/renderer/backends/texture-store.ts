// Manages the textures of a GPU back end (planes, lookup tables and intermediates), independently of the GPU API.

import { LruCache } from '../../util/cache.js';
import { memoLast } from '../../util/memo.js';
import type { Job } from '../plan/job.js';
import type { Pass } from '../plan/passes.js';
import type { Plan } from '../plan/plan.js';
import type { LookupTable, PlaneResource, Resource } from '../plan/resources.js';
import type { TexturePlan } from '../plan/textures.js';
import { TextureCache } from './caches.js';
import { type Upload, Uploader } from './uploads.js';

/** The texture operations that `TextureStore` needs from a GPU API. */
export interface TextureApi<T> {
  /** Whether an upload's stride must be a multiple of the texel size, and its start aligned to a word, as in WebGL. */
  needsAlignedRows: boolean;
  create(texture: TexturePlan, usage: 'upload' | 'render'): T;
  write(texture: T, upload: Upload): void;
  destroy(texture: T): void;
}

const TABLE_LIMIT = { count: 16 };

/** Holds the GPU's texture for each resource that a pass can name. */
export class TextureStore<T> {
  /** The plan of the frame that was uploaded last. */
  plan: Plan | undefined;
  private planes: Record<PlaneResource['frame'], T[]> = { current: [], previous: [] };
  private readonly caches: Record<PlaneResource['frame'] | 'intermediate', TextureCache<T>>;
  private readonly tables: LruCache<T, LookupTable['data']>;
  private readonly uploader: Uploader;
  private readonly intermediatesOf = memoLast((passes: readonly Pass[]) =>
    passes.flatMap(({ output }) => (output.kind === 'intermediate' ? output : [])),
  );

  /** `viewCount` returns the number of views that share this store, so that each can keep its own textures cached. */
  constructor(
    private readonly api: TextureApi<T>,
    viewCount?: () => number,
  ) {
    const cache = (usage: 'upload' | 'render') =>
      new TextureCache((texture) => api.create(texture, usage), api.destroy, viewCount);
    this.caches = { current: cache('upload'), previous: cache('upload'), intermediate: cache('render') };
    this.tables = new LruCache(TABLE_LIMIT, api.destroy);
    this.uploader = new Uploader(api.needsAlignedRows);
  }

  upload({ plan, planes, previous }: Job): void {
    const uploadFrame = (frame: PlaneResource['frame'], bytes: readonly Uint8Array[]) => {
      const textures = this.caches[frame].get(plan.textures);
      this.uploader.upload(plan, bytes, (index, upload) => this.api.write(textures[index] as T, upload));
      return textures;
    };
    this.planes = {
      current: uploadFrame('current', planes),
      previous: previous ? uploadFrame('previous', previous) : [],
    };
    this.plan = plan;
  }

  /**
   * Allocates the intermediate textures that the passes write, and returns a function that finds any resource's
   * texture.
   */
  prepare(passes: readonly Pass[]): (resource: Resource) => T {
    const intermediates = this.intermediatesOf(passes);
    const textures = this.caches.intermediate.get(intermediates);
    return (resource) => {
      if (resource.kind === 'table') return this.tables.get(resource.data, () => this.uploadTable(resource));
      if (resource.kind === 'intermediate') return textures[intermediates.indexOf(resource)] as T;
      const plane = this.planes[resource.frame][resource.index];
      if (plane === undefined)
        throw new Error(`A pass reads the ${resource.frame} frame, which this draw does not have.`);
      return plane;
    };
  }

  clear(): void {
    for (const cache of [...Object.values(this.caches), this.tables]) cache.clear();
    this.planes = { current: [], previous: [] };
    this.plan = undefined;
  }

  private uploadTable(table: LookupTable): T {
    const { texel, data, width, height } = table;
    const texture = this.api.create(table, 'upload');
    const bytes = new Uint8Array(data.buffer, data.byteOffset, data.byteLength);
    this.api.write(texture, { texel, bytes, bytesPerRow: width * texel.bytes, y: 0, width, height });
    return texture;
  }
}
