import { blankPixels, type Painter, type PainterEvents } from '../renderer/backends/backend.js';
import { candidates, openFirst, openPainter } from '../renderer/backends/choose.js';
import { convertInto } from '../renderer/backends/cpu/convert.js';
import type { Job } from '../renderer/plan/job.js';
import { fitPlan, fitsDevice } from '../renderer/plan/plan.js';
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
  events: PainterEvents,
): Promise<Painter> {
  const backends = (await candidates(wanted)).filter((backend) => wanted !== 'auto' || !avoid.has(backend));
  return openFirst(backends, (backend) =>
    backend === 'webgl2' && share()
      ? joinWall(canvas, events)
      : openPainter(canvas, backend, events, { lasting: true }),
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
  const painter = await openFor(document.createElement('canvas'), { wanted, avoid, share: () => true }, unheard);
  try {
    if (wanted === 'auto' && !fitsDevice(job.plan, painter.maxTextureSize)) return readApart(job, type, 'cpu', avoid);
    return await painter.read(type, { ...job, plan: fitPlan(job.plan, painter.maxTextureSize) });
  } finally {
    painter.destroy();
  }
}
