import { SOFTWARE_GPU } from '../backend.js';

export const requestAdapter = async (options?: GPURequestAdapterOptions) =>
  (await globalThis.navigator?.gpu?.requestAdapter(options)) ?? undefined;

const nameOf = (info: Partial<GPUAdapterInfo>) => `${info.architecture} ${info.description}`;

/** Whether a device's shaders should be tuned for software. Firefox names no adapter, but flags its software one. */
export function isSoftware(device: GPUDevice): boolean {
  const info: Partial<GPUAdapterInfo> = device.adapterInfo ?? {};
  return SOFTWARE_GPU.test(nameOf(info)) || (Boolean(info.isFallbackAdapter) && !info.architecture);
}

/** Whether WebGPU is there in full, and runs on a real GPU. */
export async function hasHardwareAdapter(): Promise<boolean> {
  const adapter: (GPUAdapter & { isFallbackAdapter?: boolean }) | undefined = await requestAdapter().catch(
    () => undefined,
  );
  if (!adapter) return false;
  // Older browsers have the flag on the adapter and no `info`; some set it for no software driver but their own.
  const info: Partial<GPUAdapterInfo> = adapter.info ?? {};
  const software = SOFTWARE_GPU.test(nameOf(info)) || /warp|basic render/i.test(nameOf(info));
  return !(info.isFallbackAdapter || adapter.isFallbackAdapter || software);
}
