// Chooses a back end for a canvas, and falls back to the next one if it is not available.

import type { Backend } from '../../types.js';
import { type BackendEvents, type BackendInstance, BackendUnavailableError, type Canvas } from './backend.js';
import { createCpuBackend } from './cpu/backend.js';
import { createWebGl2Backend, type WebGl2Options } from './webgl2/backend.js';
import { hasHardwareAdapter } from './webgpu/adapter.js';
import { createWebGpuBackend } from './webgpu/backend.js';

/** Returns the back ends to try, best first. */
export async function backendCandidates(requested: Backend | 'auto', device?: GPUDevice): Promise<Backend[]> {
  if (requested !== 'auto') return [requested];
  // Software WebGPU is slower than software WebGL2, and in some set-ups loses its device at the first draw.
  return device || (await hasHardwareAdapter()) ? ['webgpu', 'webgl2', 'cpu'] : ['webgl2', 'webgpu', 'cpu'];
}

/** Opens the first of `backends` that is available. If none is, the error lists the reason for each. */
export async function openFirstAvailable(
  backends: Backend[],
  open: (backend: Backend) => Promise<BackendInstance>,
): Promise<BackendInstance> {
  const reasons: string[] = [];
  for (const backend of backends) {
    try {
      return await open(backend);
    } catch (error) {
      if (!(error instanceof BackendUnavailableError)) throw error;
      reasons.push(error.message);
    }
  }
  throw new Error(`Cannot draw with backend '${backends.length > 1 ? 'auto' : backends[0]}'. ${reasons.join(' ')}`);
}

/** Attaches a back end to a canvas. */
export async function openBackend(
  canvas: Canvas,
  backend: Backend,
  events: BackendEvents,
  options: WebGl2Options & { device?: GPUDevice },
): Promise<BackendInstance> {
  if (backend === 'cpu') return createCpuBackend(canvas);
  if (backend === 'webgl2') return createWebGl2Backend(canvas, events, options);
  return createWebGpuBackend(canvas, backend, options.device, events);
}
