// Runs the passes of a draw or a readback with WebGPU.

import type { Pixels, PixelType } from '../../../types.js';
import { programOf } from '../../codegen/program.js';
import type { ShaderKind } from '../../codegen/wgsl.js';
import { blockGrid } from '../../plan/blocks.js';
import { planReadback } from '../../plan/conversion.js';
import type { Job } from '../../plan/job.js';
import { type ExecutionMode, leavesBorder, type Pass } from '../../plan/passes.js';
import type { Resource } from '../../plan/resources.js';
import { blankPixels } from '../backend.js';
import { TextureStore } from '../texture-store.js';
import { isSoftware } from './adapter.js';
import { Bindings } from './bindings.js';
import { captureErrors } from './errors.js';
import { type Pipeline, pipelineFor } from './pipelines.js';
import { gpuTextures, type TextureWithView, targetUsage, withView } from './textures.js';

type TextureOf = (resource: Resource) => TextureWithView;

/** A runner belongs to one device, and can draw into any texture of that device. */
export class GpuRunner {
  private readonly textures: TextureStore<TextureWithView>;
  private readonly samplers: Record<'nearest' | 'bilinear', GPUSampler>;
  /** The bindings of each pass, indexed by the pass's position in the draw. */
  private readonly bindings: Bindings[] = [];
  private readonly watchedPipelines = new WeakSet<Pipeline>();

  /**
   * `onError` is called if a pipeline fails validation after a draw has used it. Later draws with that pipeline throw.
   */
  constructor(
    readonly device: GPUDevice,
    private readonly onError: (error: Error) => void,
  ) {
    this.textures = new TextureStore(gpuTextures(device));
    this.samplers = {
      nearest: device.createSampler(),
      bilinear: device.createSampler({ magFilter: 'linear', minFilter: 'linear' }),
    };
  }

  /**
   * Returns the execution mode to plan for. On a software GPU, a workgroup barrier takes several times as long as an
   * extra pass, so the plan must not use workgroup memory there.
   */
  executionModeFor(kind: ShaderKind): ExecutionMode {
    return isSoftware(this.device) ? 'fragment' : kind;
  }

  upload(job: Job): void {
    this.textures.upload(job);
  }

  /**
   * Only the pass that writes to the target runs as `kind`. The others are always fragment passes, because Mali GPUs do
   * not compress a texture that a compute shader may write.
   */
  draw(job: Job, passes: readonly Pass[], kind: ShaderKind, target: () => GPUTexture): void {
    this.upload(job);
    const textureOf = this.textures.prepare(passes);
    const encoder = this.device.createCommandEncoder();
    passes.forEach((pass, index) => {
      const pipeline =
        pass.output.kind === 'target'
          ? this.encode(encoder, pass, index, kind, textureOf, withView(target()))
          : this.encode(encoder, pass, index, 'fragment', textureOf, textureOf(pass.output));
      if (!this.watchedPipelines.has(pipeline)) {
        pipeline.validation.then((failure) => {
          if (failure) this.onError(failure);
        });
      }
      this.watchedPipelines.add(pipeline);
    });
    this.device.queue.submit([encoder.finish()]);
  }

