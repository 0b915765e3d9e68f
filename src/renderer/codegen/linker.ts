const COMMENTS = /\/\/.*/g;

/** The name that a function, constant or variable is defined under, in either language. */
const nameOf = (code: string) => /(?<![@\w])(\w+) ?[(=;:{]/.exec(code)?.[1];

/** The names that code refers to. A member comes both ways: `u.matrix` gives `u` and `u.matrix`. */
export function namesIn(code: string): Set<string> {
  const found = code.replace(COMMENTS, '').matchAll(/(?<![.\w])([A-Za-z]\w*)(?:\.\w+)?/g);
  return new Set([...found].flat());
}

/**
 * Takes top-level definitions, set apart by blank lines, and keeps those that the `roots` need, each after those that
 * it uses. So hand-written and generated parts may call each other freely, and a shader holds nothing that it does not run.
 * Of two definitions with one name, the later counts.
 */
export function link(sources: readonly string[], roots: readonly string[]): string {
  const definitions = sources.flatMap((source) => source.trim().split(/\r?\n\r?\n/));
  const unused = new Map(definitions.map((text) => [nameOf(text.replace(COMMENTS, '')), text]));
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
