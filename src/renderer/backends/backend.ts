// The interface that the WebGPU, WebGL2 and CPU back ends implement, and the helpers that they share.

import type { Size } from '../../geometry.js';
import type { Backend, Fit, Pixels, PixelType } from '../../types.js';
import type { Job } from '../plan/job.js';

export type Canvas = HTMLCanvasElement | OffscreenCanvas;

/** A back end attached to a canvas. It carries out plans, and knows no format by name. */
export interface BackendInstance {
  readonly backend: Backend;
  readonly maxTextureSize: number;
  /** Draws a job at the canvas's current size. Does nothing while the GPU is lost. */
  draw(job: Job, fit: Fit): void;
  /** Whether the GPU context or device is lost at the moment. */
  readonly lost: boolean;
  /**
   * Reads back the picture that was current at the time of the call. If `job` is given, converts and reads that job
   * instead, without showing it. Resolves to `undefined` if there is no picture.
   */
  read(type: PixelType, job?: Job): Promise<Pixels<PixelType> | undefined>;
  destroy(): void;
}

export interface LossHandlers {
  onLost(): void;
  onRestored(): void;
}

export interface BackendEvents extends LossHandlers {
  /** Reports the failure of a draw that has already returned. */
  onError(error: Error): void;
}

/**
 * Matches the software renderers that get specially tuned shaders. Direct3D's WARP is left out, because the same tuning
 * would cost it a geometry shader.
 */
export const SOFTWARE_GPU = /swiftshader|llvmpipe|lavapipe/i;

/**
 * Thrown when the browser or the canvas does not offer a back end. The canvas is unchanged, so another can be tried.
 */
export class BackendUnavailableError extends Error {}

export const CANVAS_IN_USE_REASON = 'or the canvas already has a context of another kind';

export function blankPixels({ width, height }: Size, type: PixelType): Pixels<PixelType> {
  const length = 4 * width * height;
  return { width, height, data: type === 'float32' ? new Float32Array(length) : new Uint8ClampedArray(length) };
}

/** Resizes a canvas only if needed, because assigning even the same size clears and reallocates it. */
export function setCanvasSize(canvas: Canvas, { width, height }: Size): void {
  if (canvas.width !== width) canvas.width = width;
  if (canvas.height !== height) canvas.height = height;
}
