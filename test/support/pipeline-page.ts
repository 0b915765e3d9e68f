// This module runs in a page, bundled with the library's source. It exercises the parts of the pipeline that no public
// setting uses yet.

import { createFramebufferInfo } from 'twgl.js';
import { openBackend } from '../../src/renderer/backends/choose';
import { CPU_OPERATIONS, inPlace } from '../../src/renderer/backends/cpu/operations';
import { floatReader, previousFrame } from '../../src/renderer/backends/cpu/rows';
import { GlRunner } from '../../src/renderer/backends/webgl2/runner';
import { SHADER_OPERATIONS } from '../../src/renderer/codegen/operations';
import { planDraw } from '../../src/renderer/plan/draw';
import { prepareJob } from '../../src/renderer/plan/job';
import { describeTarget, lookupTable, planeInputs } from '../../src/renderer/plan/resources';

// These two operations for 8-bit grey frames are added as docs/design.md describes. One mixes the code values with the
// previous frame's, and the other multiplies each pixel by its own gains from a table.
Object.assign(SHADER_OPERATIONS, {
  mixWithPrevious: {
    expression: (_, { dialect }) =>
      `mix(color, vec3(255.0 * fetchPreviousPlane0(p).x), ${dialect.uniform('share')}[0].x)`,
    uniforms: { share: { note: "the previous frame's share", values: ({ share }) => [[share]] } },
  },
  gainTable: { expression: () => 'color * fetchGains(p).rgb' },
});

Object.assign(CPU_OPERATIONS, {
  mixWithPrevious: inPlace(({ share }, work, columns) => {
    const read = floatReader(previousFrame(work), 0, columns);
    const before = work.kernels.allocateRow(Float32Array, columns.count);
    return ([codes], y) => {
      read(y, before);
      work.kernels.weightedSum(codes, codes, 1 - share, before, share);
    };
  }),
  gainTable: inPlace(({ inputs: { gains } }, _, { left, count }) => (row, y) => {
    for (let x = 0; x < count; x++) {
      for (const channel of [0, 1, 2]) row[channel][x] *= gains.data[4 * (y * gains.width + left + x) + channel];
    }
  }),
});

/** Draws each of `draws` with both operations, and returns what the canvas showed and what was read back. */
export async function drawWithAddedOperations(backend, size, view, draws) {
  const canvas = new OffscreenCanvas(view.width, view.height);
  const instance = await openBackend(canvas, backend, { onLost() {}, onRestored() {}, onError: reportError }, {});
  const results = [];
  for (const { codes, previous, share, gains } of draws) {
    const { plan, planes } = prepareJob({ pixelFormat: 'GREY', ...size, data: Uint8Array.from(codes) });
    const operations = [
      { kind: 'mixWithPrevious', share, inputs: planeInputs(plan.textures, 'previous') },
      ...plan.operations,
      { kind: 'gainTable', inputs: { gains: lookupTable(Float32Array.from(gains), size) } },
    ];
    const job = { plan: { ...plan, operations }, planes, previous: previous && [Uint8Array.from(previous)] };
    instance.draw(job, 'fill');
    const copy = new OffscreenCanvas(view.width, view.height).getContext('2d', { willReadFrequently: true });
    copy.drawImage(canvas, 0, 0);
    const shown = [...copy.getImageData(0, 0, view.width, view.height).data];
    results.push({ shown, read: [...(await instance.read('uint8')).data] });
  }
  instance.destroy();
  return results;
}

let shared: { gl: WebGL2RenderingContext; runner: GlRunner };

/** Scales a frame into a WebGL2 texture of floats, and returns that texture's values. */
export function scaleOnWebGl2(frame, options, { width, height }) {
  if (!shared) {
    const gl = new OffscreenCanvas(1, 1).getContext('webgl2');
    gl.getExtension('EXT_color_buffer_float');
    shared = { gl, runner: new GlRunner(gl) };
  }
  const { gl, runner } = shared;
  const framebuffer = createFramebufferInfo(gl, [{ internalFormat: gl.RGBA32F, minMag: gl.NEAREST }], width, height);
  const job = prepareJob(frame, options);
  runner.upload(job);
  runner.draw(planDraw(job.plan, describeTarget({ width, height }, { depth: 32 }), 'fill', 'fragment'), {
    framebuffer,
  });
  const values = new Float32Array(4 * width * height);
  gl.readPixels(0, 0, width, height, gl.RGBA, gl.FLOAT, values);
  return values;
}
