// Requests WebGPU adapters, and detects those that are implemented in software.

import { SOFTWARE_GPU } from '../backend.js';

export const requestAdapter = async (options?: GPURequestAdapterOptions) =>
  (await globalThis.navigator?.gpu?.requestAdapter(options)) ?? undefined;

const nameOf = (info: Partial<GPUAdapterInfo>) => `${info.architecture} ${info.description}`;

/**
 * Whether a device's shaders should be tuned for a software renderer. Firefox gives no adapter a name, but it flags its
 * software adapter as the fallback.
 */
export function isSoftware(device: GPUDevice): boolean {
  const info: Partial<GPUAdapterInfo> = device.adapterInfo ?? {};
  return SOFTWARE_GPU.test(nameOf(info)) || (Boolean(info.isFallbackAdapter) && !info.architecture);
}

/** Whether core WebGPU (not just compatibility mode) is available on a hardware GPU. */
export async function hasHardwareAdapter(): Promise<boolean> {
  const adapter: (GPUAdapter & { isFallbackAdapter?: boolean }) | undefined = await requestAdapter().catch(
    () => undefined,
  );
  if (!adapter) return false;
  // Older browsers have `isFallbackAdapter` on the adapter, and no `info`. Some browsers set the flag only for their
  // own software driver, so the name is checked too.
  const info: Partial<GPUAdapterInfo> = adapter.info ?? {};
  const software = SOFTWARE_GPU.test(nameOf(info)) || /warp|basic render/i.test(nameOf(info));
  return !(info.isFallbackAdapter || adapter.isFallbackAdapter || software);
}
