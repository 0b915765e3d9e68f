import { packUniforms, UNIFORM_BYTES } from '../../codegen/uniforms.js';
import { BINDINGS, type Stage } from '../../codegen/wgsl.js';
import { memoLast } from '../../memo.js';
import { blockGrid } from '../../plan/blocks.js';
import type { Job } from '../../plan/job.js';
import { type Pass, readPasses } from '../../plan/passes.js';
import type { Plan } from '../../plan/plan.js';
import { scratchTextures, type TexturePlan } from '../../plan/textures.js';
import type { Pixels, PixelType } from '../../types.js';
import { blankPixels } from '../backend.js';
import { TextureCache } from '../cache.js';
import { Uploader } from '../uploads.js';
import { pipelineFor } from './pipelines.js';

interface Texture {
  texture: GPUTexture;
  view: GPUTextureView;
}

/** A view of a texture's first level and layer, which is what gets drawn. */
const withView = (texture: GPUTexture): Texture => ({
  texture,
  view: texture.createView({ dimension: '2d', mipLevelCount: 1, arrayLayerCount: 1 }),
});

/** What a texture must allow for a stage to draw into it. Clearing and scaling always take a render pass. */
export const targetUsage = (stage: Stage) =>
  GPUTextureUsage.RENDER_ATTACHMENT | (stage === 'compute' ? GPUTextureUsage.STORAGE_BINDING : 0);

/** Carries out plans on a WebGPU device, into any texture. */
export class GpuEngine {
  private readonly planes: TextureCache<Texture>;
  private readonly scratch: TextureCache<Texture>;
  private readonly uploader = new Uploader(false);
  private readonly uniforms: GPUBuffer;
  private readonly samplers: GPUBindGroupEntry[];
  /** The pass whose uniforms are in the buffer. */
  private loaded: Pass | undefined;
  private readonly bind = memoLast((layout: GPUBindGroupLayout, inputs: Texture[], storage?: GPUTextureView) => {
    const entries: GPUBindGroupEntry[] = [
      { binding: BINDINGS.uniforms, resource: { buffer: this.uniforms } },
      ...this.samplers,
      ...inputs.map(({ view }, i) => ({ binding: BINDINGS.planes + i, resource: view })),
    ];
    if (storage) entries.push({ binding: BINDINGS.picture, resource: storage });
    return this.device.createBindGroup({ layout, entries });
  });
  private last: { plan: Plan; textures: Texture[]; stage: Stage } | undefined;

  constructor(readonly device: GPUDevice) {
    const textures = (usage: number) => {
      const create = ({ texel, width, height }: TexturePlan) =>
        withView(
          device.createTexture({
            size: [width, height],
            format: texel.format,
            usage: usage | GPUTextureUsage.TEXTURE_BINDING,
          }),
        );
      return new TextureCache(create, ({ texture }) => texture.destroy());
    };
    this.planes = textures(GPUTextureUsage.COPY_DST);
    this.scratch = textures(targetUsage('compute'));
    this.uniforms = device.createBuffer({
      size: UNIFORM_BYTES,
      usage: GPUBufferUsage.UNIFORM | GPUBufferUsage.COPY_DST,
    });
    this.samplers = [
      { binding: BINDINGS.nearest, resource: device.createSampler() },
      { binding: BINDINGS.bilinear, resource: device.createSampler({ magFilter: 'linear', minFilter: 'linear' }) },
    ];
  }

  draw(job: Job, passes: readonly Pass[], stage: Stage, target: () => GPUTexture): void {
    const { plan } = job;
    const textures = this.planes.get(plan.textures);
    this.uploader.send(job, ({ index, bytes, bytesPerRow, y, width, height }) => {
      const texture = textures[index]?.texture;
      if (texture) this.device.queue.writeTexture({ texture, origin: [0, y] }, bytes, { bytesPerRow }, [width, height]);
    });
    this.last = { plan, textures, stage };

    const scratch = passes.length > 1 ? this.scratch.get(scratchTextures(passes)) : [];
    passes.forEach((pass, i) => {
      const inputs = i === 0 ? textures : scratch.slice(i - 1, i);
      this.submit(
        this.encode(plan, pass, pass.resample ? 'fragment' : stage, inputs, scratch[i] ?? withView(target())),
      );
    });
  }

  /** All the GPU's work is queued before this returns, so later draws do not change the result. */
  async read(type: PixelType): Promise<Pixels<PixelType> | undefined> {
    const { device, last } = this;
    if (!last) return undefined;
    const pixels = blankPixels(last.plan.picture, type);
    const rowBytes = pixels.data.byteLength / pixels.height;
    const bytesPerRow = Math.ceil(rowBytes / 256) * 256;
    const format = type === 'float32' ? 'rgba32float' : 'rgba8unorm';

    const bands = readPasses(last.plan, type).map((pass) => {
      const size = [pass.width, pass.height];
      const texture = device.createTexture({ size, format, usage: targetUsage(last.stage) | GPUTextureUsage.COPY_SRC });
      const buffer = device.createBuffer({
        size: bytesPerRow * pass.height,
        usage: GPUBufferUsage.COPY_DST | GPUBufferUsage.MAP_READ,
      });
      const encoder = this.encode(last.plan, pass, last.stage, last.textures, withView(texture));
      encoder.copyTextureToBuffer({ texture }, { buffer, bytesPerRow }, size);
      this.submit(encoder);
      return { texture, buffer };
    });
    try {
      await Promise.all(bands.map(({ buffer }) => buffer.mapAsync(GPUMapMode.READ)));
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
    this.planes.clear();
    this.scratch.clear();
    this.uniforms.destroy();
    this.last = undefined;
  }

  private submit(encoder: GPUCommandEncoder): void {
    this.device.queue.submit([encoder.finish()]);
  }

  /** Passes share the one uniform buffer, so each must be submitted before the next is encoded. */
  private encode(plan: Plan, pass: Pass, stage: Stage, inputs: Texture[], output: Texture): GPUCommandEncoder {
    const { device } = this;
    const program = pipelineFor(device, pass.resample ? undefined : plan, stage, output.texture.format);
    const bindings = this.bind(program.layout, inputs, stage === 'compute' ? output.view : undefined);
    if (pass !== this.loaded) device.queue.writeBuffer(this.uniforms, 0, packUniforms(plan, pass, true));
    this.loaded = pass;

    const encoder = device.createCommandEncoder();
    const { x, y, width, height } = pass.viewport;
    const clearAndBegin = () =>
      encoder.beginRenderPass({ colorAttachments: [{ view: output.view, loadOp: 'clear', storeOp: 'store' }] });
    if (program.stage === 'fragment') {
      const render = clearAndBegin();
      render.setPipeline(program.pipeline);
      render.setBindGroup(0, bindings);
      render.setViewport(x, y, width, height, 0, 1);
      render.draw(3);
      render.end();
    } else {
      if (width < pass.width || height < pass.height) clearAndBegin().end();
      const compute = encoder.beginComputePass();
      compute.setPipeline(program.pipeline);
      compute.setBindGroup(0, bindings);
      compute.dispatchWorkgroups(...blockGrid(plan, pass).workgroups);
      compute.end();
    }
    return encoder;
  }
}
