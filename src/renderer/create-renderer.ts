import { backendCandidates, openBackend, openFirstAvailable } from './backends/choose.js';
import { openRenderer, type Renderer, type RendererOptions } from './renderer.js';

/**
 * Creates a renderer that draws directly into `canvas`, through the canvas's own context.
 *
 * @example
 * const renderer = await createRenderer(canvas);
 * renderer.draw({ pixelFormat: 'NV12', width: 1920, height: 1080, data });
 */
export function createRenderer(
  canvas: HTMLCanvasElement | OffscreenCanvas,
  options: RendererOptions = {},
): Promise<Renderer> {
  return openRenderer(canvas, options, async (requested, events) => {
    const { device } = options;
    return openFirstAvailable(await backendCandidates(requested, device), (backend) =>
      openBackend(canvas, backend, events, { device }),
    );
  });
}
