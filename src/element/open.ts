import { type BackendEvents, type BackendInstance, blankPixels } from '../renderer/backends/backend.js';
import { backendCandidates, openBackend, openFirstAvailable } from '../renderer/backends/choose.js';
import { convertInto } from '../renderer/backends/cpu/convert.js';
import type { Job } from '../renderer/plan/job.js';
import { adaptPlanToDevice, fitsDevice } from '../renderer/plan/plan.js';
import type { Backend, Pixels, PixelType } from '../types.js';
import { joinWall } from './shared-context.js';

export type Wanted = Backend | 'auto';

interface Request {
  wanted: Wanted;
  /** What `'auto'` is not to pick. */
  avoid: ReadonlySet<Backend>;
  /** Whether WebGL2 is to be the wall's. WebGPU and 2D canvases are not rationed, so those never are. */
  share(): boolean;
}

/** A painter for an element's canvas. */
export async function openFor(
  canvas: HTMLCanvasElement,
  { wanted, avoid, share }: Request,
  events: BackendEvents,
): Promise<BackendInstance> {
  const backends = (await backendCandidates(wanted)).filter((backend) => wanted !== 'auto' || !avoid.has(backend));
  return openFirstAvailable(backends, (backend) =>
    backend === 'webgl2' && share()
      ? joinWall(canvas, events)
      : openBackend(canvas, backend, events, { lasting: true }),
  );
}

/** A job's picture, for an element that has no painter to read it with. Many may ask at once, so WebGL2 is shared. */
export async function readApart(
  job: Job,
  type: PixelType,
  wanted: Wanted,
  avoid: Request['avoid'],
): Promise<Pixels<PixelType> | undefined> {
  if (wanted === 'cpu' || !globalThis.CanvasRenderingContext2D)
    return convertInto(job, blankPixels(job.plan.size, type));
  const unheard = { onLost() {}, onRestored() {}, onError() {} };
  const instance = await openFor(document.createElement('canvas'), { wanted, avoid, share: () => true }, unheard);
  try {
    if (wanted === 'auto' && !fitsDevice(job.plan, instance.maxTextureSize)) return readApart(job, type, 'cpu', avoid);
    return await instance.read(type, { ...job, plan: adaptPlanToDevice(job.plan, instance.maxTextureSize) });
  } finally {
    instance.destroy();
  }
}
