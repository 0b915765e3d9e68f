// Wraps a renderer for the GPU check, and catches the errors that a GPU reports without throwing.

import { type Backend, createRenderer, type DrawOptions, type Frame, type Pixels } from '../../src/index.js';
import { create } from '../ui/dom.js';
import type { Size } from './cases.js';
import { readCanvas } from './pixels.js';
import { GpuLostError, withTimeout, yieldToPage } from './waiting.js';

const IS_FIREFOX = /Firefox\//.test(navigator.userAgent);

/** A renderer with its own canvas, which is not attached to the page. */
export interface TestRenderer {
  readonly backend: Backend;
  /** Draws a frame. The canvas is resized to `canvasSize` if that is given. */
  draw(frame: Frame, options?: DrawOptions, canvasSize?: Size): void;
  /** Reads the canvas's pixels. Call this in the same event-loop task as `draw`. */
  canvasPixels(): Pixels;
  readPixels(): Promise<Pixels>;
  /** Resolves when the GPU has finished all the draws so far. */
  finish(): Promise<void>;
  /** Throws if the GPU has been lost, or has reported an error since the last call. */
  checkHealth(): Promise<void>;
}

/** Creates a test renderer, passes it to `use`, and destroys it afterwards even if `use` fails. */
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

  /**
   * Firefox checks for finished work only every 100 ms or at a submission, so this submits empty work while waiting.
   */
  const waitWithPolling = <Result>(promise: Promise<Result>) => {
    const pollTimer = IS_FIREFOX ? setInterval(() => device?.queue.submit([]), 1) : undefined;
    return withTimeout(promise, signal).finally(() => clearInterval(pollTimer));
  };

  const pendingRenderer = createRenderer(canvas, { backend, fit, onLost });
  try {
    const renderer = await withTimeout(pendingRenderer, signal);
    // `getContext` returns the renderer's existing context for the matching type, and null for the other type.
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
        // Errors and losses are reported as events, so let the event loop run first.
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
    // Destroy the renderer through its promise, because it may still be created after a timeout or an abort.
    pendingRenderer.then(
      (renderer) => renderer.destroy(),
      () => {},
    );
  }
}
