import { programOf } from '../../codegen/program.js';
import { anyRecipe } from '../../codegen/scaling.js';
import type { ShaderKind } from '../../codegen/wgsl.js';
import { blockGrid } from '../../plan/blocks.js';
import type { Job } from '../../plan/job.js';
import { type Drawing, type Means, type Pass, readPasses } from '../../plan/passes.js';
import type { Plan } from '../../plan/plan.js';
import type { TexturePlan } from '../../plan/textures.js';
import type { Pixels, PixelType } from '../../types.js';
import { blankPixels } from '../backend.js';
import { TextureCache } from '../cache.js';
import { Uploader } from '../uploads.js';
import { isSoftware } from './adapter.js';
import { Bindings } from './bindings.js';
import { watchErrors } from './errors.js';
import { type Pipeline, pipelineFor } from './pipelines.js';

interface Texture {
  texture: GPUTexture;
  view: GPUTextureView;
}

/** A view of a texture's first level and layer, which is what gets drawn. */
const withView = (texture: GPUTexture): Texture => ({
  texture,
  view: texture.createView({ dimension: '2d', mipLevelCount: 1, arrayLayerCount: 1 }),
});

/** What a texture must allow for a kind of shader to draw into it. Clearing always takes a render pass. */
export const targetUsage = (kind: ShaderKind) =>
  GPUTextureUsage.RENDER_ATTACHMENT | (kind === 'compute' ? GPUTextureUsage.STORAGE_BINDING : 0);

/** Runs passes on a WebGPU device, into any texture. */
export class GpuRunner {
  private readonly planes: TextureCache<Texture>;
  private readonly scratch: TextureCache<Texture>;
  private readonly uploader = new Uploader(false);
  private readonly samplers: Record<'nearest' | 'bilinear', GPUSampler>;
  /** By a pass's place in its draw. */
  private readonly bindings: Bindings[] = [];
  private readonly watched = new WeakSet<Pipeline>();
  private last: { plan: Plan; planes: Texture[] } | undefined;

  /** `onError` hears of a pipeline that the device refuses after a draw has used it. Later draws throw. */
  constructor(
    readonly device: GPUDevice,
    private readonly onError: (error: Error) => void,
  ) {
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
    this.scratch = textures(targetUsage('fragment'));
    this.samplers = {
      nearest: device.createSampler(),
      bilinear: device.createSampler({ magFilter: 'linear', minFilter: 'linear' }),
    };
  }

  /** A software GPU is several times slower at a barrier than at another pass, so there compute shares nothing. */
  meansOf(kind: ShaderKind): Means {
    return isSoftware(this.device) ? 'fragment' : kind;
  }

  upload(job: Job): Texture[] {
    const planes = this.planes.get(job.plan.textures);
    this.uploader.send(job, ({ index, bytes, bytesPerRow, y, width, height }) => {
      const texture = planes[index]?.texture;
      if (texture) this.device.queue.writeTexture({ texture, origin: [0, y] }, bytes, { bytesPerRow }, [width, height]);
    });
    this.last = { plan: job.plan, planes };
    return planes;
  }

  /** Only the last pass runs as `kind`: a scratch texture that compute could write would not be compressed on Mali. */
  draw(job: Job, drawing: Drawing, kind: ShaderKind, target: () => GPUTexture): void {
    this.runAll(drawing, this.upload(job), kind, target);
  }

  /** All the GPU's work is queued before this returns, so later draws do not change the result. */
  async read(type: PixelType, kind: ShaderKind): Promise<Pixels<PixelType> | undefined> {
    const { device, last } = this;
    if (!last) return undefined;
    const pixels = blankPixels(last.plan.size, type);
    const rowBytes = pixels.data.byteLength / pixels.height;
    const bytesPerRow = Math.ceil(rowBytes / 256) * 256;
    const format = type === 'float32' ? 'rgba32float' : 'rgba8unorm';

    const { ground, bands: passes } = readPasses(last.plan, type, this.meansOf(kind));

    const readBand = (pass: Pass, textures: Texture[]) => {
      const pipeline = this.pipeline(pass, kind, format);
      const size = [pass.width, pass.height];
      const texture = device.createTexture({ size, format, usage: targetUsage(kind) | GPUTextureUsage.COPY_SRC });
      const buffer = device.createBuffer({
        size: bytesPerRow * pass.height,
        usage: GPUBufferUsage.COPY_DST | GPUBufferUsage.MAP_READ,
      });
      const encoder = device.createCommandEncoder();
      this.encode(encoder, pipeline, pass, ground.passes.length, textures, withView(texture));
      encoder.copyTextureToBuffer({ texture }, { buffer, bytesPerRow }, size);
      device.queue.submit([encoder.finish()]);
      return { texture, buffer, verdict: pipeline.verdict };
    };
    const [bands, verdict] = watchErrors(device, 'WebGPU could not read the picture', () => {
      const textures = this.runAll(ground, last.planes, kind);
      return passes.map((pass) => readBand(pass, textures));
    });
    try {
      const mapped = Promise.all(bands.map(({ buffer }) => buffer.mapAsync(GPUMapMode.READ)));
      // A failed pass leaves zeros, or a buffer that will not map; the verdict says why.
      const [failures] = await Promise.all([Promise.all([bands[0]?.verdict, verdict]), mapped.catch(() => {})]);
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
    this.planes.clear();
    this.scratch.clear();
    for (const bindings of this.bindings.splice(0)) bindings.destroy();
    this.last = undefined;
  }

  /** Gives the textures by slot. A pass with no scratch texture draws into `target`. */
  private runAll(drawing: Drawing, planes: Texture[], kind: ShaderKind, target?: () => GPUTexture): Texture[] {
    const scratch = this.scratch.get(drawing.scratch);
    const textures = [...planes, ...scratch];
    const encoder = this.device.createCommandEncoder();
    drawing.passes.forEach((pass, i) => {
      const output = scratch[i] ?? (target && withView(target()));
      if (!output) return;
      const pipeline = this.pipeline(pass, scratch[i] ? 'fragment' : kind, output.texture.format);
      if (!this.watched.has(pipeline)) pipeline.verdict.then((failure) => failure && this.onError(failure));
      this.watched.add(pipeline);
      this.encode(encoder, pipeline, pass, i, textures, output);
    });
    this.device.queue.submit([encoder.finish()]);
    return textures;
  }

  private pipeline(pass: Pass, kind: ShaderKind, format: GPUTextureFormat): Pipeline {
    const pipeline = pipelineFor(this.device, programOf(pass, anyRecipe), kind, format);
    if (pipeline.failure) throw pipeline.failure;
    return pipeline;
  }

  private encode(
    encoder: GPUCommandEncoder,
    pipeline: Pipeline,
    pass: Pass,
    place: number,
    textures: Texture[],
    output: Texture,
  ): void {
    this.bindings[place] ??= new Bindings(this.device, this.samplers);
    const inputs = pass.inputs.flatMap(({ slot }) => textures[slot]?.view ?? []);
    const group = this.bindings[place].bind(pipeline, pass, inputs, output.view);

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
      if (width < pass.width || height < pass.height) clearAndBegin().end();
      const compute = encoder.beginComputePass();
      compute.setPipeline(pipeline.pipeline);
      compute.setBindGroup(0, group);
      compute.dispatchWorkgroups(...blockGrid(pass).workgroups);
      compute.end();
    }
  }
}
