import { packFrame, unpackPixels } from './transfer';

/** Runs in the page. One renderer is kept for each set of options that cannot change at a draw. */
async function draw(backend, packed, { alpha, fit, type, shown, read = true, canvas: size, ...drawOptions }) {
  globalThis.renderers ??= new Map();
  const key = [backend, alpha, fit].join();
  try {
    if (!renderers.has(key)) {
      const canvas = document.createElement('canvas');
      renderers.set(key, { canvas, renderer: await lib.createRenderer(canvas, { backend, alpha, fit }) });
    }
    const { canvas, renderer } = renderers.get(key);
    if (renderer.backend !== backend) throw new Error(`Asked for ${backend} and got ${renderer.backend}`);
    if (size) Object.assign(canvas, size);
    renderer.draw(unpackFrame(packed), drawOptions);

    const result = {};
    if (shown) {
      // In the task that drew: afterwards the browser may clear the drawing buffer.
      const copy = new OffscreenCanvas(canvas.width, canvas.height).getContext('2d', { willReadFrequently: true });
      const content = () => {
        copy.drawImage(canvas, 0, 0);
        return copy.getImageData(0, 0, canvas.width, canvas.height).data;
      };
      // getImageData divides by alpha, which loses up to a code. Over black, the stored bytes come out as they are.
      const straight = content();
      copy.fillRect(0, 0, canvas.width, canvas.height);
      result.shown = packPixels(content().map((value, i) => (i % 4 === 3 ? straight[i] : value)));
      result.canvas = { width: canvas.width, height: canvas.height };
    }
    if (!read) return { ...result, gpuErrors: await takeGpuErrors() };
    const { width, height, data } = await renderer.readPixels({ type });
    const expected = type === 'float32' ? Float32Array : Uint8ClampedArray;
    if (!(data instanceof expected)) throw new Error(`readPixels gave a ${data.constructor.name}`);
    return { ...result, width, height, data: packPixels(data), gpuErrors: await takeGpuErrors() };
  } catch ({ name, code, message, stack }) {
    return { thrown: { name, code, message, cause: stack }, gpuErrors: await takeGpuErrors() };
  }
}

/** `render`, on a given page. What the library throws is thrown here, with its `name` and `code`. */
export async function renderOn(page, backend, frame, options = {}) {
  const { gpuErrors, thrown, ...result } = await page.evaluate(draw, backend, packFrame(frame), options);
  if (gpuErrors.length) throw new Error([...gpuErrors, thrown?.message ?? ''].join('\n'));
  if (thrown) throw Object.assign(new Error(thrown.message), thrown);
  if (result.data) result.data = unpackPixels(result.data, options.type);
  if (options.shown) result.shown = unpackPixels(result.shown);
  return result;
}
