// Shares one WebGPU device between all renderers by reference counting, and reports the loss of a device.

import { BackendUnavailableError } from '../backend.js';
import { requestAdapter } from './adapter.js';

/** The feature that lets a compute shader write to `bgra8unorm`, which is the usual canvas format. */
export const BGRA_STORAGE = 'bgra8unorm-storage';

/** A counted reference to a device. The holder calls `release` once, when it has finished with the device. */
export interface DeviceLease {
  device: GPUDevice;
  release(): void;
}

interface SharedDevice {
  device: Promise<GPUDevice>;
  users: number;
}

/** All renderers share one device, and therefore its pipelines. The device is destroyed with the last lease. */
let shared: SharedDevice | undefined;

async function openDevice(): Promise<GPUDevice> {
  const adapter = (await requestAdapter()) ?? (await requestAdapter({ featureLevel: 'compatibility' }));
  if (!adapter) {
    const cause =
      globalThis.isSecureContext === false ? 'it needs HTTPS or localhost' : 'the browser offers no adapter';
    throw new BackendUnavailableError(`WebGPU is not available: ${cause}.`);
  }
  return adapter.requestDevice({
    requiredFeatures: adapter.features.has(BGRA_STORAGE) ? [BGRA_STORAGE] : [],
    requiredLimits: { maxTextureDimension2D: adapter.limits.maxTextureDimension2D },
  });
}

export const isFirefox = () => /Firefox\//.test(navigator.userAgent);

/**
 * Firefox permanently stops refreshing the page if a device is destroyed between a draw and its presentation, so the
 * destruction waits for two animation frames there.
 */
function destroyDevice(device: GPUDevice): void {
  if (isFirefox() && 'requestAnimationFrame' in globalThis)
    requestAnimationFrame(() => requestAnimationFrame(() => device.destroy()));
  else device.destroy();
}

export async function leaseDevice(): Promise<DeviceLease> {
  const clearShared = () => {
    if (shared === entry) shared = undefined;
  };
  const entry: SharedDevice = shared ?? { device: openDevice(), users: 0 };
  if (entry !== shared) entry.device.then((device) => device.lost.then(clearShared), clearShared);
  shared = entry;
  entry.users++;
  const device = await entry.device.catch((error: unknown) => {
    throw error instanceof BackendUnavailableError
      ? error
      : new BackendUnavailableError(`WebGPU is not available: ${error}`);
  });
  return {
    device,
    release() {
      if (--entry.users > 0) return;
      clearShared();
      destroyDevice(device);
    },
  };
}

const lossListeners = new WeakMap<GPUDevice, Set<() => void>>();

/**
 * Calls `listener` when the device is lost, and returns a function that removes the listener. A callback passed to
 * `device.lost.then` could not be removed, and would keep its renderer in memory.
 */
export function watchLoss(device: GPUDevice, listener: () => void): () => void {
  const existing = lossListeners.get(device);
  const listeners = existing ?? new Set();
  if (!existing) {
    lossListeners.set(device, listeners);
    notifyOnLoss(device, listeners);
  }
  listeners.add(listener);
  return () => listeners.delete(listener);
}

async function notifyOnLoss(device: GPUDevice, listeners: Set<() => void>): Promise<void> {
  await device.lost;
  lossListeners.delete(device);
  for (const listener of listeners) listener();
}
