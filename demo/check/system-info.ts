// Describes the browser and its GPUs for the report of the GPU check.

import { version } from '../../package.json';
import { messageOf } from '../session/signals.js';
import { create } from '../ui/dom.js';
import { readsAreAltered } from './pixels.js';
import { withTestRenderer } from './test-renderer.js';
import { withTimeout } from './waiting.js';

const SOFTWARE = /swiftshader|llvmpipe|lavapipe|softpipe|\bwarp\b|basic render|software/i;

function describeGpu(name: string, maxTextureSize: number, isFallback = false): string {
  const software = isFallback || SOFTWARE.test(name) ? '; a software GPU' : '';
  return `${name || 'unnamed'}; textures up to ${maxTextureSize}${software}`;
}

async function webglGpu(): Promise<string> {
  const gl = create('canvas').getContext('webgl2');
  if (!gl) return 'none';
  try {
    const names = gl.getExtension('WEBGL_debug_renderer_info');
    const name = gl.getParameter(names?.UNMASKED_RENDERER_WEBGL ?? gl.RENDERER);
    return describeGpu(name, gl.getParameter(gl.MAX_TEXTURE_SIZE));
  } finally {
    gl.getExtension('WEBGL_lose_context')?.loseContext();
  }
}

async function webgpuGpu(): Promise<string> {
  const adapter: (GPUAdapter & { isFallbackAdapter?: boolean }) | null | undefined =
    await navigator.gpu?.requestAdapter();
  if (!adapter) return 'none';
  // Older browsers have no `info`, and put `isFallbackAdapter` on the adapter itself.
  const info: Partial<GPUAdapterInfo> = adapter.info ?? {};
  const name = [info.vendor, info.architecture, info.device, info.description].filter(Boolean).join(' ');
  return describeGpu(name, adapter.limits.maxTextureDimension2D, info.isFallbackAdapter || adapter.isFallbackAdapter);
}

export async function describeSystem(signal: AbortSignal): Promise<string> {
  const valueOrError = (promise: Promise<string>) =>
    withTimeout(promise, signal).catch((error) => `? (${messageOf(error)})`);
  const lines = [
    `v4l2-canvas ${version}`,
    `Browser: ${navigator.userAgent}`,
    `WebGL2 GPU: ${await valueOrError(webglGpu())}`,
    `WebGPU GPU: ${await valueOrError(webgpuGpu())}`,
    `'auto' picks: ${await valueOrError(withTestRenderer('auto', 'resize', signal, async ({ backend }) => backend))}`,
  ];
  if (readsAreAltered()) lines.push('This browser alters what a page reads from a canvas, so failures may be false.');
  return lines.join('\n');
}
