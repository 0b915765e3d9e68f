import type { Backend } from '../types.js';
import { type Canvas, type LossHandlers, type Painter, Unavailable } from './backend.js';
import { createCpuPainter } from './cpu/painter.js';
import { createGlPainter } from './webgl2/painter.js';
import { hasHardwareAdapter } from './webgpu/device.js';
import { createGpuPainter } from './webgpu/painter.js';

/** Software WebGPU is slower than software WebGL2, and in some set-ups loses its device at the first draw. */
async function preferences(device: GPUDevice | undefined): Promise<Backend[]> {
  return device || (await hasHardwareAdapter()) ? ['webgpu', 'webgl2', 'cpu'] : ['webgl2', 'webgpu', 'cpu'];
}

/** Attaches the named back end to a canvas, or for `'auto'`, the best that there is. */
export async function openPainter(
  canvas: Canvas,
  wanted: Backend | 'auto',
  device: GPUDevice | undefined,
  handlers: LossHandlers,
): Promise<{ backend: Backend; painter: Painter }> {
  const open = async (backend: Backend) => {
    if (backend === 'cpu') return createCpuPainter(canvas);
    if (backend === 'webgl2') return createGlPainter(canvas, handlers);
    return createGpuPainter(canvas, backend === 'webgpu' ? 'fragment' : 'compute', device, handlers);
  };
  const reasons: string[] = [];
  for (const backend of wanted === 'auto' ? await preferences(device) : [wanted]) {
    try {
      return { backend, painter: await open(backend) };
    } catch (error) {
      if (!(error instanceof Unavailable)) throw error;
      reasons.push(error.message);
    }
  }
  throw new Error(`Cannot draw with backend '${wanted}'. ${reasons.join(' ')}`);
}
