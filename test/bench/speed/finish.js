// Each kind of canvas, with a way to wait until what was drawn in it is really finished.

export const newCanvas = (width = 300, height = 150) =>
  Object.assign(document.createElement('canvas'), { width, height });

/** Reading a pixel waits for the GPU; `gl.finish()` does not, in Chromium. */
export function glEnd(gl) {
  const pixel = new Uint8Array(4);
  return {
    finish: () => gl.readPixels(0, 0, 1, 1, gl.RGBA, gl.UNSIGNED_BYTE, pixel),
    close: () => gl.getExtension('WEBGL_lose_context')?.loseContext(),
  };
}

/** `inMemory` is set either way, since Chromium would otherwise move a canvas off the GPU once it has been read. */
export function open2d(canvas, inMemory) {
  const context = canvas.getContext('2d', { willReadFrequently: inMemory });
  return { context, finish: () => context.getImageData(0, 0, 1, 1) };
}

let device;

/** One WebGPU device for all cases, or `undefined` where there is none. */
export function benchDevice() {
  device ??= Promise.resolve(navigator.gpu?.requestAdapter()).then((adapter) =>
    adapter?.requestDevice({ requiredFeatures: [...adapter.features].filter((name) => name === 'bgra8unorm-storage') }),
  );
  return device;
}

/** Firefox looks for finished work only every 100 ms, or when more is submitted. */
export function gpuFinished({ queue }) {
  const nudge = /Firefox\//.test(navigator.userAgent) && setInterval(() => queue.submit([]), 1);
  return queue.onSubmittedWorkDone().finally(() => clearInterval(nudge));
}
