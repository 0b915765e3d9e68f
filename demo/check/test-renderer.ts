import { type Backend, createRenderer, type DrawOptions, type Frame, type Pixels } from '../../src/index.js';
import { create } from '../ui/dom.js';
import type { Size } from './cases.js';
import { readCanvas } from './pixels.js';
import { GpuLostError, withTimeout, yieldToPage } from './waiting.js';

const IS_FIREFOX = /Firefox\//.test(navigator.userAgent);

/** A renderer on a canvas of its own, watched for the faults that a GPU reports without throwing. */
export interface TestRenderer {
  readonly backend: Backend;
  /** Draws into a canvas of the size `view`, or else the frame's. */
  draw(frame: Frame, options?: DrawOptions, canvasSize?: Size): void;
  /** What the canvas shows. Call it in the task that drew. */
  canvasPixels(): Pixels;
  readPixels(): Promise<Pixels>;
  /** Settles when the GPU has done all that was drawn. */
  finish(): Promise<void>;
  /** Throws what has gone wrong since the last call. */
  checkHealth(): Promise<void>;
}

/** Lends `use` a rig, and frees it whatever happens. */
export async function withTestRenderer<T>(
  backend: Backend | 'auto',
  fit: 'resize' | 'fill',
  signal: AbortSignal,
  use: (target: TestRenderer) => Promise<T>,
): Promise<T> {
  signal.throwIfAborted();
  const canvas = create('canvas');
  let isLost = false;
  let gpuError: string | undefined;
  let device: GPUDevice | undefined;
  const onLost = () => {
    isLost = true;
  };
  const onError = ({ error }: GPUUncapturedErrorEvent) => {
    gpuError ??= error.message;
  };

  /** Firefox looks for finished work only every 100 ms, or when more is submitted. */
  const waitWithPolling = <Result>(promise: Promise<Result>) => {
    const pollTimer = IS_FIREFOX ? setInterval(() => device?.queue.submit([]), 1) : undefined;
    return withTimeout(promise, signal).finally(() => clearInterval(pollTimer));
  };

  const pendingRenderer = createRenderer(canvas, { backend, fit, onLost });
  try {
    const renderer = await withTimeout(pendingRenderer, signal);
    // A canvas gives out the context that it has, and none of another kind.
    const gl = canvas.getContext('webgl2');
    const webgpu = canvas.getContext('webgpu');
    return await use({
      backend: renderer.backend,
      draw(frame, options, canvasSize) {
        if (canvasSize && canvas.width !== canvasSize.width) canvas.width = canvasSize.width;
        if (canvasSize && canvas.height !== canvasSize.height) canvas.height = canvasSize.height;
        renderer.draw(frame, options);
        if (device) return;
        // Early WebGPU browsers lack this method.
        device = webgpu?.getConfiguration?.()?.device;
        device?.addEventListener('uncapturederror', onError);
      },
      canvasPixels: () => readCanvas(canvas),
      readPixels: () => waitWithPolling(renderer.readPixels()),
      async finish() {
        // `gl.finish()` does not wait in Chromium; reading a pixel does.
        if (gl) gl.readPixels(0, 0, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, new Uint8Array(4));
        else if (device) await waitWithPolling(device.queue.onSubmittedWorkDone());
        else if (webgpu) readCanvas(canvas, { width: 1, height: 1 });
      },
      async checkHealth() {
        // Errors and losses come as events.
        await yieldToPage(signal);
        if (isLost || gl?.isContextLost()) throw new GpuLostError(`The ${gl ? 'context' : 'device'} was lost.`);
        const code = gl?.getError();
        const message = code ? `WebGL error 0x${code.toString(16)}.` : gpuError;
        gpuError = undefined;
        if (message !== undefined) throw new Error(message);
      },
    });
  } finally {
    device?.removeEventListener('uncapturederror', onError);
    // Through the promise, since a renderer may yet arrive after the wait was given up.
    pendingRenderer.then(
      (renderer) => renderer.destroy(),
      () => {},
    );
  }
}
