// The WebGPU back end. It connects a `GpuRunner` to a canvas, and moves to a new device after a device loss.

import type { ShaderKind } from '../../codegen/wgsl.js';
import { planDraw } from '../../plan/draw.js';
import { describeTarget } from '../../plan/resources.js';
import {
  type BackendEvents,
  type BackendInstance,
  BackendUnavailableError,
  CANVAS_IN_USE_REASON,
  type Canvas,
} from '../backend.js';
import { BGRA_STORAGE, type DeviceLease, isFirefox, leaseDevice, watchLoss } from './device.js';
import { GpuRunner } from './runner.js';
import { targetUsage } from './textures.js';

/** The runner that each context is configured for. Renderers can overlap on a canvas, as when React mounts twice. */
const configuredRunners = new WeakMap<GPUCanvasContext, GpuRunner>();

const RETRY_DELAY_MS = { initial: 100, max: 5000 };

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
  // The device is requested first, because `getContext` would stop any other back end from using the canvas.
  const initialLease: DeviceLease = callersDevice ? { device: callersDevice, release() {} } : await leaseDevice();
  // Firefox accepts any canvas format, but crashes when it presents one other than its preferred format.
  if (isFirefox() && canvasFormat(initialLease.device, kind) !== canvasFormat(initialLease.device, 'fragment')) {
    initialLease.release();
    throw new BackendUnavailableError(
      `In Firefox, the compute shader needs a device with the feature '${BGRA_STORAGE}'.`,
    );
  }
  const context = canvas.getContext('webgpu') as GPUCanvasContext | null;
  if (!context) {
    initialLease.release();
    throw new BackendUnavailableError(
      `WebGPU is not available: the browser cannot draw to a canvas with it, ${CANVAS_IN_USE_REASON}.`,
    );
  }
  let active: { runner: GpuRunner; close(): void } | undefined;
  let destroyed = false;

  const currentTexture = (runner: GpuRunner) => {
    if (configuredRunners.get(context) !== runner) {
      const { device } = runner;
      context.configure({
        device,
        format: canvasFormat(device, kind),
        usage: targetUsage(kind),
        alphaMode: 'premultiplied',
      });
      configuredRunners.set(context, runner);
    }
    return context.getCurrentTexture();
  };

  const startRunner = (lease: DeviceLease) => {
    const runner = new GpuRunner(lease.device, (error) => {
      if (!destroyed) events.onError(error);
    });
    const unwatch = watchLoss(lease.device, () => {
      active?.close();
      recover(RETRY_DELAY_MS.initial);
      // The handler runs in its own microtask, so that it cannot stop other renderers from recovering if it throws.
      queueMicrotask(events.onLost);
    });
    const close = () => {
      active = undefined;
      unwatch();
      if (configuredRunners.get(context) === runner) context.unconfigure();
      runner.destroy();
      lease.release();
    };
    active = { runner, close };
  };

  /**
   * A lost device never comes back, so recovery always uses the library's device, even if the caller supplied the
   * first.
   */
  const recover = async (retryDelayMs: number): Promise<void> => {
    const lease = await leaseDevice().catch(() => undefined);
    if (destroyed) return lease?.release();
    if (!lease) {
      setTimeout(recover, retryDelayMs, Math.min(2 * retryDelayMs, RETRY_DELAY_MS.max));
      return;
    }
    startRunner(lease);
    events.onRestored();
  };

  startRunner(initialLease);
  let maxTextureSize = initialLease.device.limits.maxTextureDimension2D;
  return {
    backend,
    get maxTextureSize() {
      maxTextureSize = active?.runner.device.limits.maxTextureDimension2D ?? maxTextureSize;
      return maxTextureSize;
    },
    get lost() {
      return !active;
    },
    draw(job, fit) {
      const runner = active?.runner;
      if (!runner) return;
      const passes = planDraw(
        job.plan,
        describeTarget(canvas, { premultiplied: true }),
        fit,
        runner.executionModeFor(kind),
      );
      runner.draw(job, passes, kind, () => currentTexture(runner));
    },
    async read(type, job) {
      if (job) active?.runner.upload(job);
      return active?.runner.read(type, kind);
    },
    destroy() {
      destroyed = true;
      active?.close();
    },
  };
}
