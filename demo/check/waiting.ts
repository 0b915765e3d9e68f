const TIMEOUT_SECONDS = 30;

/** The GPU is lost or stuck, so there is no use in drawing more. */
export class GpuLostError extends Error {}

/** Lets the page paint and take input, and throws once `signal` has aborted. */
export async function yieldToPage(signal: AbortSignal): Promise<void> {
  // A message, since timers crawl in a background tab.
  const { port1, port2 } = new MessageChannel();
  await new Promise((resolve) => {
    port1.onmessage = resolve;
    port2.postMessage(0);
  });
  port1.close();
  signal.throwIfAborted();
}

/** Waits for a GPU that may never answer. */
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
      () => fail(new GpuLostError(`No answer in ${TIMEOUT_SECONDS} seconds.`)),
      1000 * TIMEOUT_SECONDS,
    );
    signal.addEventListener('abort', abort);
    if (signal.aborted) abort();
    promise.then(resolve, reject).finally(cleanUp);
  });
}
