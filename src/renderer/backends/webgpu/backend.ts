import type { ShaderKind } from '../../codegen/wgsl.js';
import { planDraw } from '../../plan/draw.js';
import { describeTarget } from '../../plan/resources.js';
import {
  type BackendEvents,
  type BackendInstance,
  BackendUnavailableError,
  CANVAS_TAKEN,
  type Canvas,
} from '../backend.js';
import { BGRA_STORAGE, isFirefox, type Lease, leaseDevice, watchLoss } from './device.js';
import { GpuRunner } from './runner.js';
import { targetUsage } from './textures.js';

/** The runner that each context is configured for. Renderers can overlap on a canvas, as when React mounts twice. */
const configured = new WeakMap<GPUCanvasContext, GpuRunner>();

const RETRY_MS = { first: 100, longest: 5000 };

function canvasFormat(device: GPUDevice, kind: ShaderKind): GPUTextureFormat {
  return kind === 'fragment' || device.features.has(BGRA_STORAGE)
    ? navigator.gpu.getPreferredCanvasFormat()
    : 'rgba8unorm';
}

export async function createWebGpuBackend(
  canvas: Canvas,
  backend: 'webgpu' | 'webgpu-compute',
  callersDevice: GPUDevice | undefined,
  events: BackendEvents,
): Promise<BackendInstance> {
  const kind = backend === 'webgpu' ? 'fragment' : 'compute';
  // The device comes first: asking for the context is what uses the canvas up.
  const first: Lease = callersDevice ? { device: callersDevice, release() {} } : await leaseDevice();
  // Firefox accepts any canvas format, but crashes when it shows one that is not its own.
  if (isFirefox() && canvasFormat(first.device, kind) !== canvasFormat(first.device, 'fragment')) {
    first.release();
    throw new BackendUnavailableError(
      `In Firefox, the compute shader needs a device with the feature '${BGRA_STORAGE}'.`,
    );
  }
  const context = canvas.getContext('webgpu') as GPUCanvasContext | null;
  if (!context) {
    first.release();
    throw new BackendUnavailableError(
      `WebGPU is not available: the browser cannot show it in a canvas, ${CANVAS_TAKEN}.`,
    );
  }
  let live: { runner: GpuRunner; close(): void } | undefined;
  let destroyed = false;

  const currentTexture = (runner: GpuRunner) => {
    if (configured.get(context) !== runner) {
      const { device } = runner;
      context.configure({
        device,
        format: canvasFormat(device, kind),
        usage: targetUsage(kind),
        alphaMode: 'premultiplied',
      });
      configured.set(context, runner);
    }
    return context.getCurrentTexture();
  };

  const open = (lease: Lease) => {
    const runner = new GpuRunner(lease.device, (error) => destroyed || events.onError(error));
    const unwatch = watchLoss(lease.device, () => {
      live?.close();
      recover(RETRY_MS.first);
      // In a microtask of its own, so that a handler that throws stops no other renderer's recovery.
      queueMicrotask(events.onLost);
    });
    const close = () => {
      live = undefined;
      unwatch();
      if (configured.get(context) === runner) context.unconfigure();
      runner.destroy();
      lease.release();
    };
    live = { runner, close };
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
    backend,
    get maxTextureSize() {
      maxTextureSize = live?.runner.device.limits.maxTextureDimension2D ?? maxTextureSize;
      return maxTextureSize;
    },
    get lost() {
      return !live;
    },
    draw(job, fit) {
      const runner = live?.runner;
      if (!runner) return;
      const passes = planDraw(job.plan, describeTarget(canvas, { premultiplied: true }), fit, runner.executionOf(kind));
      runner.draw(job, passes, kind, () => currentTexture(runner));
    },
    async read(type, job) {
      if (job) live?.runner.upload(job);
      return live?.runner.read(type, kind);
    },
    destroy() {
      destroyed = true;
      live?.close();
    },
  };
}
