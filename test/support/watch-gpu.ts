/**
 * Runs in a page or worker before anything else, so it can use nothing from outside its own body. Defines
 * `takeGpuErrors()`, a promise of the GL and WebGPU errors since the last call, those that the library saw included.
 */
export function watchGpu() {
  const errors = [];
  // Weak, so that watching does not hide a leak or cause one.
  const contexts = [];
  const devices = [];
  const living = (references) => references.map((reference) => reference.deref()).filter(Boolean);

  function after(owner, method, hook) {
    const original = owner?.[method];
    if (!original) return;
    owner[method] = function (...args) {
      return hook(original.apply(this, args), this, ...args);
    };
  }

  function drain(gl) {
    while (gl.getError() !== gl.NO_ERROR && !gl.isContextLost());
  }

  const glPrototype = globalThis.WebGL2RenderingContext?.prototype;
  after(glPrototype, 'getError', (code, gl) => {
    if (code !== gl.NO_ERROR && code !== gl.CONTEXT_LOST_WEBGL) errors.push(`GL error 0x${code.toString(16)}`);
    return code;
  });
  after(glPrototype, 'getExtension', (extension, gl, name) => {
    if (name === 'WEBGL_lose_context' && extension && !Object.hasOwn(extension, 'loseContext')) {
      const { loseContext } = extension;
      // A lost context forgets its errors.
      extension.loseContext = () => {
        drain(gl);
        loseContext.call(extension);
      };
    }
    return extension;
  });
  for (const Canvas of [globalThis.HTMLCanvasElement, globalThis.OffscreenCanvas]) {
    after(Canvas?.prototype, 'getContext', (context, _canvas, type) => {
      if (type === 'webgl2' && context && !living(contexts).includes(context)) contexts.push(new WeakRef(context));
      return context;
    });
  }

  after(globalThis.GPUAdapter?.prototype, 'requestDevice', async (promise) => {
    const device = await promise;
    devices.push(new WeakRef(device));
    device.addEventListener('uncapturederror', ({ error }) => errors.push(`WebGPU error: ${error.message}`));
    device.lost.then(({ reason, message }) => reason === 'destroyed' || errors.push(`WebGPU device lost: ${message}`));
    return device;
  });
  after(globalThis.GPUDevice?.prototype, 'popErrorScope', async (promise) => {
    const error = await promise;
    if (error instanceof GPUValidationError) errors.push(`WebGPU error: ${error.message}`);
    return error;
  });

  // Firefox looks for finished work only every 100 ms, or when more is submitted, and thousands of reads add up.
  if (/Firefox\//.test(navigator.userAgent)) {
    after(globalThis.GPUDevice?.prototype, 'createBuffer', (buffer, device) => {
      after(buffer, 'mapAsync', (mapped) => {
        const nudge = setInterval(() => device.queue.submit([]), 1);
        return mapped.finally(() => clearInterval(nudge));
      });
      return buffer;
    });
  }

  globalThis.takeGpuErrors = async () => {
    living(contexts).forEach(drain);
    // Errors come back in order, so after one round trip to the GPU process all earlier ones are here.
    const roundTrips = living(devices).map((device) => {
      device.pushErrorScope('validation');
      return device.popErrorScope();
    });
    await Promise.allSettled(roundTrips);
    // Their events may still be queued. A message, since timers crawl in a background tab.
    await new Promise((resolve) => {
      const { port1, port2 } = new MessageChannel();
      port1.onmessage = resolve;
      port2.postMessage(0);
    });
    return errors.splice(0);
  };
}
