import { createProgramInfo, type ProgramInfo, setUniforms } from 'twgl.js';
import { printGlsl } from '../../codegen/glsl.js';
import type { Program } from '../../codegen/program.js';
import { numbersOf } from '../../codegen/uniforms.js';
import type { Pass } from '../../plan/passes.js';

export interface GlProgram {
  info: ProgramInfo;
  /** Makes the program current, with a pass's uniforms. */
  use(pass: Pass, flipped: boolean): void;
}

/** The driver's name. Firefox gives it plainly, and warns of the extension that the others need. */
export function driverName(gl: WebGL2RenderingContext): string {
  const plain = String(gl.getParameter(gl.RENDERER));
  const info = /^WebKit/.test(plain) && gl.getExtension('WEBGL_debug_renderer_info');
  return info ? String(gl.getParameter(info.UNMASKED_RENDERER_WEBGL)) : plain;
}

export function compile(gl: WebGL2RenderingContext, program: Program, software: boolean): GlProgram {
  const { vertex, fragment, uniforms } = printGlsl(program, software);
  const logs: string[] = [];
  const info: ProgramInfo | null = createProgramInfo(gl, [vertex, fragment], (message) => logs.push(message));
  if (!info) {
    // twgl puts the whole numbered source before a compiler's log.
    const errors = logs.map((log) => log.replace(/^.*(?=Error compiling)/s, '').trim());
    throw new Error(`WebGL2 refused a shader (${program.title}): ${errors.join(' ')}`);
  }
  // Shaders that are marked for deletion now are freed together with their program.
  for (const shader of gl.getAttachedShaders(info.program) ?? []) gl.deleteShader(shader);

  let loaded: Pass | undefined;
  return {
    info,
    use(pass, flipped) {
      gl.useProgram(info.program);
      // A program keeps its uniforms, and a steady stream draws the same pass at every frame.
      if (pass === loaded) return;
      loaded = pass;
      const values = [...uniforms].map(([name, uniform]) => [name, numbersOf(uniform, pass, flipped)]);
      setUniforms(info, Object.fromEntries(values));
    },
  };
}
