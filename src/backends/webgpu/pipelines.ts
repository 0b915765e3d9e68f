import { shaderKey } from '../../codegen/pipeline.js';
import { BINDINGS, moduleWgsl, type Stage } from '../../codegen/wgsl.js';
import type { Plan } from '../../plan/plan.js';
import { Cache, PROGRAM_LIMIT } from '../cache.js';

export type Pipeline = { layout: GPUBindGroupLayout } & (
  | { stage: 'fragment'; pipeline: GPURenderPipeline }
  | { stage: 'compute'; pipeline: GPUComputePipeline }
);

function createPipeline(device: GPUDevice, plan: Plan | undefined, stage: Stage, format: GPUTextureFormat): Pipeline {
  const visibility = stage === 'compute' ? GPUShaderStage.COMPUTE : GPUShaderStage.FRAGMENT;
  const normalized = plan?.textures.map(({ texel }) => texel.normalized) ?? [true];
  const entries: GPUBindGroupLayoutEntry[] = [
    { binding: BINDINGS.uniforms, visibility: visibility | GPUShaderStage.VERTEX, buffer: {} },
    { binding: BINDINGS.nearest, visibility, sampler: {} },
    { binding: BINDINGS.bilinear, visibility, sampler: {} },
    ...normalized.map(
      (is, i) =>
        ({ binding: BINDINGS.planes + i, visibility, texture: { sampleType: is ? 'float' : 'uint' } }) as const,
    ),
  ];
  if (stage === 'compute') entries.push({ binding: BINDINGS.picture, visibility, storageTexture: { format } });
  const layout = device.createBindGroupLayout({ entries });
  const label = `v4l2-canvas ${plan?.format.info.name ?? 'scaling'}`;
  const module = device.createShaderModule({ label, code: moduleWgsl(plan, stage, format) });
  const common = { label, layout: device.createPipelineLayout({ bindGroupLayouts: [layout] }) };
  if (stage === 'compute')
    return { stage, layout, pipeline: device.createComputePipeline({ ...common, compute: { module } }) };
  const pipeline = device.createRenderPipeline({
    ...common,
    vertex: { module },
    fragment: { module, targets: [{ format }] },
  });
  return { stage, layout, pipeline };
}

const caches = new WeakMap<GPUDevice, Cache<Pipeline>>();

/** The pipeline that converts a plan's planes, or with no plan, the one that scales. All users of a device share them. */
export function pipelineFor(
  device: GPUDevice,
  plan: Plan | undefined,
  stage: Stage,
  format: GPUTextureFormat,
): Pipeline {
  const cache = caches.get(device) ?? new Cache<Pipeline>(PROGRAM_LIMIT);
  caches.set(device, cache);
  return cache.get(`${plan ? shaderKey(plan) : 'scaling'} ${stage} ${format}`, () =>
    createPipeline(device, plan, stage, format),
  );
}
