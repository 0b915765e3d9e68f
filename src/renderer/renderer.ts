import { describeValue, FrameError, oneOf } from '../errors.js';
import { withOverrides } from '../settings/merge.js';
import { checkBackend, checkOptions, checkPixelType } from '../settings/table.js';
import type { Backend, DrawOptions, Fit, Frame, PictureOptions, Pixels, PixelType } from '../types.js';
import { type BackendEvents, type BackendInstance, type Canvas, setSize } from './backends/backend.js';
import { prepareJob } from './plan/job.js';
import type { Plan } from './plan/plan.js';

/** The draw options here are the defaults of every draw. */
export interface RendererOptions extends PictureOptions {
  /**
   * A named back end that is not there rejects; it never falls back. Default: `'auto'`, which is WebGPU on a hardware
   * adapter, else WebGL2, else software WebGPU, else the CPU.
   */
  backend?: Backend | 'auto';
  /** The caller's device, which the library never destroys. Default: the library's own, shared by all renderers. */
  device?: GPUDevice;
  /** Default: `'resize'`. */
  fit?: Fit;
  /** Called when the context or device goes. Until it is back, `draw` checks frames and drops them. */
  onLost?: () => void;
  /** Called when drawing works again. The canvas is blank until the next draw. */
  onRestored?: () => void;
}

/** Draws frames into one canvas. */
export interface Renderer {
  /** The back end in use. */
  readonly backend: Backend;
  /**
   * Draws a frame. Its bytes may be overwritten as soon as this returns. Format and size may change at any call.
   *
   * @throws {FrameError} if the frame or an option is bad. The last picture stays.
   * @throws {Error} if the GPU has refused the frame's shader. WebGPU says so only after the first such draw, which logs it.
   */
  draw(frame: Frame, options?: DrawOptions): void;
  /** The last picture at its own (cropped and rotated) size, converted exactly whatever size it is shown at. */
  readPixels<Type extends PixelType = 'uint8'>(options?: { type?: Type }): Promise<Pixels<Type>>;
  /** Frees all that the renderer made. Safe to call twice. The canvas can be given to `createRenderer` again. */
  destroy(): void;
}

/** Gives a canvas the picture's size. Pixels that are not square change only its shape on screen, through CSS. */
function resize(canvas: Canvas, { size, displaySize: shape, settings }: Plan, wasShaped: boolean): boolean {
  setSize(canvas, size);
  const shaped = settings.pixelAspect !== 1;
  if ('style' in canvas && (shaped || wasShaped))
    canvas.style.aspectRatio = shaped ? `${shape.width} / ${shape.height}` : '';
  return shaped;
}

/** Attaches one of the back ends that an entry point offers to the canvas. */
type OpenBackend = (wanted: Backend | 'auto', events: BackendEvents) => Promise<BackendInstance>;

/** The part of `createRenderer` that its two entry points share. They differ only in their back ends. */
export async function openRenderer(canvas: Canvas, options: RendererOptions, open: OpenBackend): Promise<Renderer> {
  if (typeof canvas?.getContext !== 'function') {
    throw new TypeError(`canvas must be an HTMLCanvasElement or an OffscreenCanvas; got ${describeValue(canvas)}.`);
  }
  const wanted = checkBackend(options.backend);
  const fit = oneOf('fit', options.fit, ['resize', 'contain', 'cover', 'fill']);
  const defaults: PictureOptions = checkOptions(options);
  let destroyed = false;
  let shaped = false;
  const events: BackendEvents = {
    onLost: () => destroyed || options.onLost?.(),
    onRestored: () => destroyed || options.onRestored?.(),
    onError: (error) => console.error(error),
  };
  const instance = await open(wanted, events);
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
        shaped = resize(canvas, job.plan, shaped);
      } else if (Math.max(canvas.width, canvas.height) > limit) {
        throw new FrameError(
          'too-large',
          `The canvas is ${canvas.width}×${canvas.height}, but this device stops at ${limit} a side.`,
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
