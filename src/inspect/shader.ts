import { printGlsl } from '../codegen/glsl.js';
import { programOf } from '../codegen/program.js';
import { anyRecipe } from '../codegen/scaling.js';
import { printWgsl } from '../codegen/wgsl.js';
import type { Pass } from '../plan/passes.js';
import type { Plan } from '../plan/plan.js';
import { drawPasses } from '../plan/scaling.js';
import type { Backend } from '../types.js';

/** The shader that converts a frame at its own size, as a real GPU gets it. */
export function shaderSource(plan: Plan, backend: Exclude<Backend, 'cpu'>): string {
  const kind = backend === 'webgpu-compute' ? 'compute' : 'fragment';
  const program = programOf(drawPasses(plan, plan.size, 'fill', false, kind).passes.at(-1) as Pass, anyRecipe);
  if (backend === 'webgl2') return printGlsl(program, false).fragment;
  return printWgsl(program, { kind, format: 'rgba8unorm', software: false }).code;
}
