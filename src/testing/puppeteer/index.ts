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

/** The draw options here are the defaults of every render. */
export interface HeadlessOptions extends PictureOptions {
  /** As for `createRenderer`: a named back end that is not there rejects. */
  backend?: Backend | 'auto';
  /** Laid over {@link gpuLaunchOptions}, for instance to give an `executablePath`. Its `args` are added. */
  launch?: LaunchOptions;
}

/** A renderer in a headless browser of its own. */
export interface HeadlessRenderer {
  /** The back end in use. */
  readonly backend: Backend;
  /** Draws a frame and reads it back. Calls may overlap. A bad frame rejects with a `FrameError`. */
  render<Type extends PixelType = 'uint8'>(
    frame: Frame,
    options?: DrawOptions & { type?: Type },
  ): Promise<Pixels<Type>>;
  /** Ends the browser. Renders that are under way reject. Safe to call twice. */
  close(): Promise<void>;
}

/** The page's globals. The two functions that use them run there, so they can reach nothing else. */
declare const library: typeof Library;
declare const renderer: Library.Renderer;

async function openInPage(options: Library.RendererOptions): Promise<Backend> {
  Object.assign(globalThis, { renderer: await library.createRenderer(document.createElement('canvas'), options) });
  return renderer.backend;
}

async function renderInPage(format: FrameFormat, planes: number, options: DrawOptions, type: PixelType) {
  const data = await Promise.all(Array.from({ length: planes }, async (_, i) => (await fetch(`${i}`)).arrayBuffer()));
  try {
    renderer.draw({ ...format, data }, options);
  } catch (error) {
    if (error instanceof library.FrameError) return { code: error.code, message: error.message };
    throw error;
  }
  await fetch('pixels', { method: 'POST', body: new Blob([(await renderer.readPixels({ type })).data]) });
  return undefined;
}

/** A copy of the frame's own settings and no others, which might not survive JSON, for planes that each have a buffer. */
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
  // Puppeteer prefers a path to a channel, so the browser that was found would win over the one that was asked for.
  if (overrides?.channel) options.executablePath = overrides.executablePath;
  if (!options.executablePath && !options.channel) {
    throw new Error('openRenderer found no browser. Install Chrome or Chromium, or set PUPPETEER_EXECUTABLE_PATH.');
  }
  return puppeteer.launch({ ...options, args: [...defaults.args, ...(overrides?.args ?? [])] });
}

/**
 * Starts a headless browser that draws frames on a software GPU, for tests.
 *
 * @example
 * const gpu = await openRenderer({ backend: 'webgpu' });
 * const { width, height, data } = await gpu.render({ pixelFormat: 'YUYV', width: 640, height: 480, data: bytes });
 * await gpu.close();
 */
export async function openRenderer(options: HeadlessOptions = {}): Promise<HeadlessRenderer> {
  const wanted = checkBackend(options.backend);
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
    const backend = await page.evaluate(openInPage, { ...defaults, backend: wanted });
    let queue: Promise<unknown> = Promise.resolve();

    async function render<Type extends PixelType>(frame: Frame, renderOptions?: DrawOptions & { type?: Type }) {
      if (closing) throw new Error('render was called on a renderer that has been closed.');
      const type = checkPixelType(renderOptions?.type);
      const drawOptions = checkOptions(withOverrides(defaults, renderOptions));
      const { plan, planes } = copyJob(prepareJob(frame, drawOptions));
      const format = formatForPage(frame, plan);

      const run = async () => {
        Object.assign(server.exchange, { planes, pixels: undefined });
        const refusal = await page.evaluate(renderInPage, format, planes.length, drawOptions, type);
        if (refusal) throw new FrameError(refusal.code, refusal.message);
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
