// The texture converter, which draws frames into a WebGPU application's own textures instead of into a canvas.

import { FrameError, mustBe, oneOf } from '../errors.js';
import { withOverrides } from '../settings/merge.js';
import { checkOptions } from '../settings/table.js';
import type { DrawOptions, Frame, PictureOptions } from '../types.js';
import { GpuRunner } from './backends/webgpu/runner.js';
import { planDraw } from './plan/draw.js';
import { prepareJob } from './plan/job.js';
import { describeTarget, type Target } from './plan/resources.js';

/**
 * The options of `createTextureConverter`. Any draw option that is given here becomes the default for every `convert`
 * call.
 */
export interface TextureConverterOptions extends PictureOptions {
  /**
   * The kind of shader to use. The default, `'auto'`, uses the fragment shader (`'webgpu'`) if the target has
   * `RENDER_ATTACHMENT` usage, and the compute shader (`'webgpu-compute'`) otherwise.
   */
  backend?: 'auto' | 'webgpu' | 'webgpu-compute';
  /**
   * How the picture is scaled into a target of another size, as in CSS `object-fit`. Such a target needs
   * `RENDER_ATTACHMENT` usage. The default is `'fill'`.
   */
  fit?: 'fill' | 'contain' | 'cover';
}

/** Converts frames into an application's own WebGPU textures. */
export interface TextureConverter {
  /**
   * Queues the conversion of a frame into the first mip level and array layer of `target`, as R'G'B' with straight
   * alpha. GPU work that is submitted later sees the result. You may overwrite the frame's bytes as soon as this method
   * returns.
   *
   * @throws {FrameError} if the frame, an option or the target is invalid.
   * @throws {Error} if the device has rejected the frame's pipeline. WebGPU reports a rejection asynchronously, so the
   *   first such call logs the error and later ones throw it.
   */
  convert(frame: Frame, target: GPUTexture, options?: DrawOptions): void;
  /** Frees the converter's own resources. The device and the targets are never destroyed. */
  destroy(): void;
}

const TARGET_FORMATS: Partial<Record<GPUTextureFormat, Pick<Target, 'depth' | 'colorSpace'>>> = {
  rgba8unorm: { depth: 8, colorSpace: 'srgb' },
  bgra8unorm: { depth: 8, colorSpace: 'srgb' },
  'rgba8unorm-srgb': { depth: 8, colorSpace: 'srgb-linear' },
  'bgra8unorm-srgb': { depth: 8, colorSpace: 'srgb-linear' },
  rgb10a2unorm: { depth: 10, colorSpace: 'srgb' },
  rgba16float: { depth: 16, colorSpace: 'srgb' },
  rgba32float: { depth: 32, colorSpace: 'srgb' },
};

/**
 * Validates the target, and chooses the fragment or the compute shader for it. WebGPU would report an unsuitable target
 * by itself, but much later and far from the cause.
 */
function chooseShader(target: GPUTexture, backend: TextureConverterOptions['backend']) {
  if (target?.dimension !== '2d' || target.sampleCount !== 1) {
    throw mustBe('bad-option', 'target', 'a 2D GPUTexture with a sampleCount of 1', target);
  }
  if (!TARGET_FORMATS[target.format]) {
    const formats = 'rgba8unorm or bgra8unorm (or their -srgb), rgb10a2unorm, rgba16float or rgba32float';
    throw mustBe('bad-option', 'target.format', formats, target.format);
  }
  const renderable = (target.usage & GPUTextureUsage.RENDER_ATTACHMENT) !== 0;
  const storable = (target.usage & GPUTextureUsage.STORAGE_BINDING) !== 0;
  if (renderable && backend !== 'webgpu-compute') return { kind: 'fragment', renderable } as const;
  if (storable && backend !== 'webgpu') return { kind: 'compute', renderable } as const;
  const usages = {
    auto: 'RENDER_ATTACHMENT or STORAGE_BINDING',
    webgpu: 'RENDER_ATTACHMENT',
    'webgpu-compute': 'STORAGE_BINDING',
  };
  throw new FrameError(
    'bad-option',
    `target.usage must include ${usages[backend ?? 'auto']} for backend '${backend}'.`,
  );
}

/**
 * Creates a converter that draws frames into a WebGPU application's own textures, with no canvas and no readback.
 *
 * @example
 * const converter = createTextureConverter(device);
 * converter.convert({ pixelFormat: 'NV12', width: 1920, height: 1080, data }, texture);
 */
export function createTextureConverter(device: GPUDevice, options: TextureConverterOptions = {}): TextureConverter {
  if (typeof device?.createTexture !== 'function') throw new TypeError('device must be a GPUDevice.');
  const backend = oneOf('backend', options.backend, ['auto', 'webgpu', 'webgpu-compute']);
  const fit = oneOf('fit', options.fit, ['fill', 'contain', 'cover']);
  const defaults: PictureOptions = checkOptions(options);
  let runner: GpuRunner | undefined = new GpuRunner(device, (error) => console.error(error));

  return {
    convert(frame, target, drawOptions) {
      if (!runner) throw new Error('convert was called on a converter that has been destroyed.');
      const job = prepareJob(frame, withOverrides(defaults, drawOptions), device.limits.maxTextureDimension2D);
      const { kind, renderable } = chooseShader(target, backend);
      const { width, height } = job.plan.size;
      const targetDescription = describeTarget(target, TARGET_FORMATS[target.format]);
      const passes = planDraw(job.plan, targetDescription, fit, runner.executionModeFor(kind));
      const needsScaling = passes.at(-1)?.kind === 'filter';
      if (!renderable && (needsScaling || target.width !== width || target.height !== height)) {
        const sizes = `the picture is ${width}×${height} and the target ${target.width}×${target.height}`;
        throw new FrameError('bad-option', `target.usage must include RENDER_ATTACHMENT to scale: ${sizes}.`);
      }
      runner.draw(job, passes, kind, () => target);
    },
    destroy() {
      runner?.destroy();
      runner = undefined;
    },
  };
}
