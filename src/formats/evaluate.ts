// Evaluates `Int` expressions on the CPU, a whole row of samples at a time.

import type { Atom, Int } from './int.js';

/** A function that returns an expression's value at each column of row `y`. The next call reuses the array. */
export type RowValues = (y: number) => Int32Array;

/** A compiled subexpression. If it does not depend on `x`, its array of values has a single item. */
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
 * Compiles an expression into a function that evaluates it for a whole row, so that each operation is one tight loop.
 * A subexpression that does not depend on `y` is computed only once, and one that does not depend on `x` is computed
 * once for each row.
 *
 * @param xs The values of the variable `x`, which are the columns to evaluate.
 * @param variables The other variables. Each is a constant, or a function that gives its values along a row. A variable
 * that is not listed, such as `y`, takes the row number.
 */
export function evaluate(
  expression: Int,
  xs: Int32Array,
  variables: Readonly<Record<string, number | RowValues>>,
): RowValues {
  const compiled = new Map<Atom, Compiled>();

  /** Creates a node whose values `fill` computes from those of `inputs`. The node caches its last row. */
  function node(inputs: Compiled[], fill: Fill, usesX = inputs.some((input) => input.usesX)): Compiled {
    const out = new Int32Array(usesX ? xs.length : 1);
    let cachedRow: number | undefined;
    const values: RowValues = (y) => {
      if (y !== cachedRow) fill(out, ...inputs.map((input) => input.values(y)));
      cachedRow = y;
      return out;
    };
    if (inputs.some((input) => input.usesY)) return { values, usesX, usesY: true };
    values(0);
    return { values: () => out, usesX, usesY: false };
  }

  /** Repeats a value that does not depend on `x` for every column. */
  const broadcast = (input: Compiled) =>
    input.usesX ? input : node([input], (out, scalar) => out.fill(scalar[0]!), true);

  function elementwise(operands: Int[], fill: Fill): Compiled {
    const inputs = operands.map(compileSum);
    return node(inputs.some((input) => input.usesX) ? inputs.map(broadcast) : inputs, fill);
  }

  function compileSum({ terms, constant }: Int): Compiled {
    const parts = terms.map(([, part]) => {
      if (!compiled.has(part)) compiled.set(part, compileAtom(part));
      return compiled.get(part)!;
    });
    return node(parts, (out, ...values) => {
      // The terms that are constant along the row are added up first, so that they need no loop over the columns.
      out.fill(
        values.reduce((total, scalar, t) => (parts[t]!.usesX ? total : total + terms[t]![0] * scalar[0]!), constant),
      );
      for (const [t, part] of values.entries()) if (parts[t]!.usesX) addScaled(out, part, terms[t]![0]);
    });
  }

  function compileAtom(part: Atom): Compiled {
    switch (part.op) {
      case 'variable': {
        if (part.name === 'x') return { values: () => xs, usesX: true, usesY: false };
        const binding = variables[part.name];
        if (typeof binding === 'function') return { values: binding, usesX: true, usesY: true };
        if (binding !== undefined) return node([], (out) => out.fill(binding));
        const out = new Int32Array(1);
        return { values: (y) => out.fill(y), usesX: false, usesY: true };
      }
      case 'named':
        return compileSum(part.value);
      case 'times':
        return elementwise([part.a, part.b], (out, a, b) => {
          for (let i = 0; i < out.length; i++) out[i] = Math.imul(a[i]!, b[i]!);
        });
      case 'div':
        return elementwise([part.a], (out, a) => {
          for (let i = 0, by = part.by; i < out.length; i++) out[i] = a[i]! / by;
        });
      case 'mod':
        return elementwise([part.a], (out, a) => {
          for (let i = 0, by = part.by; i < out.length; i++) out[i] = a[i]! % by;
        });
      case 'below':
        return elementwise([part.a, part.b, part.yes, part.no], (out, a, b, yes, no) => {
          for (let i = 0; i < out.length; i++) out[i] = a[i]! < b[i]! ? yes[i]! : no[i]!;
        });
    }
  }

  return broadcast(compileSum(expression)).values;
}
