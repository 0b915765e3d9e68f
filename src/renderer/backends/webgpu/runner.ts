import type { Pixels, PixelType } from '../../../types.js';
import { programOf } from '../../codegen/program.js';
import type { ShaderKind } from '../../codegen/wgsl.js';
import { blockGrid } from '../../plan/blocks.js';
import { planReadback } from '../../plan/conversion.js';
import type { Job } from '../../plan/job.js';
import { type Execution, leavesBorder, type Pass } from '../../plan/passes.js';
import type { Resource } from '../../plan/resources.js';
import { blankPixels } from '../backend.js';
import { TextureStore } from '../texture-store.js';
import { isSoftware } from './adapter.js';
import { Bindings } from './bindings.js';
import { watchErrors } from './errors.js';
import { type Pipeline, pipelineFor } from './pipelines.js';
import { gpuTextures, type Texture, targetUsage, withView } from './textures.js';

type TextureOf = (resource: Resource) => Texture;

/** Runs passes on a WebGPU device, into any texture. */
export class GpuRunner {
  private readonly textures: TextureStore<Texture>;
  private readonly samplers: Record<'nearest' | 'bilinear', GPUSampler>;
  /** By a pass's place in its draw. */
  private readonly bindings: Bindings[] = [];
  private readonly watched = new WeakSet<Pipeline>();

  /** `onError` is called if the device refuses a pipeline after a draw has used it. Later draws with it throw. */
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

  /** On a software GPU a barrier takes several times as long as another pass, so there no workgroup memory is planned. */
  executionOf(kind: ShaderKind): Execution {
    return isSoftware(this.device) ? 'fragment' : kind;
  }

  upload(job: Job): void {
    this.textures.upload(job);
  }

  /** Only the pass that writes to the target runs as `kind`, because Mali does not compress a texture that compute may write. */
  draw(job: Job, passes: readonly Pass[], kind: ShaderKind, target: () => GPUTexture): void {
    this.upload(job);
    const textureOf = this.textures.prepare(passes);
    const encoder = this.device.createCommandEncoder();
    passes.forEach((pass, index) => {
      const pipeline =
        pass.output.kind === 'target'
          ? this.encode(encoder, pass, index, kind, textureOf, withView(target()))
          : this.encode(encoder, pass, index, 'fragment', textureOf, textureOf(pass.output));
      if (!this.watched.has(pipeline)) pipeline.verdict.then((failure) => failure && this.onError(failure));
      this.watched.add(pipeline);
    });
    this.device.queue.submit([encoder.finish()]);
  }

  /** All the GPU's work is queued before this returns, so later draws do not change the result. */
  async read(type: PixelType, kind: ShaderKind): Promise<Pixels<PixelType> | undefined> {
    const { device } = this;
    const { plan } = this.textures;
    if (!plan) return undefined;
    const pixels = blankPixels(plan.size, type);
    const rowBytes = pixels.data.byteLength / pixels.height;
    const bytesPerRow = Math.ceil(rowBytes / 256) * 256;
    const format = type === 'float32' ? 'rgba32float' : 'rgba8unorm';

    const { prepasses, bands: passes } = planReadback(plan, type, this.executionOf(kind));
    const pipelines: Pipeline[] = [];

    const [bands, verdict] = watchErrors(device, 'WebGPU could not read the picture', () => {
      const textureOf = this.textures.prepare(prepasses);
      const before = device.createCommandEncoder();
      for (const [index, pass] of prepasses.entries()) {
        pipelines.push(this.encode(before, pass, index, 'fragment', textureOf, textureOf(pass.output as Resource)));
      }
      device.queue.submit([before.finish()]);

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
      // A failed pass leaves zeros, or a buffer that will not map; the verdict says why.
      const verdicts = Promise.all([...pipelines.map((pipeline) => pipeline.verdict), verdict]);
      const [failures] = await Promise.all([verdicts, mapped.catch(() => {})]);
      const failure = failures.find(Boolean);
      if (failure) throw failure;
      await mapped;
      const into = new Uint8Array(pixels.data.buffer);
      let row = 0;
      for (const { buffer } of bands) {
        const band = new Uint8Array(buffer.getMappedRange());
        for (let at = 0; at < band.length; at += bytesPerRow)
          into.set(band.subarray(at, at + rowBytes), rowBytes * row++);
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
    output: Texture,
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
