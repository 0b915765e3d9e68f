// The public `Renderer` interface and its implementation, which validates each frame and passes it to a back end.

import { describeValue, FrameError, oneOf } from '../errors.js';
import { withOverrides } from '../settings/merge.js';
import { checkBackend, checkOptions, checkPixelType } from '../settings/table.js';
import type { Backend, DrawOptions, Fit, Frame, PictureOptions, Pixels, PixelType } from '../types.js';
import { type BackendEvents, type BackendInstance, type Canvas, setCanvasSize } from './backends/backend.js';
import { prepareJob } from './plan/job.js';
import type { Plan } from './plan/plan.js';

/** The options of `createRenderer`. Any draw option that is given here becomes the default for every `draw` call. */
export interface RendererOptions extends PictureOptions {
  /**
   * The back end to draw with. If you name one that is not available, `createRenderer` rejects and does not fall back
   * to another. The default is `'auto'`, which takes the first available of these: WebGPU on a hardware adapter,
   * WebGL2, WebGPU on a software adapter, and the CPU.
   */
  backend?: Backend | 'auto';
  /**
   * A WebGPU device of your own, which the library never destroys. By default the library creates one device, and all
   * renderers share it.
   */
  device?: GPUDevice;
  /**
   * How the picture is fitted to the canvas. The default, `'resize'`, gives the canvas the picture's size. The other
   * values scale the picture as CSS `object-fit` does.
   */
  fit?: Fit;
  /**
   * Called when the WebGL context or WebGPU device is lost. Until it is restored, `draw` still validates frames but
   * does not draw them.
   */
  onLost?: () => void;
  /** Called when drawing works again after a loss. The canvas is blank until the next `draw` call. */
  onRestored?: () => void;
}

/** Draws frames into one canvas. */
export interface Renderer {
  /** The back end in use. */
  readonly backend: Backend;
  /**
   * Draws a frame. You may overwrite the frame's bytes as soon as this method returns, and the format and size may
   * change from one call to the next.
   *
   * @throws {FrameError} if the frame or an option is invalid. The previous picture stays on the canvas.
   * @throws {Error} if the GPU has rejected the frame's shader. WebGPU reports a rejection asynchronously, so there the
   *   first such draw logs the error and later ones throw it.
   */
  draw(frame: Frame, options?: DrawOptions): void;
  /**
   * Reads back the last picture as RGBA with straight alpha. The result has the picture's own size, after cropping and
   * rotation, and is converted at full accuracy whatever size the canvas shows it at. The default `type` is `'uint8'`
   * (0 to 255), and `'float32'` gives values from 0 to 1.
   */
  readPixels<Type extends PixelType = 'uint8'>(options?: { type?: Type }): Promise<Pixels<Type>>;
  /**
   * Frees all the renderer's resources. Calling this twice is safe, and the canvas can be passed to `createRenderer`
   * again afterwards.
   */
  destroy(): void;
}

/**
 * Gives a canvas the picture's size. Non-square pixels change only the canvas's shape on screen, through the CSS
 * `aspect-ratio` property. Returns whether that property is in use, so that the next call knows to clear it.
 */
function resizeCanvas(canvas: Canvas, { size, displaySize, settings }: Plan, hadAspectStyle: boolean): boolean {
  setCanvasSize(canvas, size);
  const hasAspectStyle = settings.pixelAspect !== 1;
  if ('style' in canvas && (hasAspectStyle || hadAspectStyle))
    canvas.style.aspectRatio = hasAspectStyle ? `${displaySize.width} / ${displaySize.height}` : '';
  return hasAspectStyle;
}

/** Opens a back end on the canvas, choosing among those that the entry point includes. */
type OpenBackend = (requested: Backend | 'auto', events: BackendEvents) => Promise<BackendInstance>;

/**
 * Implements `createRenderer` for both of its entry points, `v4l2-canvas` and `v4l2-canvas/webgl2`, which differ only
 * in the back ends that they include.
 */
export async function openRenderer(canvas: Canvas, options: RendererOptions, open: OpenBackend): Promise<Renderer> {
  if (typeof canvas?.getContext !== 'function') {
    throw new TypeError(`canvas must be an HTMLCanvasElement or an OffscreenCanvas; got ${describeValue(canvas)}.`);
  }
  const requested = checkBackend(options.backend);
  const fit = oneOf('fit', options.fit, ['resize', 'contain', 'cover', 'fill']);
  const defaults: PictureOptions = checkOptions(options);
  let destroyed = false;
  let hasAspectStyle = false;
  const events: BackendEvents = {
    onLost: () => destroyed || options.onLost?.(),
    onRestored: () => destroyed || options.onRestored?.(),
    onError: (error) => console.error(error),
  };
  const instance = await open(requested, events);
  const checkAlive = (method: string) => {
    if (destroyed) throw new Error(`${method} was called on a renderer that has been destroyed.`);
  };

  return {
    backend: instance.backend,
    draw(frame, drawOptions) {
      checkAlive('draw');
      const limit = instance.maxTextureSize;
      const job = prepareJob(frame, withOverrides(defaults, drawOptions), limit);
      if (fit === 'resize') {
        hasAspectStyle = resizeCanvas(canvas, job.plan, hasAspectStyle);
      } else if (Math.max(canvas.width, canvas.height) > limit) {
        throw new FrameError(
          'too-large',
          `The canvas is ${canvas.width}×${canvas.height}, but this device allows at most ${limit} pixels per side.`,
        );
      }
      instance.draw(job, fit);
    },
    async readPixels<Type extends PixelType>(readOptions?: { type?: Type }) {
      checkAlive('readPixels');
      const pixels = await instance.read(checkPixelType(readOptions?.type));
      if (!pixels)
        throw new Error('readPixels has no picture: nothing has been drawn, or the GPU was lost since the last draw.');
      return pixels as Pixels<Type>;
    },
    destroy() {
      if (!destroyed) instance.destroy();
      destroyed = true;
    },
  };
}
