import { printGlsl } from '../../codegen/glsl.js';
import type { Program } from '../../codegen/program.js';
import { numbersOf } from '../../codegen/uniforms.js';
import type { Pass } from '../../plan/passes.js';

export interface GlProgram {
  handle: WebGLProgram;
  /** Makes it current, with a pass's uniforms. */
  use(pass: Pass, flipped: boolean): void;
}

/** The driver's name. Firefox gives it plainly, and warns of the extension that the others need. */
export function driverName(gl: WebGL2RenderingContext): string {
  const plain = String(gl.getParameter(gl.RENDERER));
  const info = /^WebKit/.test(plain) && gl.getExtension('WEBGL_debug_renderer_info');
  return info ? String(gl.getParameter(info.UNMASKED_RENDERER_WEBGL)) : plain;
}

/** Gives `undefined` if the context has been lost. */
export function compile(gl: WebGL2RenderingContext, program: Program, software: boolean): GlProgram | undefined {
  const { vertex, fragment, uniforms } = printGlsl(program, software);
  const handle = gl.createProgram();
  const sources = [
    [gl.VERTEX_SHADER, vertex],
    [gl.FRAGMENT_SHADER, fragment],
  ] as const;
  const shaders = sources.flatMap(([type, source]) => {
    const shader = gl.createShader(type);
    if (!shader) return [];
    gl.shaderSource(shader, source);
    gl.compileShader(shader);
    gl.attachShader(handle, shader);
    return shader;
  });
  gl.linkProgram(handle);
  const linked = gl.getProgramParameter(handle, gl.LINK_STATUS);
  const logs = linked ? [] : [...shaders.map((shader) => gl.getShaderInfoLog(shader)), gl.getProgramInfoLog(handle)];
  // Marked now, they go when their program does.
  for (const shader of shaders) gl.deleteShader(shader);
  if (!linked) {
    gl.deleteProgram(handle);
    if (gl.isContextLost()) return undefined;
    throw new Error(`WebGL2 refused a shader (${program.title}): ${logs.join(' ').trim()}`);
  }
  gl.useProgram(handle);
  for (const unit of program.textures.keys()) gl.uniform1i(gl.getUniformLocation(handle, `plane${unit}`), unit);

  const located = [...uniforms].map(([name, uniform]) => ({ uniform, location: gl.getUniformLocation(handle, name) }));
  let loaded: Pass | undefined;
  return {
    handle,
    use(pass, flipped) {
      gl.useProgram(handle);
      if (pass === loaded) return;
      loaded = pass;
      for (const { uniform, location } of located) {
        const numbers = numbersOf(uniform, pass, flipped);
        if (numbers instanceof Float32Array) gl.uniform4fv(location, numbers);
        else gl.uniform4iv(location, numbers);
      }
    },
  };
}
