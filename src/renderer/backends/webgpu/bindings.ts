// Supplies a WebGPU pass with its uniforms and textures.

import { memoLast } from '../../../util/memo.js';
import { uniformData } from '../../codegen/uniforms.js';
import { BINDINGS } from '../../codegen/wgsl.js';
import type { Pass } from '../../plan/passes.js';
import type { Pipeline } from './pipelines.js';

/** The buffer holds 64 vectors of 16 bytes, which is more than any program reads. */
const UNIFORM_BYTES = 1024;

/**
 * The uniform buffer and the bind group of one pass. Both are reused for as long as the pass and its textures stay the
 * same.
 */
export class Bindings {
  private readonly buffer: GPUBuffer;

  private readonly writeUniforms = memoLast(({ uniforms }: Pipeline, pass: Pass) => {
    const words = new Int32Array(UNIFORM_BYTES / 4);
    let wordOffset = 0;
    for (const uniform of uniforms) {
      words.set(new Int32Array(uniformData(uniform, pass, true).buffer), wordOffset);
      wordOffset += 4 * uniform.count;
    }
    this.device.queue.writeBuffer(this.buffer, 0, words, 0, wordOffset);
  });

  private readonly bindGroupFor = memoLast(
    ({ layout }: Pipeline, storage: GPUTextureView | undefined, ...inputs: GPUTextureView[]) => {
      const entries: GPUBindGroupEntry[] = [
        { binding: BINDINGS.uniforms, resource: { buffer: this.buffer } },
        { binding: BINDINGS.nearest, resource: this.samplers.nearest },
        { binding: BINDINGS.bilinear, resource: this.samplers.bilinear },
        ...inputs.map((resource, i) => ({ binding: BINDINGS.inputs + i, resource })),
      ];
      if (storage) entries.push({ binding: BINDINGS.picture, resource: storage });
      return this.device.createBindGroup({ layout, entries });
    },
  );

  constructor(
    private readonly device: GPUDevice,
    private readonly samplers: Record<'nearest' | 'bilinear', GPUSampler>,
  ) {
    this.buffer = device.createBuffer({ size: UNIFORM_BYTES, usage: GPUBufferUsage.UNIFORM | GPUBufferUsage.COPY_DST });
  }

  /**
   * Returns the bind group for a pass. Commands that use it must be submitted before the next call, which may overwrite
   * the uniform buffer.
   */
  bind(pipeline: Pipeline, pass: Pass, inputs: GPUTextureView[], output: GPUTextureView): GPUBindGroup {
    this.writeUniforms(pipeline, pass);
    return this.bindGroupFor(pipeline, pipeline.kind === 'compute' ? output : undefined, ...inputs);
  }

  destroy(): void {
    this.buffer.destroy();
  }
}
