const PATIENCE_S = 30;

/** The GPU is lost or stuck, so there is no use in drawing more. */
export class GpuGone extends Error {}

/** Lets the page paint and take input, and throws once `signal` has aborted. */
export async function breathe(signal: AbortSignal): Promise<void> {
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
export function answerOf<T>(promise: Promise<T>, signal: AbortSignal): Promise<T> {
  return new Promise((resolve, reject) => {
    const settle = () => {
      clearTimeout(timer);
      signal.removeEventListener('abort', abort);
    };
    const fail = (error: unknown) => {
      settle();
      reject(error);
    };
    const abort = () => fail(signal.reason);
    const timer = setTimeout(() => fail(new GpuGone(`No answer in ${PATIENCE_S} seconds.`)), 1000 * PATIENCE_S);
    signal.addEventListener('abort', abort);
    if (signal.aborted) abort();
    promise.then(resolve, reject).finally(settle);
  });
}
