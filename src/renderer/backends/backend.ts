import type { Size } from '../../geometry.js';
import type { Backend, Fit, Pixels, PixelType } from '../../types.js';
import type { Job } from '../plan/job.js';

export type Canvas = HTMLCanvasElement | OffscreenCanvas;

/** A back end attached to a canvas. It carries out plans, and knows no format by name. */
export interface BackendInstance {
  readonly backend: Backend;
  readonly maxTextureSize: number;
  /** Fills the canvas at the size it has. Does nothing while the GPU is lost. */
  draw(job: Job, fit: Fit): void;
  readonly lost: boolean;
  /** The picture as of this call, or `job`'s without showing it; `undefined` if there is none. */
  read(type: PixelType, job?: Job): Promise<Pixels<PixelType> | undefined>;
  destroy(): void;
}

export interface LossHandlers {
  onLost(): void;
  onRestored(): void;
}

export interface BackendEvents extends LossHandlers {
  /** A draw that has already returned turned out to fail. */
  onError(error: Error): void;
}

/** The GPUs whose shaders are tuned apart. Direct3D's WARP is not one: what suits these costs it a geometry shader. */
export const SOFTWARE_GPU = /swiftshader|llvmpipe|lavapipe/i;

/** A back end that this browser or this canvas does not offer. The canvas is as it was. */
export class BackendUnavailableError extends Error {}

export const CANVAS_TAKEN = 'or the canvas already has a context of another kind';

export function blankPixels({ width, height }: Size, type: PixelType): Pixels<PixelType> {
  const length = 4 * width * height;
  return { width, height, data: type === 'float32' ? new Float32Array(length) : new Uint8ClampedArray(length) };
}

/** Setting a canvas's size clears it and allocates anew, even if the size is the same. */
export function setSize(canvas: Canvas, { width, height }: Size): void {
  if (canvas.width !== width) canvas.width = width;
  if (canvas.height !== height) canvas.height = height;
}
