import type { Dialect, Type } from './dialect.js';

/** What a pass runs as and writes to, as far as its shader cares. */
export interface Output {
  /** The target encodes what it is given, so it must be given linear light to end up with the picture's bytes. */
  srgb?: boolean;
  /** Chroma comes from samples that a compute invocation has gathered for its block. */
  gathered?: boolean;
}

/** The last lines of `shade`, from straight `rgb` and `alpha`. */
export function finish(dialect: Dialect, rgb: string, alpha: string | undefined, { srgb }: Output): string[] {
  const clamped = dialect.saturate(rgb);
  const result = alpha ? `withAlpha(${clamped}, ${alpha})` : dialect.make('vec4', clamped, '1.0');
  if (!srgb) return [`return ${result};`];
  return [
    dialect.local('vec4', 'result', result),
    `return ${dialect.make('vec4', 'fromSrgb(result.rgb)', 'result.a')};`,
  ];
}

/** `shade(p)`: what a pass writes at a position in its picture. */
export const shade = (dialect: Dialect, lines: string[], type: Type = 'vec4') =>
  dialect.fn(type, 'shade', { p: 'ivec2' }, lines);
