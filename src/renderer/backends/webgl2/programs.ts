// Compiles generated shaders into WebGL2 programs, and sets their uniforms.

import { createProgramInfo, type ProgramInfo, setUniforms } from 'twgl.js';
import { printGlsl } from '../../codegen/glsl.js';
import type { Program } from '../../codegen/program.js';
import { uniformData } from '../../codegen/uniforms.js';
import type { Pass } from '../../plan/passes.js';

export interface GlProgram {
  info: ProgramInfo;
  /**
   * Makes the program current, and sets its uniforms for a pass. `flipped` says that the output's rows run bottom-up.
   */
  use(pass: Pass, flipped: boolean): void;
}

/**
 * Returns the name of the GPU driver. Firefox reports it in `RENDERER`, and logs a warning if
 * `WEBGL_debug_renderer_info` is used. Other browsers report "WebKit…" there, and need that extension.
 */
export function driverName(gl: WebGL2RenderingContext): string {
  const reportedName = String(gl.getParameter(gl.RENDERER));
  const info = /^WebKit/.test(reportedName) && gl.getExtension('WEBGL_debug_renderer_info');
  return info ? String(gl.getParameter(info.UNMASKED_RENDERER_WEBGL)) : reportedName;
}

export function compileProgram(gl: WebGL2RenderingContext, program: Program, isSoftwareGpu: boolean): GlProgram {
  const { vertex, fragment, uniforms } = printGlsl(program, isSoftwareGpu);
  const logs: string[] = [];
  const info: ProgramInfo | null = createProgramInfo(gl, [vertex, fragment], (message) => logs.push(message));
  if (!info) {
    // twgl puts a numbered listing of the whole source before the compiler's log, and only the log is useful here.
    const errors = logs.map((log) => log.replace(/^.*(?=Error compiling)/s, '').trim());
    throw new Error(`WebGL2 refused a shader (${program.title}): ${errors.join(' ')}`);
  }
  // Shaders that are marked for deletion now are freed together with their program.
  for (const shader of gl.getAttachedShaders(info.program) ?? []) gl.deleteShader(shader);

  let lastPass: Pass | undefined;
  return {
    info,
    use(pass, flipped) {
      gl.useProgram(info.program);
      // A program keeps its uniforms, and a steady stream draws the same pass at every frame.
      if (pass === lastPass) return;
      lastPass = pass;
      const values = [...uniforms].map(([name, uniform]) => [name, uniformData(uniform, pass, flipped)]);
      setUniforms(info, Object.fromEntries(values));
    },
  };
}
