import { createProgram, createTexture } from 'twgl.js';
import { frameLayout } from '../../../src/index';
import { benchDevice, glEnd, newCanvas } from './finish';

const VERTEX = `#version 300 es
void main() { gl_Position = vec4(vec2(gl_VertexID & 1, gl_VertexID >> 1) * 4.0 - 1.0, 0.0, 1.0); }`;

const fragment = (shift, lastRow) => `#version 300 es
precision highp float;
uniform sampler2D first;
out vec4 color;
void main() {
  color = vec4(texelFetch(first, ivec2(int(gl_FragCoord.x) >> ${shift}, ${lastRow} - int(gl_FragCoord.y)), 0).rrr, 1.0);
}`;

const CHANNELS = { YUV420: [1, 1, 1], NV12: [1, 2], YUYV: [4] };

/** The least that any WebGL2 renderer must do: upload the planes, and fetch once for each pixel. It shows luma. */
export function floor(frame) {
  const canvas = newCanvas(frame.width, frame.height);
  const gl = canvas.getContext('webgl2', { antialias: false, depth: false });
  const formats = { 1: [gl.R8, gl.RED], 2: [gl.RG8, gl.RG], 4: [gl.RGBA8, gl.RGBA] };
  const planes = frameLayout(frame).planes.map(({ offset, bytesPerLine, rows }, index) => {
    const channels = CHANNELS[frame.pixelFormat][index];
    const [internalFormat, format] = formats[channels];
    const [width, height] = [bytesPerLine / channels, rows];
    return {
      offset,
      width,
      height,
      format,
      texture: createTexture(gl, { internalFormat, width, height, minMag: gl.NEAREST, auto: false }),
    };
  });
  gl.useProgram(createProgram(gl, [VERTEX, fragment(planes.length === 1 ? 1 : 0, frame.height - 1)]));
  function draw({ data }) {
    for (const { texture, width, height, format, offset } of planes.toReversed()) {
      gl.bindTexture(gl.TEXTURE_2D, texture);
      gl.texSubImage2D(gl.TEXTURE_2D, 0, 0, 0, width, height, format, gl.UNSIGNED_BYTE, data, offset);
    }
    gl.drawArrays(gl.TRIANGLES, 0, 3);
  }
  return { canvas, draw, ...glEnd(gl) };
}

/** What a WebGPU canvas costs before anything is uploaded or shaded: it is only cleared. */
export async function emptyWebGpu({ width, height }) {
  const [canvas, device] = [newCanvas(width, height), await benchDevice()];
  const context = canvas.getContext('webgpu');
  context.configure({ device, format: navigator.gpu.getPreferredCanvasFormat(), alphaMode: 'premultiplied' });
  function draw() {
    const encoder = device.createCommandEncoder();
    const view = context.getCurrentTexture().createView();
    encoder.beginRenderPass({ colorAttachments: [{ view, loadOp: 'clear', storeOp: 'store' }] }).end();
    device.queue.submit([encoder.finish()]);
  }
  return { canvas, draw, finish: () => device.queue.onSubmittedWorkDone() };
}
