// A browser allows only about 16 WebGL contexts, so on a page with many elements they share one. At each display
// refresh, their pictures are drawn side by side on a hidden canvas, the atlas, and then copied to each element's 2D
// canvas. Some browsers stall whenever they take a bitmap from a WebGL canvas, and with an atlas they stall once for
// all the elements.

import type { Size } from '../geometry.js';
import { type BackendEvents, type BackendInstance, setCanvasSize } from '../renderer/backends/backend.js';
import { createWebGl2Backend, type WebGl2Backend } from '../renderer/backends/webgl2/backend.js';
import type { Job } from '../renderer/plan/job.js';
import { packAtlases } from './atlas.js';

/**
 * The atlas's longest side in pixels, unless a single picture is longer. Browsers shrink a much larger drawing buffer.
 */
const MAX_ATLAS_SIDE = 4096;

/** A request to draw `job` into an element's canvas. */
interface DrawRequest {
  job: Job;
  size: Size;
  canvas: HTMLCanvasElement;
  events: BackendEvents;
}

class SharedContext {
  /** The event handlers of each element that uses this context. */
  readonly members = new Set<BackendEvents>();
  readonly ready: Promise<WebGl2Backend>;
  instance: WebGl2Backend | undefined;
  private readonly atlas = new OffscreenCanvas(1, 1);
  private requests: DrawRequest[] = [];
  /** The atlas does not shrink until an element is added or resized, so that steady playback allocates nothing. */
  private atlasSize: Size = { width: 0, height: 0 };

  constructor() {
    const broadcast = (event: 'onLost' | 'onRestored') => () => {
      for (const member of [...this.members]) member[event]();
    };
    const events = { onLost: broadcast('onLost'), onRestored: broadcast('onRestored') };
    this.ready = createWebGl2Backend(this.atlas, events, { viewCount: () => this.members.size }).then((instance) => {
      this.instance = instance;
      return instance;
    });
  }

  enqueue(request: DrawRequest, resized: boolean): void {
    if (resized) this.atlasSize = { width: 0, height: 0 };
    this.requests.push(request);
  }

  flush(): void {
    const { instance, atlas, atlasSize } = this;
    const requests = this.requests.splice(0);
    if (!instance || instance.lost) return;
    for (const batch of packAtlases(requests, atlasSize.width, Math.min(MAX_ATLAS_SIDE, instance.maxTextureSize))) {
      atlasSize.width = Math.max(atlasSize.width, ...batch.map(({ region }) => region.x + region.width));
      atlasSize.height = Math.max(atlasSize.height, ...batch.map(({ region }) => region.y + region.height));
      setCanvasSize(atlas, atlasSize);
      const drawn = batch.filter(({ job, region, events }) => {
        try {
          instance.drawPart(job, region);
          return true;
        } catch (error) {
          // If the GPU rejects one element's shader, the other elements are still drawn.
          events.onError(error as Error);
          return false;
        }
      });
      if (instance.lost) return;
      const bitmap = atlas.transferToImageBitmap();
      for (const { canvas, region } of drawn) {
        const context = canvas.getContext('2d');
        context?.clearRect(0, 0, region.width, region.height);
        context?.drawImage(bitmap, -region.x, -region.y);
      }
      bitmap.close();
    }
  }

  removeMember(member: BackendEvents): void {
    this.members.delete(member);
    if (this.members.size > 0) return;
    sharedContexts.delete(this);
    this.instance?.destroy();
  }
}

/**
 * There is normally at most one shared context. A lost one also stays here while its members wait for it to be
 * restored.
 */
const sharedContexts = new Set<SharedContext>();

/** Draws all queued requests, and copies the pictures into the elements' canvases. */
export function flushSharedContexts(): void {
  for (const shared of sharedContexts) shared.flush();
}

/**
 * Returns a back end that draws through the shared context. Its `draw` only queues a request for `flushSharedContexts`,
 * and it ignores `fit`: the picture always fills the canvas.
 */
export async function joinSharedContext(canvas: HTMLCanvasElement, events: BackendEvents): Promise<BackendInstance> {
  const shared = [...sharedContexts].find(({ instance }) => !instance?.lost) ?? new SharedContext();
  sharedContexts.add(shared);
  shared.members.add(events);
  const instance = await shared.ready.catch((error: unknown) => {
    shared.removeMember(events);
    throw error;
  });
  // A GPU reset also clears 2D canvases, and the browser restores them independently of the WebGL context.
  canvas.addEventListener('contextrestored', events.onRestored);
  let size: Size = { width: 0, height: 0 };
  return {
    backend: 'webgl2',
    maxTextureSize: instance.maxTextureSize,
    get lost() {
      return instance.lost;
    },
    draw(job) {
      const resized = canvas.width !== size.width || canvas.height !== size.height;
      size = { width: canvas.width, height: canvas.height };
      shared.enqueue({ job, size, canvas, events }, resized);
    },
    read: instance.read,
    destroy() {
      canvas.removeEventListener('contextrestored', events.onRestored);
      shared.removeMember(events);
    },
  };
}
