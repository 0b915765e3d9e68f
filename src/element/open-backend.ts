// Opens back ends for the element. This differs from `createRenderer` in that WebGL2 may use a context that several
// elements share.

import { type BackendEvents, type BackendInstance, blankPixels } from '../renderer/backends/backend.js';
import { backendCandidates, openBackend, openFirstAvailable } from '../renderer/backends/choose.js';
import { convertInto } from '../renderer/backends/cpu/convert.js';
import type { Job } from '../renderer/plan/job.js';
import { adaptPlanToDevice, fitsDevice } from '../renderer/plan/plan.js';
import type { Backend, Pixels, PixelType } from '../types.js';
import { joinSharedContext } from './shared-context.js';

/** A value of the element's `backend` attribute. */
export type BackendChoice = Backend | 'auto';

interface ElementBackendOptions {
  choice: BackendChoice;
  /** The back ends that `'auto'` must skip. */
  excluded: ReadonlySet<Backend>;
  /**
   * Returns whether WebGL2 should use the shared context. The other back ends never share, because browsers do not
   * limit the number of WebGPU or 2D canvases.
   */
  shouldShare(): boolean;
}

/** Opens the first available back end that the options allow, on an element's canvas. */
export async function openElementBackend(
  canvas: HTMLCanvasElement,
  { choice, excluded, shouldShare }: ElementBackendOptions,
  events: BackendEvents,
): Promise<BackendInstance> {
  const backends = (await backendCandidates(choice)).filter((backend) => choice !== 'auto' || !excluded.has(backend));
  return openFirstAvailable(backends, (backend) =>
    backend === 'webgl2' && shouldShare()
      ? joinSharedContext(canvas, events)
      : openBackend(canvas, backend, events, { preserveDrawingBuffer: true }),
  );
}

/**
 * Converts a job to pixels for an element that has no suitable back end open. Many elements may do this at once, so
 * WebGL2 always uses the shared context.
 */
export async function readWithTemporaryBackend(
  job: Job,
  type: PixelType,
  choice: BackendChoice,
  excluded: ReadonlySet<Backend>,
): Promise<Pixels<PixelType> | undefined> {
  // Simulated DOMs such as jsdom have no canvas contexts.
  if (choice === 'cpu' || !globalThis.CanvasRenderingContext2D)
    return convertInto(job, blankPixels(job.plan.size, type));
  const options = { choice, excluded, shouldShare: () => true };
  const ignoreEvents = { onLost() {}, onRestored() {}, onError() {} };
  const instance = await openElementBackend(document.createElement('canvas'), options, ignoreEvents);
  try {
    if (choice === 'auto' && !fitsDevice(job.plan, instance.maxTextureSize))
      return readWithTemporaryBackend(job, type, 'cpu', excluded);
    return await instance.read(type, { ...job, plan: adaptPlanToDevice(job.plan, instance.maxTextureSize) });
  } finally {
    instance.destroy();
  }
}
