/**
 * Runs in a page. Defines `made`, how many GPU objects of each kind have been created; `alive()`, how many are left; and
 * `uploaded`, the buffers that were handed to the GPU.
 */
export function countGpuObjects() {
  const made = { texture: 0, buffer: 0, program: 0, device: 0 };
  const living = new Map();
  const uploaded = [];

  function wrap(owner, method, hook) {
    const original = owner?.prototype[method];
    if (!original) return;
    owner.prototype[method] = function (...args) {
      const result = original.apply(this, args);
      hook(result, args, this);
      return result;
    };
  }
  const born = (kind) => (object) => {
    made[kind]++;
    living.set(object, kind);
  };

  for (const kind of ['Texture', 'Buffer', 'Program']) {
    wrap(WebGL2RenderingContext, `create${kind}`, born(kind.toLowerCase()));
    wrap(WebGL2RenderingContext, `delete${kind}`, (_, [object]) => living.delete(object));
  }
  for (const kind of ['Texture', 'Buffer', 'Device']) {
    if (kind !== 'Device') wrap(globalThis.GPUDevice, `create${kind}`, born(kind.toLowerCase()));
    wrap(globalThis[`GPU${kind}`], 'destroy', (_, __, object) => living.delete(object));
  }
  wrap(globalThis.GPUAdapter, 'requestDevice', (promise) => promise.then(born('device')));
  wrap(globalThis.GPUDevice, 'createShaderModule', () => made.program++);
  wrap(WebGL2RenderingContext, 'texSubImage2D', (_, args) => uploaded.push(args[8].buffer));
  wrap(globalThis.GPUQueue, 'writeTexture', (_, args) => uploaded.push(args[1].buffer));

  const alive = (kind) => [...living].filter(([, its]) => !kind || its === kind).map(([object]) => object);
  Object.assign(globalThis, { made, alive, uploaded });
}

/** Runs in a page. Defines `grey(level, width, height)`, a flat full-range NV12 frame, and `shownPixel(canvas)`. */
export function installFlatFrames() {
  globalThis.grey = (level, width = 8, height = 8) => {
    const data = new Uint8Array(width * height + 2 * Math.ceil(width / 2) * Math.ceil(height / 2));
    return {
      pixelFormat: 'NV12',
      width,
      height,
      quantization: 'full',
      data: data.fill(128).fill(level, 0, width * height),
    };
  };
  globalThis.shownPixel = (canvas, x = 0, y = 0) => {
    const context = new OffscreenCanvas(canvas.width, canvas.height).getContext('2d', { willReadFrequently: true });
    context.drawImage(canvas, 0, 0);
    return [...context.getImageData(x, y, 1, 1).data];
  };
}

/** A fresh page with both of the above. */
export async function countingPage(browser, url, options) {
  const page = await browser.newPage(url, options);
  await page.evaluate(countGpuObjects);
  await page.evaluate(installFlatFrames);
  return page;
}
