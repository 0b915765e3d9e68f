import type { Backend } from '../../types.js';
import { type Canvas, type Painter, type PainterEvents, Unavailable } from './backend.js';
import { createCpuPainter } from './cpu/backend.js';
import { createGlPainter, type GlOptions } from './webgl2/backend.js';
import { hasHardwareAdapter } from './webgpu/adapter.js';
import { createGpuPainter } from './webgpu/backend.js';

/** The back ends to try, best first. */
export async function candidates(wanted: Backend | 'auto', device?: GPUDevice): Promise<Backend[]> {
  if (wanted !== 'auto') return [wanted];
  // Software WebGPU is slower than software WebGL2, and in some set-ups loses its device at the first draw.
  return device || (await hasHardwareAdapter()) ? ['webgpu', 'webgl2', 'cpu'] : ['webgl2', 'webgpu', 'cpu'];
}

/** The painter that `open` gives for the first of `backends` that is available. */
export async function openFirst(backends: Backend[], open: (backend: Backend) => Promise<Painter>): Promise<Painter> {
  const reasons: string[] = [];
  for (const backend of backends) {
    try {
      return await open(backend);
    } catch (error) {
      if (!(error instanceof Unavailable)) throw error;
      reasons.push(error.message);
    }
  }
  throw new Error(`Cannot draw with backend '${backends.length > 1 ? 'auto' : backends[0]}'. ${reasons.join(' ')}`);
}

/** Attaches a back end to a canvas. */
export async function openPainter(
  canvas: Canvas,
  backend: Backend,
  events: PainterEvents,
  options: GlOptions & { device?: GPUDevice },
): Promise<Painter> {
  if (backend === 'cpu') return createCpuPainter(canvas);
  if (backend === 'webgl2') return createGlPainter(canvas, events, options);
  return createGpuPainter(canvas, backend, options.device, events);
}
