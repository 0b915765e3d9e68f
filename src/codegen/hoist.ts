import { UNIFORMS } from './uniforms.js';

/** A uniform that is read once, before shading starts. */
export interface Hoisted {
  name: string;
  type: 'vec4' | 'ivec4';
  /** Where it is in the uniform block. */
  source: string;
}

/** Both APIs promise 15 varyings, and position takes some. */
const MOST = 12;

/**
 * Rewrites reads of uniforms, such as `u.matrix[0]`, to `prefix` and a name, such as `v.matrix0`. The vertex shader then hands
 * them over as flat varyings, or a compute invocation loads them once for its whole block. A real GPU takes either about as
 * fast, but a software one checks the bounds of every read from a buffer, which costs as much as a texture fetch.
 */
export function hoist(code: string, prefix: string): { code: string; hoisted: Hoisted[] } {
  const found = new Map<string, Hoisted>();
  const rewritten = code.replace(/\bu\.(\w+)(?:\[(\d)\])?/g, (source, member: string, index: string | undefined) => {
    const uniform = UNIFORMS.find(({ name }) => name === member);
    const name = member + (index ?? '');
    const variablyIndexed = index === undefined && uniform?.count !== 1;
    if (!uniform || variablyIndexed || (found.size >= MOST && !found.has(name))) return source;
    found.set(name, { name, type: uniform.type, source });
    return prefix + name;
  });
  return { code: rewritten, hoisted: [...found.values()] };
}
