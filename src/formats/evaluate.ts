import type { Atom, Int } from './int.js';

/** An expression's values along row `y`. The array is reused by the next call. */
export type RowValues = (y: number) => Int32Array;

/** A value that is the same all along a row is one number. */
interface Compiled {
  values: RowValues;
  usesX: boolean;
  usesY: boolean;
}

type Fill = (out: Int32Array, ...inputs: Int32Array[]) => void;

function addScaled(out: Int32Array, part: Int32Array, factor: number): void {
  for (let i = 0; i < out.length; i++) out[i]! += Math.imul(factor, part[i]!);
}

/**
 * Prepares an expression for the CPU, a row at a time, so that each operation is one tight loop. Whatever does not depend on
 * `y` is worked out once, and whatever does not depend on `x` once a row. `x` takes the values of `xs`, and
 * each of the other `variables` is a number, or has values of its own along each row.
 */
export function evaluate(
  expression: Int,
  xs: Int32Array,
  variables: Readonly<Record<string, number | RowValues>>,
): RowValues {
  const compiled = new Map<Atom, Compiled>();

  function node(inputs: Compiled[], fill: Fill, usesX = inputs.some((input) => input.usesX)): Compiled {
    const out = new Int32Array(usesX ? xs.length : 1);
    let filled: number | undefined;
    const values: RowValues = (y) => {
      if (y !== filled) fill(out, ...inputs.map((input) => input.values(y)));
      filled = y;
      return out;
    };
    if (inputs.some((input) => input.usesY)) return { values, usesX, usesY: true };
    values(0);
    return { values: () => out, usesX, usesY: false };
  }

  const alongRow = (input: Compiled) => (input.usesX ? input : node([input], (out, one) => out.fill(one[0]!), true));

  /** For an operation that takes its operands item by item. */
  function each(operands: Int[], fill: Fill): Compiled {
    const inputs = operands.map(sum);
    return node(inputs.some((input) => input.usesX) ? inputs.map(alongRow) : inputs, fill);
  }

  function sum({ terms, constant }: Int): Compiled {
    const parts = terms.map(([, part]) => {
      if (!compiled.has(part)) compiled.set(part, atom(part));
      return compiled.get(part)!;
    });
    return node(parts, (out, ...values) => {
      out.fill(values.reduce((total, one, t) => (parts[t]!.usesX ? total : total + terms[t]![0] * one[0]!), constant));
      for (const [t, part] of values.entries()) if (parts[t]!.usesX) addScaled(out, part, terms[t]![0]);
    });
  }

  function atom(part: Atom): Compiled {
    switch (part.op) {
      case 'variable': {
        if (part.name === 'x') return { values: () => xs, usesX: true, usesY: false };
        const given = variables[part.name];
        if (typeof given === 'function') return { values: given, usesX: true, usesY: true };
        if (given !== undefined) return node([], (out) => out.fill(given));
        const out = new Int32Array(1);
        return { values: (y) => out.fill(y), usesX: false, usesY: true };
      }
      case 'named':
        return sum(part.value);
      case 'times':
        return each([part.a, part.b], (out, a, b) => {
          for (let i = 0; i < out.length; i++) out[i] = Math.imul(a[i]!, b[i]!);
        });
      case 'div':
        return each([part.a], (out, a) => {
          for (let i = 0, by = part.by; i < out.length; i++) out[i] = a[i]! / by;
        });
      case 'mod':
        return each([part.a], (out, a) => {
          for (let i = 0, by = part.by; i < out.length; i++) out[i] = a[i]! % by;
        });
      case 'below':
        return each([part.a, part.b, part.yes, part.no], (out, a, b, yes, no) => {
          for (let i = 0; i < out.length; i++) out[i] = a[i]! < b[i]! ? yes[i]! : no[i]!;
        });
    }
  }

  return alongRow(sum(expression)).values;
}
