import type { Atom, Int } from './int.js';

/** An expression's values along row `y`. The array is reused by the next call. */
export type RowValues = (y: number) => Int32Array;

interface Compiled {
  values: RowValues;
  usesY: boolean;
}

/**
 * Prepares an expression for the CPU, a row at a time, so that each operation is one tight loop and whatever does not
 * depend on `y` is worked out once. `x` takes the values of `xs`.
 */
export function evaluate(expression: Int, xs: Int32Array, constants: Readonly<Record<string, number>>): RowValues {
  const count = xs.length;

  function node(inputs: Compiled[], fill: (out: Int32Array, ...inputs: Int32Array[]) => void): Compiled {
    const out = new Int32Array(count);
    const values: RowValues = (y) => {
      fill(out, ...inputs.map((input) => input.values(y)));
      return out;
    };
    if (inputs.some((input) => input.usesY)) return { values, usesY: true };
    values(0);
    return { values: () => out, usesY: false };
  }

  function sum({ terms, constant }: Int): Compiled {
    return node(
      terms.map(([, part]) => atom(part)),
      (out, ...parts) => {
        out.fill(constant);
        parts.forEach((part, t) => {
          const factor = terms[t]![0];
          for (let i = 0; i < count; i++) out[i]! += Math.imul(factor, part[i]!);
        });
      },
    );
  }

  function atom(part: Atom): Compiled {
    switch (part.op) {
      case 'variable': {
        if (part.name === 'x') return { values: () => xs, usesY: false };
        if (part.name !== 'y') return node([], (out) => out.fill(constants[part.name]!));
        const out = new Int32Array(count);
        return { values: (y) => out.fill(y), usesY: true };
      }
      case 'named':
        return sum(part.value);
      case 'times':
        return node([sum(part.a), sum(part.b)], (out, a, b) => {
          for (let i = 0; i < count; i++) out[i] = Math.imul(a[i]!, b[i]!);
        });
      case 'div':
        return node([sum(part.a)], (out, a) => {
          for (let i = 0, by = part.by; i < count; i++) out[i] = a[i]! / by;
        });
      case 'mod':
        return node([sum(part.a)], (out, a) => {
          for (let i = 0, by = part.by; i < count; i++) out[i] = a[i]! % by;
        });
      case 'below':
        return node([part.a, part.b, part.yes, part.no].map(sum), (out, a, b, yes, no) => {
          for (let i = 0; i < count; i++) out[i] = a[i]! < b[i]! ? yes[i]! : no[i]!;
        });
    }
  }

  return sum(expression).values;
}
