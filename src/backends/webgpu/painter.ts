import type { Stage } from '../../codegen/wgsl.js';
import { drawPasses } from '../../plan/passes.js';
import { CANVAS_TAKEN, type Canvas, type Painter, type PainterEvents, Unavailable } from '../backend.js';
import { BGRA_STORAGE, isFirefox, type Lease, leaseDevice, watchLoss } from './device.js';
import { GpuEngine, targetUsage } from './engine.js';

/** The engine that each context is configured for. Renderers can overlap on a canvas, as when React mounts twice. */
const configured = new WeakMap<GPUCanvasContext, GpuEngine>();

const RETRY_MS = { first: 100, longest: 5000 };

function canvasFormat(device: GPUDevice, stage: Stage): GPUTextureFormat {
  return stage === 'fragment' || device.features.has(BGRA_STORAGE)
    ? navigator.gpu.getPreferredCanvasFormat()
    : 'rgba8unorm';
}

export async function createGpuPainter(
  canvas: Canvas,
  stage: Stage,
  callersDevice: GPUDevice | undefined,
  events: PainterEvents,
): Promise<Painter> {
  // The device comes first: asking for the context is what uses the canvas up.
  const first: Lease = callersDevice ? { device: callersDevice, release() {} } : await leaseDevice();
  // Firefox accepts any canvas format, but crashes when it shows one that is not its own.
  if (isFirefox() && canvasFormat(first.device, stage) !== canvasFormat(first.device, 'fragment')) {
    first.release();
    throw new Unavailable(`In Firefox, the compute shader needs a device with the feature '${BGRA_STORAGE}'.`);
  }
  const context = canvas.getContext('webgpu') as GPUCanvasContext | null;
  if (!context) {
    first.release();
    throw new Unavailable(`WebGPU is not available: the browser cannot show it in a canvas, ${CANVAS_TAKEN}.`);
  }
  let live: { engine: GpuEngine; close(): void } | undefined;
  let destroyed = false;

  const currentTexture = (engine: GpuEngine) => {
    if (configured.get(context) !== engine) {
      const { device } = engine;
      context.configure({
        device,
        format: canvasFormat(device, stage),
        usage: targetUsage(stage),
        alphaMode: 'premultiplied',
      });
      configured.set(context, engine);
    }
    return context.getCurrentTexture();
  };

  const open = (lease: Lease) => {
    const engine = new GpuEngine(lease.device, (error) => destroyed || events.onError(error));
    const unwatch = watchLoss(lease.device, () => {
      live?.close();
      recover(RETRY_MS.first);
      // In a microtask of its own, so that a handler that throws stops no other renderer's recovery.
      queueMicrotask(events.onLost);
    });
    const close = () => {
      live = undefined;
      unwatch();
      if (configured.get(context) === engine) context.unconfigure();
      engine.destroy();
      lease.release();
    };
    live = { engine, close };
  };

  /** A lost device never comes back, the caller's included, so this always takes one of the library's own. */
  const recover = async (wait: number): Promise<void> => {
    const lease = await leaseDevice().catch(() => undefined);
    if (destroyed) return lease?.release();
    if (!lease) return void setTimeout(recover, wait, Math.min(2 * wait, RETRY_MS.longest));
    open(lease);
    events.onRestored();
  };

  open(first);
  let maxTextureSize = first.device.limits.maxTextureDimension2D;
  return {
    get maxTextureSize() {
      maxTextureSize = live?.engine.device.limits.maxTextureDimension2D ?? maxTextureSize;
      return maxTextureSize;
    },
    get lost() {
      return !live;
    },
    draw(job, fit) {
      const engine = live?.engine;
      engine?.draw(job, drawPasses(job.plan, canvas, fit, true), stage, () => currentTexture(engine));
    },
    async read(type, job) {
      if (job) live?.engine.upload(job);
      return live?.engine.read(type, stage);
    },
    destroy() {
      destroyed = true;
      live?.close();
    },
  };
}