  /**
   * Converts the frame that was uploaded last, and reads it back. All the GPU commands are queued before this method
   * returns its promise, so later draws do not change the result.
   */
  async read(type: PixelType, kind: ShaderKind): Promise<Pixels<PixelType> | undefined> {
    const { device } = this;
    const { plan } = this.textures;
    if (!plan) return undefined;
    const pixels = blankPixels(plan.size, type);
    const rowBytes = pixels.data.byteLength / pixels.height;
    // WebGPU requires the stride of a texture-to-buffer copy to be a multiple of 256 bytes.
    const bytesPerRow = Math.ceil(rowBytes / 256) * 256;
    const format = type === 'float32' ? 'rgba32float' : 'rgba8unorm';

    const { prepasses, bands: passes } = planReadback(plan, type, this.executionModeFor(kind));
    const pipelines: Pipeline[] = [];

    const [bands, readError] = captureErrors(device, 'WebGPU could not read the picture', () => {
      const textureOf = this.textures.prepare(prepasses);
      const prepassEncoder = device.createCommandEncoder();
      for (const [index, pass] of prepasses.entries()) {
        pipelines.push(
          this.encode(prepassEncoder, pass, index, 'fragment', textureOf, textureOf(pass.output as Resource)),
        );
      }
      device.queue.submit([prepassEncoder.finish()]);

      return passes.map((pass) => {
        const { width, height } = pass.output;
        const size = [width, height];
        const texture = device.createTexture({ size, format, usage: targetUsage(kind) | GPUTextureUsage.COPY_SRC });
        const usage = GPUBufferUsage.COPY_DST | GPUBufferUsage.MAP_READ;
        const buffer = device.createBuffer({ size: bytesPerRow * height, usage });
        const encoder = device.createCommandEncoder();
        pipelines.push(this.encode(encoder, pass, prepasses.length, kind, textureOf, withView(texture)));
        encoder.copyTextureToBuffer({ texture }, { buffer, bytesPerRow }, size);
        device.queue.submit([encoder.finish()]);
        return { texture, buffer };
      });
    });
    try {
      const mapped = Promise.all(bands.map(({ buffer }) => buffer.mapAsync(GPUMapMode.READ)));
      // A failed pass leaves zeros or a buffer that cannot be mapped. The captured error gives the cause, so it is
      // thrown in preference to a mapping error.
      const errors = Promise.all([...pipelines.map((pipeline) => pipeline.validation), readError]);
      const [failures] = await Promise.all([errors, mapped.catch(() => {})]);
      const failure = failures.find(Boolean);
      if (failure) throw failure;
      await mapped;
      const pixelBytes = new Uint8Array(pixels.data.buffer);
      let row = 0;
      for (const { buffer } of bands) {
        const band = new Uint8Array(buffer.getMappedRange());
        for (let offset = 0; offset < band.length; offset += bytesPerRow)
          pixelBytes.set(band.subarray(offset, offset + rowBytes), rowBytes * row++);
      }
      return pixels;
    } finally {
      for (const { texture, buffer } of bands) {
        texture.destroy();
        buffer.destroy();
      }
    }
  }

  destroy(): void {
    this.textures.clear();
    for (const bindings of this.bindings.splice(0)) bindings.destroy();
  }

  /** Encodes the pass that is at `index` in its draw, and returns the pipeline that it used. */
  private encode(
    encoder: GPUCommandEncoder,
    pass: Pass,
    index: number,
    kind: ShaderKind,
    textureOf: TextureOf,
    output: TextureWithView,
  ): Pipeline {
    const pipeline = pipelineFor(this.device, programOf(pass), kind, output.texture.format);
    if (pipeline.failure) throw pipeline.failure;
    this.bindings[index] ??= new Bindings(this.device, this.samplers);
    const inputs = Object.values(pass.inputs).map((resource) => textureOf(resource).view);
    const group = this.bindings[index].bind(pipeline, pass, inputs, output.view);

    const { x, y, width, height } = pass.viewport;
    const clearAndBegin = () =>
      encoder.beginRenderPass({ colorAttachments: [{ view: output.view, loadOp: 'clear', storeOp: 'store' }] });
    if (pipeline.kind === 'fragment') {
      const render = clearAndBegin();
      render.setPipeline(pipeline.pipeline);
      render.setBindGroup(0, group);
      render.setViewport(x, y, width, height, 0, 1);
      render.draw(3);
      render.end();
    } else {
      if (leavesBorder(pass)) clearAndBegin().end();
      const compute = encoder.beginComputePass();
      compute.setPipeline(pipeline.pipeline);
      compute.setBindGroup(0, group);
      compute.dispatchWorkgroups(...blockGrid(pass).workgroups);
      compute.end();
    }
    return pipeline;
  }
}
