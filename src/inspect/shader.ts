import { printGlsl } from '../codegen/glsl.js';
import { programOf } from '../codegen/program.js';
import { printWgsl } from '../codegen/wgsl.js';
import { conversionPass } from '../plan/passes.js';
import type { Plan } from '../plan/plan.js';
import type { Backend } from '../types.js';

/** The shader that converts a frame at its own size, as a real GPU gets it. */
export function shaderSource(plan: Plan, backend: Exclude<Backend, 'cpu'>): string {
  const program = programOf(conversionPass(plan));
  if (backend === 'webgl2') return printGlsl(program, false).fragment;
  const kind = backend === 'webgpu' ? 'fragment' : 'compute';
  return printWgsl(program, { kind, format: 'rgba8unorm', software: false }).code;
}
