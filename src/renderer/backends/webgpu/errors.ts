const FILTERS = ['validation', 'internal', 'out-of-memory'] as const;

/**
 * WebGPU throws nothing: a call that fails gives an object that draws nothing, and an error much later. This does `work`,
 * and gives its result with a promise of its first error, whose message starts with `what`.
 */
export function watchErrors<T>(device: GPUDevice, what: string, work: () => T): [T, Promise<Error | undefined>] {
  for (const filter of FILTERS) device.pushErrorScope(filter);
  // A device that is lost meanwhile may reject, and its loss is reported elsewhere.
  const pop = () => Promise.all(FILTERS.map(() => device.popErrorScope().catch(() => null)));
  try {
    const result = work();
    const first = pop().then((errors) => errors.find(Boolean));
    return [result, first.then((error) => (error ? new Error(`${what}: ${error.message}`) : undefined))];
  } catch (error) {
    pop();
    throw error;
  }
}
