// The entry point `v4l2-canvas/webgl2`, for pages that must be small. It leaves out the WebGPU and CPU back ends.

import { FrameError } from './errors.js';
import { createWebGl2Backend } from './renderer/backends/webgl2/backend.js';
import { openRenderer, type Renderer, type RendererOptions } from './renderer/renderer.js';

/**
 * Creates a renderer that draws into `canvas` with WebGL2. The promise rejects if the browser has no WebGL2, because
 * there is no other back end to fall back on. Otherwise this is the same as `createRenderer` from `v4l2-canvas`.
 *
 * @example
 * import { createRenderer } from 'v4l2-canvas/webgl2';
 * const renderer = await createRenderer(canvas);
 * renderer.draw({ pixelFormat: 'NV12', width: 1920, height: 1080, data });
 */
export function createRenderer(
  canvas: HTMLCanvasElement | OffscreenCanvas,
  options: Omit<RendererOptions, 'backend' | 'device'> & { backend?: 'auto' | 'webgl2' } = {},
): Promise<Renderer> {
  return openRenderer(canvas, options, (backend, events) => {
    if (backend === 'auto' || backend === 'webgl2') return createWebGl2Backend(canvas, events);
    throw new FrameError(
      'bad-option',
      `'v4l2-canvas/webgl2' has only the WebGL2 back end. ` +
        `For backend '${backend}', import createRenderer from 'v4l2-canvas'.`,
    );
  });
}
