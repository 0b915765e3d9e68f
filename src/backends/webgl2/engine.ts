import { createProgram, createTexture, setSamplerParameters } from 'twgl.js';
import { programGlsl } from '../../codegen/glsl.js';
import { shaderKey } from '../../codegen/pipeline.js';
import { packUniforms, UNIFORM_BYTES } from '../../codegen/uniforms.js';
import type { Job } from '../../plan/job.js';
import { drawPasses, type Pass, readPasses } from '../../plan/passes.js';
import type { Plan } from '../../plan/plan.js';
import { scratchTextures } from '../../plan/textures.js';
import type { Fit, Pixels, PixelType } from '../../types.js';
import { blankPixels } from '../backend.js';
import { Cache, PROGRAM_LIMIT, TextureCache } from '../cache.js';
import { Uploader } from '../uploads.js';
import { makeTexture, writeTexture } from './textures.js';

/** Carries out plans on a WebGL2 context, until that is lost. It sets all the state it needs, so contexts can be shared. */
export class GlEngine {
  private readonly programs: Cache<WebGLProgram | null>;
  private readonly planes: TextureCache<WebGLTexture>;
  private readonly scratch: TextureCache<WebGLTexture>;
  private readonly uploader = new Uploader(true);
  private readonly uniforms: WebGLBuffer;
  private readonly framebuffer: WebGLFramebuffer;
  /** For chroma planes. A texture's own filter is nearest. */
  private readonly bilinear: WebGLSampler;
  /** The pass whose uniforms are in the buffer. */
  private loaded: Pass | undefined;
  private last: { plan: Plan; textures: WebGLTexture[] } | undefined;

  constructor(private readonly gl: WebGL2RenderingContext) {
    const textures = () =>
      new TextureCache(
        (plan) => makeTexture(gl, plan),
        (texture) => gl.deleteTexture(texture),
      );
    this.programs = new Cache(PROGRAM_LIMIT, (program) => gl.deleteProgram(program));
    this.planes = textures();
    this.scratch = textures();
    this.framebuffer = gl.createFramebuffer();
    this.bilinear = gl.createSampler();
    setSamplerParameters(gl, this.bilinear, { minMag: gl.LINEAR, wrap: gl.CLAMP_TO_EDGE });
    this.uniforms = gl.createBuffer();
    gl.bindBuffer(gl.UNIFORM_BUFFER, this.uniforms);
    gl.bufferData(gl.UNIFORM_BUFFER, UNIFORM_BYTES, gl.DYNAMIC_DRAW);
    gl.pixelStorei(gl.UNPACK_ALIGNMENT, 1);
    gl.disable(gl.DITHER);
  }

  draw(job: Job, fit: Fit): void {
    const { gl } = this;
    const { plan } = job;
    const textures = this.planes.get(plan.textures);
    this.uploader.send(job, (upload) => {
      gl.bindTexture(gl.TEXTURE_2D, textures[upload.index] ?? null);
      writeTexture(gl, upload);
    });
    this.last = { plan, textures };

    // A browser may give a huge canvas a smaller drawing buffer than it asked for.
    const passes = drawPasses(plan, { width: gl.drawingBufferWidth, height: gl.drawingBufferHeight }, fit, true);
    const scratch = passes.length > 1 ? this.scratch.get(scratchTextures(passes)) : [];
    passes.forEach((pass, i) => {
      this.run(plan, pass, i === 0 ? textures : scratch.slice(i - 1, i), scratch[i]);
    });
  }

  read(type: PixelType): Pixels<PixelType> | undefined {
    const { gl, last } = this;
    if (!last) return undefined;
    const float = type === 'float32';
    if (float && !gl.getExtension('EXT_color_buffer_float') && !gl.isContextLost()) {
      throw new Error("readPixels({ type: 'float32' }) needs EXT_color_buffer_float, which this WebGL2 lacks.");
    }
    const pixels = blankPixels(last.plan.picture, type);
    const into = float ? pixels.data : new Uint8Array(pixels.data.buffer);
    let offset = 0;
    for (const pass of readPasses(last.plan, type)) {
      const { width, height } = pass;
      const band = createTexture(gl, {
        internalFormat: float ? gl.RGBA32F : gl.RGBA8,
        width,
        height,
        minMag: gl.NEAREST,
        auto: false,
      });
      this.run(last.plan, pass, last.textures, band);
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
    this.gl.deleteBuffer(this.uniforms);
    this.gl.deleteFramebuffer(this.framebuffer);
  }

  /** Draws into `output`, or with none, into the canvas. */
  private run(plan: Plan, pass: Pass, inputs: WebGLTexture[], output: WebGLTexture | undefined): void {
    const { gl } = this;
    const source = pass.resample ? undefined : plan;
    gl.useProgram(this.programs.get(source ? shaderKey(source) : 'scaling', () => this.compile(source)));
    inputs.forEach((texture, unit) => {
      gl.activeTexture(gl.TEXTURE0 + unit);
      gl.bindTexture(gl.TEXTURE_2D, texture);
      gl.bindSampler(unit, source?.steps.sampler && unit > 0 ? this.bilinear : null);
    });
    gl.bindFramebuffer(gl.FRAMEBUFFER, output ? this.framebuffer : null);
    if (output) gl.framebufferTexture2D(gl.FRAMEBUFFER, gl.COLOR_ATTACHMENT0, gl.TEXTURE_2D, output, 0);

    // Only the canvas counts its rows from the bottom.
    const flipped = !output;
    gl.bindBufferBase(gl.UNIFORM_BUFFER, 0, this.uniforms);
    if (pass !== this.loaded) gl.bufferSubData(gl.UNIFORM_BUFFER, 0, packUniforms(plan, pass, flipped));
    this.loaded = pass;
    const { x, y, width, height } = pass.viewport;
    if (width < pass.width || height < pass.height) gl.clear(gl.COLOR_BUFFER_BIT);
    gl.viewport(x, flipped ? pass.height - y - height : y, width, height);
    gl.drawArrays(gl.TRIANGLES, 0, 3);
  }

  private compile(plan: Plan | undefined): WebGLProgram | null {
    const { gl } = this;
    let log = '';
    const { vertex, fragment } = programGlsl(plan);
    const program = createProgram(gl, [vertex, fragment], (message: string) => {
      log += message;
    });
    if (!program) {
      if (gl.isContextLost()) return null;
      throw new Error(`WebGL2 refused a shader: ${log}`);
    }
    // Marked now, they go when their program does.
    for (const shader of gl.getAttachedShaders(program) ?? []) gl.deleteShader(shader);
    gl.useProgram(program);
    for (let unit = 0; unit < (plan?.textures.length ?? 1); unit++) {
      gl.uniform1i(gl.getUniformLocation(program, `plane${unit}`), unit);
    }
    return program;
  }
}
