// The `v4l2-canvas/puppeteer` entry point, which renders frames from Node in a headless browser.

import type { Browser } from 'puppeteer-core';
import { FrameError } from '../../errors.js';
import type * as Library from '../../index.js';
import { copyJob, prepareJob } from '../../renderer/plan/job.js';
import type { Plan } from '../../renderer/plan/plan.js';
import { withOverrides } from '../../settings/merge.js';
import { checkBackend, checkOptions, checkPixelType, PICTURE_KEYS, type Settings } from '../../settings/table.js';
import type { Backend, DrawOptions, Frame, FrameFormat, PictureOptions, Pixels, PixelType } from '../../types.js';
import { gpuLaunchOptions } from './launch.js';
import { startRenderServer } from './render-server.js';
import type { LaunchOptions } from './types.js';

export { gpuLaunchOptions };

/** The options of {@link openRenderer}. Any picture options given here are the defaults for every render. */
export interface HeadlessOptions extends PictureOptions {
  /** The back end to use. The default is `'auto'`. If a named back end is not available, `openRenderer` rejects. */
  backend?: Backend | 'auto';
  /**
   * Puppeteer launch options that override {@link gpuLaunchOptions}, for instance to give an `executablePath`. Any
   * `args` are appended to the default arguments.
   */
  launch?: LaunchOptions;
}

/** A renderer that runs in its own headless browser. */
export interface HeadlessRenderer {
  /** The back end in use. */
  readonly backend: Backend;
  /**
   * Draws a frame and reads the picture back. Calls may overlap, and run in order. An invalid frame or option rejects
   * with a `FrameError`.
   */
  render<Type extends PixelType = 'uint8'>(
    frame: Frame,
    options?: DrawOptions & { type?: Type },
  ): Promise<Pixels<Type>>;
  /** Closes the browser, and rejects any renders that are in progress. It is safe to call this more than once. */
  close(): Promise<void>;
}

/**
 * These are globals of the page. `openInPage` and `renderInPage` are serialised and run there, so they cannot use
 * anything else from this module.
 */
declare const library: typeof Library;
declare const renderer: Library.Renderer;

async function openInPage(options: Library.RendererOptions): Promise<Backend> {
  Object.assign(globalThis, { renderer: await library.createRenderer(document.createElement('canvas'), options) });
  return renderer.backend;
}

async function renderInPage(format: FrameFormat, planeCount: number, options: DrawOptions, type: PixelType) {
  const data = await Promise.all(
    Array.from({ length: planeCount }, async (_, i) => (await fetch(`${i}`)).arrayBuffer()),
  );
  try {
    renderer.draw({ ...format, data }, options);
  } catch (error) {
    if (error instanceof library.FrameError) return { code: error.code, message: error.message };
    throw error;
  }
  await fetch('pixels', { method: 'POST', body: new Blob([(await renderer.readPixels({ type })).data]) });
  return undefined;
}

/**
 * Returns the frame's format for the page, which receives each plane in a separate buffer. Only known settings are
 * copied, because other properties might not survive serialisation as JSON.
 */
function formatForPage(frame: Frame, { layout }: Plan): FrameFormat {
  const settings = Object.fromEntries(PICTURE_KEYS.map((key) => [key, (frame as Settings)[key]]));
  const { pixelFormat, width, height } = frame;
  const crop = frame.crop && { x: frame.crop.x, y: frame.crop.y, width: frame.crop.width, height: frame.crop.height };
  const bytesPerLine = layout.map((plane) => plane.bytesPerLine);
  return { ...settings, pixelFormat, width, height, crop, bytesPerLine, offsets: undefined };
}

async function launch(overrides: LaunchOptions | undefined): Promise<Browser> {
  const puppeteer = await import('puppeteer-core').catch((cause: unknown) => {
    throw new Error('openRenderer needs puppeteer-core. Run: npm install --save-dev puppeteer-core', { cause });
  });
  const defaults = { ...gpuLaunchOptions(), networkEnabled: false };
  const options = withOverrides<LaunchOptions>(defaults, overrides);
  // Puppeteer prefers `executablePath` to `channel`, so the detected path would override the caller's channel.
  if (overrides?.channel) options.executablePath = overrides.executablePath;
  if (!options.executablePath && !options.channel) {
    throw new Error('openRenderer found no browser. Install Chrome or Chromium, or set PUPPETEER_EXECUTABLE_PATH.');
  }
  return puppeteer.launch({ ...options, args: [...defaults.args, ...(overrides?.args ?? [])] });
}

/**
 * Starts a headless browser that draws frames on a software GPU, for tests. It needs `puppeteer-core`, and Chrome or
 * Chromium.
 *
 * @example
 * const gpu = await openRenderer({ backend: 'webgpu' });
 * const { width, height, data } = await gpu.render({ pixelFormat: 'YUYV', width: 640, height: 480, data: bytes });
 * await gpu.close();
 */
export async function openRenderer(options: HeadlessOptions = {}): Promise<HeadlessRenderer> {
  const requestedBackend = checkBackend(options.backend);
  const defaults: PictureOptions = checkOptions(options);
  const server = await startRenderServer();
  let browser: Browser | undefined;
  let closing: Promise<void> | undefined;
  const close = () => {
    closing ??= Promise.resolve(browser?.close()).finally(server.close);
    return closing;
  };

  try {
    browser = await launch(options.launch);
    const page = await browser.newPage();
    await page.goto(server.url);
    const backend = await page.evaluate(openInPage, { ...defaults, backend: requestedBackend });
    let queue: Promise<unknown> = Promise.resolve();

    async function render<Type extends PixelType>(frame: Frame, renderOptions?: DrawOptions & { type?: Type }) {
      if (closing) throw new Error('render was called on a renderer that has been closed.');
      const type = checkPixelType(renderOptions?.type);
      const drawOptions = checkOptions(withOverrides(defaults, renderOptions));
      const { plan, planes } = copyJob(prepareJob(frame, drawOptions));
      const format = formatForPage(frame, plan);

      const run = async () => {
        Object.assign(server.exchange, { planes, pixels: undefined });
        const frameError = await page.evaluate(renderInPage, format, planes.length, drawOptions, type);
        if (frameError) throw new FrameError(frameError.code, frameError.message);
        const bytes = new Uint8ClampedArray(server.exchange.pixels ?? []);
        const { width, height } = plan.size;
        return { width, height, data: type === 'float32' ? new Float32Array(bytes.buffer) : bytes } as Pixels<Type>;
      };
      const result = queue.then(run, run);
      queue = result;
      return result.catch((cause: unknown) => {
        throw closing ? new Error('The renderer was closed before this render finished.', { cause }) : cause;
      });
    }
    return { backend, render, close };
  } catch (error) {
    await close();
    throw error;
  }
}
