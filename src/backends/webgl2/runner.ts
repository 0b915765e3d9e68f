import { programOf } from '../../codegen/program.js';
import { anyRecipe } from '../../codegen/scaling.js';
import type { Job } from '../../plan/job.js';
import { type Drawing, type Pass, readPasses } from '../../plan/passes.js';
import type { Plan } from '../../plan/plan.js';
import { drawPasses } from '../../plan/scaling.js';
import type { Fit, Pixels, PixelType, Rect } from '../../types.js';
import { blankPixels, SOFTWARE_GPU } from '../backend.js';
import { Cache, PROGRAM_LIMIT, TextureCache } from '../cache.js';
import { Uploader } from '../uploads.js';
import { compile, driverName, type GlProgram } from './programs.js';
import { emptyTexture, linearSampler, makeTexture, writeTexture } from './textures.js';

/** Runs passes on a WebGL2 context, until that is lost. It sets all the state it needs, so contexts can be shared. */
export class GlRunner {
  private readonly software: boolean;
  private readonly programs: Cache<GlProgram | undefined>;
  private readonly planes: TextureCache<WebGLTexture>;
  private readonly scratch: TextureCache<WebGLTexture>;
  private readonly uploader = new Uploader(true);
  private readonly framebuffer: WebGLFramebuffer;
  private readonly bilinear: WebGLSampler;
  private last: { plan: Plan; planes: WebGLTexture[] } | undefined;

  /** `views` says how many views take turns on this runner. */
  constructor(
    private readonly gl: WebGL2RenderingContext,
    views?: () => number,
  ) {
    const textures = () =>
      new TextureCache(
        (plan) => makeTexture(gl, plan),
        (texture) => gl.deleteTexture(texture),
        views,
      );
    this.software = SOFTWARE_GPU.test(driverName(gl));
    this.programs = new Cache(PROGRAM_LIMIT, (program) => gl.deleteProgram(program?.handle ?? null));
    this.planes = textures();
    this.scratch = textures();
    this.framebuffer = gl.createFramebuffer();
    this.bilinear = linearSampler(gl);
    gl.pixelStorei(gl.UNPACK_ALIGNMENT, 1);
    gl.disable(gl.DITHER);
  }

  upload(job: Job): void {
    const { gl } = this;
    const planes = this.planes.get(job.plan.textures);
    this.uploader.send(job, (upload) => {
      gl.bindTexture(gl.TEXTURE_2D, planes[upload.index] ?? null);
      writeTexture(gl, upload);
    });
    this.last = { plan: job.plan, planes };
  }

  /** Draws the last upload into the canvas, or only into its `part`, which the picture must then fill. */
  show(fit: Fit, part?: Rect): void {
    const { gl, last } = this;
    const area = part ?? { x: 0, y: 0, width: gl.drawingBufferWidth, height: gl.drawingBufferHeight };
    if (last) this.runAll(drawPasses(last.plan, area, fit, true, 'fragment'), last.planes, area);
  }

  read(type: PixelType): Pixels<PixelType> | undefined {
    const { gl, last } = this;
    if (!last) return undefined;
    const float = type === 'float32';
    if (float && !gl.getExtension('EXT_color_buffer_float') && !gl.isContextLost()) {
      throw new Error("readPixels({ type: 'float32' }) needs EXT_color_buffer_float, which this WebGL2 lacks.");
    }
    const pixels = blankPixels(last.plan.size, type);
    const into = float ? pixels.data : new Uint8Array(pixels.data.buffer);
    let offset = 0;
    const { ground, bands } = readPasses(last.plan, type, 'fragment');
    const textures = this.runAll(ground, last.planes);
    for (const pass of bands) {
      const { width, height } = pass;
      const band = emptyTexture(gl, float ? gl.RGBA32F : gl.RGBA8, pass);
      this.run(pass, textures, { texture: band });
      gl.readPixels(0, 0, width, height, gl.RGBA, float ? gl.FLOAT : gl.UNSIGNED_BYTE, into, offset);
      gl.deleteTexture(band);
      offset += 4 * width * height;
    }
    gl.bindFramebuffer(gl.FRAMEBUFFER, null);
    return gl.isContextLost() ? undefined : pixels;
  }

  destroy(): void {
    for (const cache of [this.programs, this.planes, this.scratch]) cache.clear();
    this.gl.deleteSampler(this.bilinear);
    this.gl.deleteFramebuffer(this.framebuffer);
  }

  /** Gives the textures by slot. A pass with no scratch texture draws into this `area` of the canvas. */
  private runAll({ passes, scratch }: Drawing, planes: WebGLTexture[], area?: Rect): WebGLTexture[] {
    const textures = [...planes, ...this.scratch.get(scratch)];
    passes.forEach((pass, i) => {
      const texture = textures[planes.length + i];
      if (texture) this.run(pass, textures, { texture });
      else if (area) this.run(pass, textures, { area });
    });
    return textures;
  }

  /** Draws into a texture, or into an area of the canvas. */
  private run(pass: Pass, textures: WebGLTexture[], output: { texture: WebGLTexture } | { area: Rect }): void {
    const { gl } = this;
    const program = programOf(pass, anyRecipe);
    // Only the canvas counts its rows from the bottom.
    const flipped = 'area' in output;
    this.programs.get(program.key, () => compile(gl, program, this.software))?.use(pass, flipped);
    pass.inputs.forEach(({ slot }, unit) => {
      gl.activeTexture(gl.TEXTURE0 + unit);
      gl.bindTexture(gl.TEXTURE_2D, textures[slot] ?? null);
      gl.bindSampler(unit, program.textures[unit]?.linear ? this.bilinear : null);
    });

    const { x, y, width, height } = pass.viewport;
    if (flipped) {
      gl.bindFramebuffer(gl.FRAMEBUFFER, null);
      if (width < pass.width || height < pass.height) gl.clear(gl.COLOR_BUFFER_BIT);
      gl.viewport(output.area.x + x, gl.drawingBufferHeight - output.area.y - y - height, width, height);
    } else {
      gl.bindFramebuffer(gl.FRAMEBUFFER, this.framebuffer);
      gl.framebufferTexture2D(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.TEXTURE_2D, output.texture, 0);
      gl.viewport(x, y, width, height);
    }
    gl.drawArrays(gl.TRIANGLES, 0, 3);
  }
}
