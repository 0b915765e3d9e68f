// Compiles generated shaders into WebGPU pipelines, and caches the pipelines for each device.

import { LruCache } from '../../../util/cache.js';
import type { Program } from '../../codegen/program.js';
import type { DeclaredUniform } from '../../codegen/uniforms.js';
import { BINDINGS, printWgsl, type ShaderKind } from '../../codegen/wgsl.js';
import { PROGRAM_LIMIT } from '../caches.js';
import { isSoftware } from './adapter.js';
import { captureErrors } from './errors.js';

type CompiledPipeline = { layout: GPUBindGroupLayout; uniforms: DeclaredUniform[] } & (
  | { kind: 'fragment'; pipeline: GPURenderPipeline }
  | { kind: 'compute'; pipeline: GPUComputePipeline }
);

export type Pipeline = CompiledPipeline & {
  /** Resolves once the device has validated the pipeline, with the error if the pipeline is invalid. */
  validation: Promise<Error | undefined>;
  /** The validation error, once it is known. */
  failure?: Error;
};

const SAMPLE_TYPES = { unorm: 'float', uint: 'uint', float: 'unfilterable-float' } as const;

function compilePipeline(
  device: GPUDevice,
  program: Program,
  kind: ShaderKind,
  format: GPUTextureFormat,
): CompiledPipeline {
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

const caches = new WeakMap<GPUDevice, LruCache<Pipeline>>();

/** Returns the pipeline for a program, compiling it if necessary. All users of a device share its pipelines. */
export function pipelineFor(device: GPUDevice, program: Program, kind: ShaderKind, format: GPUTextureFormat): Pipeline {
  const cache = caches.get(device) ?? new LruCache<Pipeline>(PROGRAM_LIMIT);
  caches.set(device, cache);
  return cache.get(`${program.key} ${kind} ${format}`, () => {
    const messagePrefix = `WebGPU refused a pipeline (${program.title})`;
    const [compiled, validation] = captureErrors(device, messagePrefix, () =>
      compilePipeline(device, program, kind, format),
    );
    const pipeline: Pipeline = { ...compiled, validation };
    validation.then((failure) => Object.assign(pipeline, { failure }));
    return pipeline;
  });
}
