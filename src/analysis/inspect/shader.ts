import { printGlsl } from '../../renderer/codegen/glsl.js';
import { programOf } from '../../renderer/codegen/program.js';
import { printWgsl } from '../../renderer/codegen/wgsl.js';
import { planDraw } from '../../renderer/plan/draw.js';
import type { Pass } from '../../renderer/plan/passes.js';
import type { Plan } from '../../renderer/plan/plan.js';
import { describeTarget } from '../../renderer/plan/resources.js';
import type { Backend } from '../../types.js';

/** Returns the source of the shader that converts a frame without scaling it, as a hardware GPU would receive it. */
export function shaderSource(plan: Plan, backend: Exclude<Backend, 'cpu'>): string {
  const kind = backend === 'webgpu-compute' ? 'compute' : 'fragment';
  const program = programOf(planDraw(plan, describeTarget(plan.size), 'fill', kind).at(-1) as Pass);
  if (backend === 'webgl2') return printGlsl(program, false).fragment;
  return printWgsl(program, { kind, format: 'rgba8unorm', software: false }).code;
}
