import { type PainterEvents, setSize } from '../backends/backend.js';
import { candidates, openFirst, openPainter } from '../backends/choose.js';
import type { Job } from '../plan/job.js';
import type { Backend, Pixels, PixelType, Size } from '../types.js';
import { joinWall } from './wall.js';

/** One element's canvas, with a way of drawing in it. */
export interface Surface {
  readonly backend: Backend;
  readonly canvas: HTMLCanvasElement;
  readonly maxTextureSize: number;
  /** Whether it draws through the wall's context, and not one of its own. */
  readonly shared: boolean;
  /** Gives `false` while the GPU is lost. A shared surface has its picture once `flushWalls` has run. */
  show(job: Job, size: Size): boolean;
  /** Gives `undefined` while the GPU is lost. */
  read(job: Job, type: PixelType): Promise<Pixels<PixelType> | undefined>;
  close(): void;
}

export interface SurfaceRequest {
  wanted: Backend | 'auto';
  /** What `'auto'` is not to pick. */
  avoid?: ReadonlySet<Backend>;
  /** Whether WebGL2 is to be shared. WebGPU and 2D canvases are not rationed, so those never are. */
  share(): boolean;
}

async function ownSurface(canvas: HTMLCanvasElement, backend: Backend, events: PainterEvents): Promise<Surface> {
  const painter = await openPainter(canvas, backend, events, { lasting: true });
  return {
    backend,
    canvas,
    shared: false,
    get maxTextureSize() {
      return painter.maxTextureSize;
    },
    show(job, size) {
      setSize(canvas, size);
      painter.draw(job, 'fill');
      return !painter.lost;
    },
    read: (job, type) => painter.read(type, job),
    close: () => painter.destroy(),
  };
}

export async function openSurface(
  canvas: HTMLCanvasElement,
  { wanted, avoid, share }: SurfaceRequest,
  events: PainterEvents,
): Promise<Surface> {
  const backends = (await candidates(wanted)).filter((backend) => wanted !== 'auto' || !avoid?.has(backend));
  return openFirst(backends, (backend) =>
    backend === 'webgl2' && share() ? joinWall(canvas, events) : ownSurface(canvas, backend, events),
  );
}
