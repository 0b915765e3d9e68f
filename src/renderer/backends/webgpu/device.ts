import { BackendUnavailableError } from '../backend.js';
import { requestAdapter } from './adapter.js';

/** Lets a compute shader write to the usual canvas format. */
export const BGRA_STORAGE = 'bgra8unorm-storage';

/** A share in a device. */
export interface Lease {
  device: GPUDevice;
  release(): void;
}

interface Shared {
  device: Promise<GPUDevice>;
  users: number;
}

/** All renderers share one device, and so its pipelines. The last to leave destroys it. */
let shared: Shared | undefined;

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

/** Firefox stops refreshing the page for good if a device goes between a draw and its presentation. */
function retire(device: GPUDevice): void {
  if (isFirefox() && 'requestAnimationFrame' in globalThis)
    requestAnimationFrame(() => requestAnimationFrame(() => device.destroy()));
  else device.destroy();
}

export async function leaseDevice(): Promise<Lease> {
  const forget = () => {
    if (shared === own) shared = undefined;
  };
  const own: Shared = shared ?? { device: openDevice(), users: 0 };
  if (own !== shared) own.device.then((device) => device.lost.then(forget), forget);
  shared = own;
  own.users++;
  const device = await own.device.catch((error: unknown) => {
    throw error instanceof BackendUnavailableError
      ? error
      : new BackendUnavailableError(`WebGPU is not available: ${error}`);
  });
  return {
    device,
    release() {
      if (--own.users > 0) return;
      forget();
      retire(device);
    },
  };
}

const watchers = new WeakMap<GPUDevice, Set<() => void>>();

/** Calls `listener` when the device is lost. Unlike `device.lost.then`, this can be undone, and then holds on to nothing. */
export function watchLoss(device: GPUDevice, listener: () => void): () => void {
  const known = watchers.get(device);
  const listeners = known ?? new Set();
  if (!known) {
    watchers.set(device, listeners);
    announceLoss(device, listeners);
  }
  listeners.add(listener);
  return () => listeners.delete(listener);
}

async function announceLoss(device: GPUDevice, listeners: Set<() => void>): Promise<void> {
  await device.lost;
  watchers.delete(device);
  for (const listener of listeners) listener();
}
