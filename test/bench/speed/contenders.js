// Each contender opens as `{ canvas, draw(frame), finish(), close?() }`, with its defaults unless a comment says otherwise.

import YUVCanvas from 'yuv-canvas';
import { createRenderer, createTextureConverter, frameLayout } from '../../../src/index';
import { benchDevice, glEnd, gpuFinished, newCanvas, open2d } from './finish';

/** With a `view`, `[width, height]`, ours draw at that size. The peers always draw at the frame's. */
export const ours = (backend, options) => async (_, view) => {
  const canvas = newCanvas(...(view ?? []));
  const device = backend.startsWith('webgpu') ? await benchDevice() : undefined;
  const plain = backend === 'cpu' && open2d(canvas, true);
  const renderer = await createRenderer(canvas, { backend, device, fit: view && 'fill', ...options });
  const { finish } = plain || (device ? { finish: () => gpuFinished(device) } : glEnd(canvas.getContext('webgl2')));
  return { canvas, draw: renderer.draw, finish, close: renderer.destroy };
};

/** Ours without a canvas, into an app's own texture. Only the check of its picture goes through one. */
export const intoTexture =
  (backend) =>
  async (frame, [width, height] = [frame.width, frame.height]) => {
    const [canvas, device] = [newCanvas(width, height), await benchDevice()];
    const { RENDER_ATTACHMENT, STORAGE_BINDING, COPY_SRC, COPY_DST } = GPUTextureUsage;
    const [size, format] = [[width, height], 'rgba8unorm'];
    const texture = device.createTexture({ size, format, usage: RENDER_ATTACHMENT | STORAGE_BINDING | COPY_SRC });
    const converter = createTextureConverter(device, { backend });
    return {
      get canvas() {
        const context = canvas.getContext('webgpu');
        context.configure({ device, format, usage: COPY_DST });
        const encoder = device.createCommandEncoder();
        encoder.copyTextureToTexture({ texture }, { texture: context.getCurrentTexture() }, size);
        device.queue.submit([encoder.finish()]);
        return canvas;
      },
      draw: (frame) => converter.convert(frame, texture),
      finish: () => gpuFinished(device),
      close: converter.destroy,
    };
  };

export const yuvCanvas = (webGL) => () => {
  const canvas = newCanvas();
  const plain = !webGL && open2d(canvas, true);
  const sink = YUVCanvas.attach(canvas, { webGL });
  const buffers = new WeakMap();
  function describe(frame) {
    const { width, height, data } = frame;
    const [y, u, v] = frameLayout(frame).planes.map(({ offset, size, bytesPerLine }) => ({
      bytes: data.subarray(offset, offset + size),
      stride: bytesPerLine,
    }));
    const chroma = { chromaWidth: width / 2, chromaHeight: height / 2 };
    const crop = { cropLeft: 0, cropTop: 0, cropWidth: width, cropHeight: height };
    return { format: { width, height, ...chroma, ...crop, displayWidth: width, displayHeight: height }, y, u, v };
  }
  function draw(frame) {
    if (!buffers.has(frame)) buffers.set(frame, describe(frame));
    sink.drawFrame(buffers.get(frame));
  }
  return { canvas, draw, ...(plain || glEnd(canvas.getContext('webgl'))) };
};

/** It is told the frames' matrix and range, and that there is no gamut to convert. */
function asVideoFrame({ width, height, data }, canvas, use) {
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  const colorSpace = { matrix: 'smpte170m', primaries: 'bt709', transfer: 'iec61966-2-1', fullRange: false };
  const frame = new VideoFrame(data, {
    format: 'I420',
    codedWidth: width,
    codedHeight: height,
    timestamp: 0,
    colorSpace,
  });
  use(frame);
  frame.close();
}

export function videoFrame2d() {
  const canvas = newCanvas();
  const { context, finish } = open2d(canvas, false);
  return { canvas, finish, draw: (frame) => asVideoFrame(frame, canvas, (video) => context.drawImage(video, 0, 0)) };
}

const EXTERNAL = `
@group(0) @binding(0) var video: texture_external;
@group(0) @binding(1) var bilinear: sampler;
@vertex fn corner(@builtin(vertex_index) i: u32) -> @builtin(position) vec4f {
  return vec4f(f32(i & 1u) * 4.0 - 1.0, f32(i >> 1u) * 4.0 - 1.0, 0.0, 1.0);
}
@fragment fn pixel(@builtin(position) at: vec4f) -> @location(0) vec4f {
  return textureSampleBaseClampToEdge(video, bilinear, at.xy / vec2f(textureDimensions(video)));
}`;

export async function videoFrameExternal() {
  const [canvas, device] = [newCanvas(), await benchDevice()];
  const context = canvas.getContext('webgpu');
  const format = navigator.gpu.getPreferredCanvasFormat();
  context.configure({ device, format });
  const module = device.createShaderModule({ code: EXTERNAL });
  const pipeline = device.createRenderPipeline({
    layout: 'auto',
    vertex: { module },
    fragment: { module, targets: [{ format }] },
  });
  const sampler = device.createSampler({ magFilter: 'linear', minFilter: 'linear' });
  function show(source) {
    const entries = [device.importExternalTexture({ source }), sampler].map((resource, binding) => ({
      binding,
      resource,
    }));
    const encoder = device.createCommandEncoder();
    const view = context.getCurrentTexture().createView();
    const pass = encoder.beginRenderPass({ colorAttachments: [{ view, loadOp: 'clear', storeOp: 'store' }] });
    pass.setPipeline(pipeline);
    pass.setBindGroup(0, device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries }));
    pass.draw(3);
    pass.end();
    device.queue.submit([encoder.finish()]);
  }
  return {
    canvas,
    draw: (frame) => asVideoFrame(frame, canvas, show),
    finish: () => gpuFinished(device),
  };
}
