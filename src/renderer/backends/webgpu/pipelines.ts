import { Cache } from '../../../util/cache.js';
import type { Program } from '../../codegen/program.js';
import type { Declared } from '../../codegen/uniforms.js';
import { BINDINGS, printWgsl, type ShaderKind } from '../../codegen/wgsl.js';
import { PROGRAM_LIMIT } from '../caches.js';
import { isSoftware } from './adapter.js';
import { watchErrors } from './errors.js';

type Built = { layout: GPUBindGroupLayout; uniforms: Declared[] } & (
  | { kind: 'fragment'; pipeline: GPURenderPipeline }
  | { kind: 'compute'; pipeline: GPUComputePipeline }
);

export type Pipeline = Built & {
  /** Settles when the device has judged it, with the reason if it refused. */
  verdict: Promise<Error | undefined>;
  /** That reason, once it is known. */
  failure?: Error;
};

const SAMPLE_TYPES = { unorm: 'float', uint: 'uint', float: 'unfilterable-float' } as const;

function build(device: GPUDevice, program: Program, kind: ShaderKind, format: GPUTextureFormat): Built {
  const visibility = kind === 'compute' ? GPUShaderStage.COMPUTE : GPUShaderStage.FRAGMENT;
  const entries: GPUBindGroupLayoutEntry[] = [
    { binding: BINDINGS.uniforms, visibility: visibility | GPUShaderStage.VERTEX, buffer: {} },
    { binding: BINDINGS.nearest, visibility, sampler: {} },
    { binding: BINDINGS.bilinear, visibility, sampler: {} },
    ...program.textures.map(({ type }, i) => ({
      binding: BINDINGS.inputs + i,
      visibility,
      texture: { sampleType: SAMPLE_TYPES[type] },
    })),
  ];
  if (kind === 'compute') entries.push({ binding: BINDINGS.picture, visibility, storageTexture: { format } });
  const layout = device.createBindGroupLayout({ entries });
  const label = `v4l2-canvas ${program.title}`;
  const { code, uniforms } = printWgsl(program, { kind, format, software: isSoftware(device) });
  const module = device.createShaderModule({ label, code });
  const common = { label, layout: device.createPipelineLayout({ bindGroupLayouts: [layout] }) };
  if (kind === 'compute')
    return { kind, layout, uniforms, pipeline: device.createComputePipeline({ ...common, compute: { module } }) };
  const pipeline = device.createRenderPipeline({
    ...common,
    vertex: { module },
    fragment: { module, targets: [{ format }] },
  });
  return { kind, layout, uniforms, pipeline };
}

const caches = new WeakMap<GPUDevice, Cache<Pipeline>>();

/** A program's pipeline. All users of a device share them. */
export function pipelineFor(device: GPUDevice, program: Program, kind: ShaderKind, format: GPUTextureFormat): Pipeline {
  const cache = caches.get(device) ?? new Cache<Pipeline>(PROGRAM_LIMIT);
  caches.set(device, cache);
  return cache.get(`${program.key} ${kind} ${format}`, () => {
    const what = `WebGPU refused a pipeline (${program.title})`;
    const [built, verdict] = watchErrors(device, what, () => build(device, program, kind, format));
    const pipeline: Pipeline = { ...built, verdict };
    verdict.then((failure) => Object.assign(pipeline, { failure }));
    return pipeline;
  });
}
