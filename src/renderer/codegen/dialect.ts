import type { Texel } from '../plan/textures.js';

/** Generated code names its types as GLSL does. */
export type Type = 'int' | 'float' | 'ivec2' | 'ivec4' | 'vec2' | 'vec3' | 'vec4' | 'mat2x4';

/** All that differs between GLSL and WGSL in generated code. */
export interface Dialect {
  /** A constructor or a conversion. */
  make(type: Type, ...values: (string | number)[]): string;
  constant(type: Type, name: string, value: string): string;
  local(type: Type, name: string, value: string): string;
  /** A local that may be assigned to later. */
  variable(type: Type, name: string, value: string): string;
  uniform(name: string): string;
  fn(result: Type, name: string, parameters: Record<string, Type>, body: string[]): string;
  select(condition: string, yes: string, no: string): string;
  /** Chooses for each component of some vectors: `yes` where `a` is less than `b`, and `no` elsewhere. */
  selectLess(a: string, b: string, yes: string, no: string): string;
  floatFromBits(bits: string): string;
  /** The right-hand side of a shift. */
  shiftCount(count: string | number): string;
  /** Texel `at`, as `ivec4` from an integer texture and as `vec4` from any other. `centre` is its texture coordinates. */
  fetch(texture: string, at: string, centre: string, type: Texel['type']): string;
  /** Through the linear sampler. */
  sample(texture: string, at: string): string;
  saturate(value: string): string;
}

/** Brackets an expression unless it is a name, a number, a call or already in brackets. */
export function operand(expression: string): string {
  let depth = 0;
  for (const character of expression) {
    if (character === '(' || character === '[') depth++;
    else if (character === ')' || character === ']') depth--;
    else if (character === ' ' && depth === 0) return `(${expression})`;
  }
  return expression;
}

export const braces = (head: string, body: string[]) => `${head} {\n${body.map((line) => `  ${line}\n`).join('')}}`;

export const GLSL: Dialect = {
  make: (type, ...values) => `${type}(${values.join(', ')})`,
  constant: (type, name, value) => `const ${type} ${name} = ${value};`,
  local: (type, name, value) => `${type} ${name} = ${value};`,
  variable: (type, name, value) => `${type} ${name} = ${value};`,
  uniform: (name) => `u_${name}`,
  fn(result, name, parameters, body) {
    const list = Object.entries(parameters).map(([parameter, type]) => `${type} ${parameter}`);
    return braces(`${result} ${name}(${list.join(', ')})`, body);
  },
  select: (condition, yes, no) => `(${condition} ? ${yes} : ${no})`,
  selectLess: (a, b, yes, no) => `mix(${no}, ${yes}, lessThan(${a}, ${b}))`,
  floatFromBits: (bits) => `intBitsToFloat(${bits})`,
  shiftCount: (count) => operand(String(count)),
  // Direct3D has no sampler for integers, and emulates one at length.
  fetch: (texture, at, centre, type) =>
    type === 'uint' ? `ivec4(texelFetch(${texture}, ${at}, 0))` : `texture(${texture}, ${centre})`,
  sample: (texture, at) => `texture(${texture}, ${at})`,
  saturate: (value) => `clamp(${value}, 0.0, 1.0)`,
};

/** Nearest sampling is exact too, and spares a software GPU the bounds check of `texelFetch`. */
export const GLSL_SOFTWARE: Dialect = {
  ...GLSL,
  fetch: (texture, _, centre, type) =>
    type === 'uint' ? `ivec4(texture(${texture}, ${centre}))` : `texture(${texture}, ${centre})`,
};

/** A number that both languages read as floating point. */
export const float = (value: number) => (Number.isInteger(value) ? value.toFixed(1) : String(value));
