// A small linker for shader source text. It works on both GLSL and WGSL, and finds definitions and their uses by name.

const COMMENTS = /\/\/.*/g;

/** Returns the name of the function, constant or variable that a top-level definition declares. */
const definedName = (code: string) => /(?<![@\w])(\w+) ?[(=;:{]/.exec(code)?.[1];

/** Returns the names that shader code refers to. A member access such as `u.matrix` gives both `u` and `u.matrix`. */
export function namesIn(code: string): Set<string> {
  const matches = code.replace(COMMENTS, '').matchAll(/(?<![.\w])([A-Za-z]\w*)(?:\.\w+)?/g);
  return new Set([...matches].flat());
}

/**
 * Joins the top-level definitions that `roots` need, placing each one after the definitions that it uses. Hand-written
 * and generated code can therefore call each other freely, and a shader contains no unused functions.
 *
 * Definitions are separated by blank lines, so a function must not contain a blank line. If two definitions have the
 * same name, the later one is used.
 */
export function link(sources: readonly string[], roots: readonly string[]): string {
  const definitions = sources.flatMap((source) => source.trim().split(/\r?\n\r?\n/));
  const unused = new Map(definitions.map((text) => [definedName(text.replace(COMMENTS, '')), text]));
  const linked: string[] = [];
  const add = (name: string) => {
    const text = unused.get(name);
    if (text === undefined) return;
    unused.delete(name);
    for (const used of namesIn(text)) add(used);
    linked.push(text);
  };
  roots.forEach(add);
  return linked.join('\n\n');
}
