// Helpers that let the GPU check wait without freezing the page or hanging on an unresponsive GPU.

const TIMEOUT_SECONDS = 30;

/** The GPU is lost or unresponsive, so the remaining cases cannot run. */
export class GpuLostError extends Error {}

/** Lets the page paint and handle input. Throws if `signal` has aborted. */
export async function yieldToPage(signal: AbortSignal): Promise<void> {
  // Use a message instead of a timer, because browsers throttle timers in background tabs.
  const { port1, port2 } = new MessageChannel();
  await new Promise((resolve) => {
    port1.onmessage = resolve;
    port2.postMessage(0);
  });
  port1.close();
  signal.throwIfAborted();
}

/** Waits for a GPU operation. Rejects if it times out or if `signal` aborts. */
export function withTimeout<T>(promise: Promise<T>, signal: AbortSignal): Promise<T> {
  return new Promise((resolve, reject) => {
    const cleanUp = () => {
      clearTimeout(timer);
      signal.removeEventListener('abort', abort);
    };
    const fail = (error: unknown) => {
      cleanUp();
      reject(error);
    };
    const abort = () => fail(signal.reason);
    const timer = setTimeout(
      () => fail(new GpuLostError(`The GPU did not respond within ${TIMEOUT_SECONDS} seconds.`)),
      1000 * TIMEOUT_SECONDS,
    );
    signal.addEventListener('abort', abort);
    if (signal.aborted) abort();
    promise.then(resolve, reject).finally(cleanUp);
  });
}
