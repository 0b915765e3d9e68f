// What the shaders of all kinds of pass have in common.

import type { Pass } from '../plan/passes.js';
import type { Dialect } from './dialect.js';

/** The part of a shader that depends on the kind of pass. */
export interface Template {
  /** Everything that `definitions` depends on, apart from the pass's kind, inputs, operations and output. */
  key: string;
  title: string;
  /** The names of the inputs that are read through the linear sampler. */
  filtered: readonly string[];
  /** The generated functions and constants, among them `shade(p)`. */
  definitions(dialect: Dialect): string[];
}

export const writesIntegers = ({ output }: Pass) => output.kind === 'intermediate' && output.texel.type === 'uint';

export const writesLinearLight = ({ output }: Pass) => output.kind === 'target' && output.colorSpace === 'srgb-linear';

/** `shade(p)` returns what a pass writes at position `p` of its picture. */
export const shade = (dialect: Dialect, pass: Pass, statements: string[]) =>
  dialect.fn(writesIntegers(pass) ? 'ivec4' : 'vec4', 'shade', { p: 'ivec2' }, statements);

/** The statement that returns four values from 0 to 1 from `shade`. A 16-bit intermediate holds them as integers. */
export const returnUnorm = (dialect: Dialect, pass: Pass, value: string) =>
  `return ${writesIntegers(pass) ? dialect.make('ivec4', `round(65535.0 * ${value})`) : value};`;

/** The statement that returns the local `color` from `shade`, clamped and encoded for the pass's output. */
export function returnColor(dialect: Dialect, pass: Pass): string {
  const clamped = dialect.saturate('color');
  const rgb = writesLinearLight(pass) ? `fromSrgb(${clamped})` : clamped;
  return returnUnorm(dialect, pass, pass.plan.hasAlpha ? `withAlpha(${rgb}, pixel.a)` : `vec4(${rgb}, 1.0)`);
}
