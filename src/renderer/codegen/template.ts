// The `Template` interface, which each kind of pass implements, and the helpers that all the templates share.

import type { Pass } from '../plan/passes.js';
import type { Dialect } from './dialect.js';

/** The part of a shader that depends on the kind of pass. */
export interface Template {
  /** Everything that `definitions` depends on, apart from the pass's kind, inputs, operations and output. */
  key: string;
  /** The text of the comment at the top of the printed shader. */
  title: string;
  /** The names of the inputs that are read through the linear sampler. */
  linearInputs: readonly string[];
  /** Returns the generated functions and constants, including `shade(p)`. */
  definitions(dialect: Dialect): string[];
}

export const writesIntegers = ({ output }: Pass) => output.kind === 'intermediate' && output.texel.type === 'uint';

export const writesLinearLight = ({ output }: Pass) => output.kind === 'target' && output.colorSpace === 'srgb-linear';

/** Defines `shade(p)`, which returns the value that a pass writes at position `p` of its picture. */
export const shade = (dialect: Dialect, pass: Pass, statements: string[]) =>
  dialect.fn(writesIntegers(pass) ? 'ivec4' : 'vec4', 'shade', { p: 'ivec2' }, statements);

/** Writes the `return` statement of `shade` for four values from 0 to 1. A 16-bit intermediate stores integers. */
export const returnUnorm = (dialect: Dialect, pass: Pass, value: string) =>
  `return ${writesIntegers(pass) ? dialect.make('ivec4', `round(65535.0 * ${value})`) : value};`;

/** Writes the `return` statement of `shade` for the local `color`, clamped and encoded for the pass's output. */
export function returnColor(dialect: Dialect, pass: Pass): string {
  const clamped = dialect.saturate('color');
  const rgb = writesLinearLight(pass) ? `fromSrgb(${clamped})` : clamped;
  return returnUnorm(dialect, pass, pass.plan.hasAlpha ? `withAlpha(${rgb}, pixel.a)` : `vec4(${rgb}, 1.0)`);
}
