const ERROR_FILTERS = ['validation', 'internal', 'out-of-memory'] as const;

/**
 * Runs `action`, and returns its result with a promise of the first GPU error that it caused, if any. The error's
 * message starts with `messagePrefix`.
 *
 * This is needed because WebGPU does not throw. A call that fails returns an invalid object that draws nothing, and the
 * error arrives later.
 */
export function captureErrors<T>(
  device: GPUDevice,
  messagePrefix: string,
  action: () => T,
): [T, Promise<Error | undefined>] {
  for (const filter of ERROR_FILTERS) device.pushErrorScope(filter);
  // `popErrorScope` may reject if the device is lost in the meantime. The loss is reported elsewhere.
  const popScopes = () => Promise.all(ERROR_FILTERS.map(() => device.popErrorScope().catch(() => null)));
  try {
    const result = action();
    const firstError = popScopes().then((errors) => errors.find(Boolean));
    return [result, firstError.then((error) => (error ? new Error(`${messagePrefix}: ${error.message}`) : undefined))];
  } catch (error) {
    popScopes();
    throw error;
  }
}
