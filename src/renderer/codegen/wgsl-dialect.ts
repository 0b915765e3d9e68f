// The WGSL implementations of `Dialect`.

import { braces, type Dialect, type ShaderType } from './dialect.js';

export const WGSL_TYPES: Record<ShaderType, string> = {
  int: 'i32',
  float: 'f32',
  ivec2: 'vec2i',
  ivec4: 'vec4i',
  vec2: 'vec2f',
  vec3: 'vec3f',
  vec4: 'vec4f',
  mat2x4: 'mat2x4f',
};

export const WGSL: Dialect = {
  make: (type, ...values) => `${WGSL_TYPES[type]}(${values.join(', ')})`,
  constant: (_, name, value) => `const ${name} = ${value};`,
  local: (_, name, value) => `let ${name} = ${value};`,
  variable: (_, name, value) => `var ${name} = ${value};`,
  uniform: (name) => `u.${name}`,
  fn(result, name, parameters, body) {
    const list = Object.entries(parameters).map(([parameter, type]) => `${parameter}: ${WGSL_TYPES[type]}`);
    return braces(`fn ${name}(${list.join(', ')}) -> ${WGSL_TYPES[result]}`, body);
  },
  select: (condition, yes, no) => `select(${no}, ${yes}, ${condition})`,
  selectLess: (a, b, yes, no) => `select(${no}, ${yes}, ${a} < ${b})`,
  floatFromBits: (bits) => `bitcast<f32>(${bits})`,
  shiftCount: (count) => (typeof count === 'number' ? `${count}u` : `u32(${count})`),
  fetch(texture, coord, uv, type) {
    if (type === 'unorm') return `textureSampleLevel(${texture}, nearest, ${uv}, 0.0)`;
    const load = `textureLoad(${texture}, ${coord}, 0)`;
    return type === 'uint' ? `vec4i(${load})` : load;
  },
  sample: (texture, uv) => `textureSampleLevel(${texture}, bilinear, ${uv}, 0.0)`,
  saturate: (value) => `saturate(${value})`,
};

/** The dialect for fragment shaders, which may sample with no explicit mip level. That is faster on software GPUs. */
export const WGSL_FRAGMENT: Dialect = {
  ...WGSL,
  fetch: (texture, coord, uv, type) =>
    type === 'unorm' ? `textureSample(${texture}, nearest, ${uv})` : WGSL.fetch(texture, coord, uv, type),
  sample: (texture, uv) => `textureSample(${texture}, bilinear, ${uv})`,
};
