// Runs the passes of a draw or a readback with WebGL2.

import { bindFramebufferInfo, type FramebufferInfo, setSamplerParameters, setUniforms } from 'twgl.js';
import type { Pixels, PixelType } from '../../../types.js';
import { LruCache } from '../../../util/cache.js';
import { programOf } from '../../codegen/program.js';
import { planReadback } from '../../plan/conversion.js';
import type { Job } from '../../plan/job.js';
import { leavesBorder, type Pass } from '../../plan/passes.js';
import type { Resource } from '../../plan/resources.js';
import { TEXELS } from '../../plan/textures.js';
import { blankPixels, SOFTWARE_GPU } from '../backend.js';
import { PROGRAM_LIMIT } from '../caches.js';
import { type TextureApi, TextureStore } from '../texture-store.js';
import { compileProgram, driverName, type GlProgram } from './programs.js';
import { type GlTexture, glTextures } from './textures.js';

/** Where the last pass draws: into `framebuffer`, or else into the canvas at offset (`x`, `y`) from its top left. */
interface Destination {
  framebuffer?: FramebufferInfo;
  x?: number;
  y?: number;
}

/**
 * A runner is usable until its context is lost. It sets all the GL state that it needs, so several runners can share
 * one context.
 */
export class GlRunner {
  private readonly isSoftwareGpu: boolean;
  private readonly programs: LruCache<GlProgram>;
  private readonly api: TextureApi<GlTexture>;
  private readonly textures: TextureStore<GlTexture>;
  private readonly bilinear: WebGLSampler;

  /** `viewCount` returns the number of views that share this runner. */
  constructor(
    private readonly gl: WebGL2RenderingContext,
    viewCount?: () => number,
  ) {
    this.isSoftwareGpu = SOFTWARE_GPU.test(driverName(gl));
    this.programs = new LruCache(PROGRAM_LIMIT, ({ info }) => gl.deleteProgram(info.program));
    this.api = glTextures(gl);
    this.textures = new TextureStore(this.api, viewCount);
    this.bilinear = gl.createSampler();
    setSamplerParameters(gl, this.bilinear, { minMag: gl.LINEAR, wrap: gl.CLAMP_TO_EDGE });
    gl.pixelStorei(gl.UNPACK_ALIGNMENT, 1);
    gl.disable(gl.DITHER);
  }

  upload(job: Job): void {
    this.textures.upload(job);
  }

  /** Runs passes on the frame that was uploaded last. */
  draw(passes: readonly Pass[], target: Destination = {}): void {
    const textureOf = this.textures.prepare(passes);
    for (const pass of passes) this.run(pass, textureOf, target);
  }

  /** Converts the frame that was uploaded last, and reads it back. */
  read(type: PixelType): Pixels<PixelType> | undefined {
    const { gl } = this;
    const { plan } = this.textures;
    if (!plan) return undefined;
    const isFloat = type === 'float32';
    if (isFloat && !gl.getExtension('EXT_color_buffer_float')) {
      throw new Error(
        "readPixels({ type: 'float32' }) needs the WebGL2 extension EXT_color_buffer_float, which this device lacks.",
      );
    }
    const pixels = blankPixels(plan.size, type);
    const readBuffer = isFloat ? pixels.data : new Uint8Array(pixels.data.buffer);
    const { prepasses, bands } = planReadback(plan, type, 'fragment');
    const textureOf = this.textures.prepare(prepasses);
    for (const pass of prepasses) this.run(pass, textureOf, {});

    let offset = 0;
    for (const pass of bands) {
      const { width, height } = pass.output;
      const band = this.api.create(
        { texel: isFloat ? TEXELS.rgba32float : TEXELS.rgba8unorm, width, height },
        'render',
      );
      try {
        this.run(pass, textureOf, band);
        gl.readPixels(0, 0, width, height, gl.RGBA, isFloat ? gl.FLOAT : gl.UNSIGNED_BYTE, readBuffer, offset);
      } finally {
        this.api.destroy(band);
      }
      offset += 4 * width * height;
    }
    return gl.isContextLost() ? undefined : pixels;
  }

  destroy(): void {
    this.programs.clear();
    this.textures.clear();
    this.gl.deleteSampler(this.bilinear);
  }

  private run(pass: Pass, textureOf: (resource: Resource) => GlTexture, target: Destination): void {
    const { gl } = this;
    const destination: Destination = pass.output.kind === 'intermediate' ? textureOf(pass.output) : target;
    // Only the canvas counts its rows from the bottom.
    const flipped = !destination.framebuffer;

    const program = programOf(pass);
    const compiled = this.programs.get(program.key, () => compileProgram(gl, program, this.isSoftwareGpu));
    const inputs = program.textures.map(({ name, linear }) => {
      const { texture } = textureOf(pass.inputs[name] as Resource);
      return { [name]: { texture, sampler: linear ? this.bilinear : null } };
    });
    compiled.use(pass, flipped);
    setUniforms(compiled.info, inputs);

    bindFramebufferInfo(gl, destination.framebuffer);
    if (leavesBorder(pass)) gl.clear(gl.COLOR_BUFFER_BIT);
    const { x, y, width, height } = pass.viewport;
    const top = y + (destination.y ?? 0);
    gl.viewport(x + (destination.x ?? 0), flipped ? gl.drawingBufferHeight - top - height : top, width, height);
    gl.drawArrays(gl.TRIANGLES, 0, 3);
  }
}
