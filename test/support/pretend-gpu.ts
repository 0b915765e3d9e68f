/**
 * Runs in a page before the library does, and makes the software GPU pass for another. With `hardware` it has a phone's name.
 * With `limit` its textures stop there, and a larger one throws. With `compatibility`, WebGPU has no other feature level.
 */
export function pretendGpu({ hardware, limit, compatibility }) {
  const wrap = (owner, method, replacement) => {
    const original = owner?.prototype[method];
    if (!original) return;
    owner.prototype[method] = function (...args) {
      return replacement((...given) => original.apply(this, given), ...args);
    };
  };
  const fix = (owner, property, value) => owner && Object.defineProperty(owner.prototype, property, { value });
  const { RENDERER, MAX_TEXTURE_SIZE } = WebGL2RenderingContext;
  const UNMASKED_RENDERER = 0x9246;

  if (hardware) {
    wrap(WebGL2RenderingContext, 'getParameter', (get, name) =>
      name === RENDERER || name === UNMASKED_RENDERER ? 'Mali-G57' : get(name),
    );
    fix(globalThis.GPUAdapter, 'info', { vendor: 'arm', architecture: 'valhall' });
    fix(globalThis.GPUDevice, 'adapterInfo', { vendor: 'arm', architecture: 'valhall' });
  }
  if (limit) {
    const check = (...sides) => {
      if (Math.max(...sides) > limit) throw new Error(`A texture of ${sides.join('×')} is over ${limit}`);
    };
    wrap(WebGL2RenderingContext, 'getParameter', (get, name) => (name === MAX_TEXTURE_SIZE ? limit : get(name)));
    wrap(WebGL2RenderingContext, 'texImage2D', (make, ...args) => check(args[3], args[4]) ?? make(...args));
    fix(globalThis.GPUSupportedLimits, 'maxTextureDimension2D', limit);
    wrap(globalThis.GPUDevice, 'createTexture', (make, descriptor) => check(...descriptor.size) ?? make(descriptor));
  }
  if (compatibility) {
    wrap(globalThis.GPU, 'requestAdapter', async (request, options) =>
      options?.featureLevel === 'compatibility' ? request(options) : null,
    );
  }
}
