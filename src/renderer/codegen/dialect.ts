// The `Dialect` interface, through which the generator writes the same code in GLSL or WGSL, and its GLSL
// implementations. `wgsl-dialect.ts` has the WGSL ones.

import type { Texel } from '../plan/textures.js';

/** Generated code names its types as GLSL does. */
export type ShaderType = 'int' | 'float' | 'ivec2' | 'ivec4' | 'vec2' | 'vec3' | 'vec4' | 'mat2x4';

/** The constructs of generated code that differ between GLSL and WGSL. Each method returns shader source text. */
export interface Dialect {
  /** Writes a constructor call or a type conversion. */
  make(type: ShaderType, ...values: (string | number)[]): string;
  constant(type: ShaderType, name: string, value: string): string;
  local(type: ShaderType, name: string, value: string): string;
  /** Declares a local that may be assigned to later. */
  variable(type: ShaderType, name: string, value: string): string;
  uniform(name: string): string;
  fn(result: ShaderType, name: string, parameters: Record<string, ShaderType>, body: string[]): string;
  select(condition: string, yes: string, no: string): string;
  /** Selects component by component: `yes` where vector `a` is less than vector `b`, and `no` elsewhere. */
  selectLess(a: string, b: string, yes: string, no: string): string;
  floatFromBits(bits: string): string;
  /** Writes the right-hand operand of a shift, which WGSL requires to be unsigned. */
  shiftCount(count: string | number): string;
  /**
   * Reads the texel at the integer position `coord`, as an `ivec4` from an integer texture and as a `vec4` from any
   * other. `uv` is the centre of the same texel in texture coordinates.
   */
  fetch(texture: string, coord: string, uv: string, type: Texel['type']): string;
  /** Reads a texture through the linear sampler. */
  sample(texture: string, uv: string): string;
  saturate(value: string): string;
}

/** Puts an expression in parentheses, unless it is a name, a number, a call, or in parentheses already. */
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
  // Integer textures use texelFetch, because Direct3D has no sampler for them and emulates one with lengthy code.
  fetch: (texture, coord, uv, type) =>
    type === 'uint' ? `ivec4(texelFetch(${texture}, ${coord}, 0))` : `texture(${texture}, ${uv})`,
  sample: (texture, uv) => `texture(${texture}, ${uv})`,
  saturate: (value) => `clamp(${value}, 0.0, 1.0)`,
};

/** The dialect for software GPUs. Nearest sampling is as exact as `texelFetch`, and avoids its bounds check. */
export const GLSL_SOFTWARE: Dialect = {
  ...GLSL,
  fetch: (texture, _, uv, type) =>
    type === 'uint' ? `ivec4(texture(${texture}, ${uv}))` : `texture(${texture}, ${uv})`,
};

/** Prints a number so that both languages read it as floating point. */
export const float = (value: number) => (Number.isInteger(value) ? value.toFixed(1) : String(value));
