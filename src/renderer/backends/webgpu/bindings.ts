import { memoLast } from '../../../util/memo.js';
import { numbersOf } from '../../codegen/uniforms.js';
import { BINDINGS } from '../../codegen/wgsl.js';
import type { Pass } from '../../plan/passes.js';
import type { Pipeline } from './pipelines.js';

/** Room for 64 vectors, which is more than any program reads. */
const UNIFORM_BYTES = 1024;

/** The uniform buffer and bind group of one pass of a draw. While that pass stays the same, nothing is sent or made. */
export class Bindings {
  private readonly buffer: GPUBuffer;

  private readonly load = memoLast(({ uniforms }: Pipeline, pass: Pass) => {
    const words = new Int32Array(UNIFORM_BYTES / 4);
    let at = 0;
    for (const uniform of uniforms) {
      words.set(new Int32Array(numbersOf(uniform, pass, true).buffer), at);
      at += 4 * uniform.count;
    }
    this.device.queue.writeBuffer(this.buffer, 0, words, 0, at);
  });

  private readonly group = memoLast(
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

  /** What is encoded with the result must be submitted before this is called again. */
  bind(pipeline: Pipeline, pass: Pass, inputs: GPUTextureView[], output: GPUTextureView): GPUBindGroup {
    this.load(pipeline, pass);
    return this.group(pipeline, pipeline.kind === 'compute' ? output : undefined, ...inputs);
  }

  destroy(): void {
    this.buffer.destroy();
  }
}
