// Prints a plan's operations and passes as lines of text, so that the planner can be tested with no pixels.

import { planDraw } from '../../src/renderer/plan/draw';
import { describeTarget } from '../../src/renderer/plan/resources';

/** Prints an operation's kind, with the parameters that select its code. */
export function traceOperation({ kind, ...parameters }) {
  const choices = Object.values(parameters).filter((value) => typeof value === 'string');
  return choices.length > 0 ? `${kind}(${choices.join(', ')})` : kind;
}

function traceOutput({ kind, name, width, height, texel, depth, colorSpace }) {
  return kind === 'target'
    ? `target ${width}×${height} ${depth}-bit ${colorSpace}`
    : `${name} ${width}×${height} ${texel.format}`;
}

const traceInput = ([name, resource]) => (resource.name && resource.name !== name ? `${name}=${resource.name}` : name);

/** Prints a pass, for example as `convert(plane0) → target 64×48 8-bit srgb: codeMatrix`. */
export function tracePass({ kind, inputs, output, operations }) {
  const head = `${kind}(${Object.entries(inputs).map(traceInput).join(', ')}) → ${traceOutput(output)}`;
  return operations.length > 0 ? `${head}: ${operations.map(traceOperation).join(', ')}` : head;
}

export function traceDraw(plan, [width, height], { execution = 'fragment', ...target } = {}) {
  return planDraw(plan, describeTarget({ width, height }, target), 'fill', execution).map(tracePass);
}
