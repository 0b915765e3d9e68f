// Symbolic integer arithmetic, in which the address of a sample is written once for all back ends. The shader
// generator prints an expression as GLSL or WGSL, and `evaluate.ts` runs the same expression on the CPU.

/** A part of an expression that is not linear, and so cannot be split into further terms. */
export type Atom =
  | { op: 'variable'; name: string }
  | { op: 'named'; name: string; value: Int }
  | { op: 'times'; a: Int; b: Int }
  | { op: 'div' | 'mod'; a: Int; by: number }
  | { op: 'below'; a: Int; b: Int; yes: Int; no: Int };

/** An atom multiplied by a constant. */
export type Term = readonly [factor: number, atom: Atom];

type Operand = Int | number;

const gcd = (a: number, b: number): number => (b === 0 ? Math.abs(a) : gcd(b, a % b));

/**
 * An immutable integer expression, stored as `factor·atom + … + constant`. Its methods build a new expression and do
 * not compute a number. For example, the byte that holds the Cb of pixel `x` in YUYV is:
 *
 *     Int.variable('x').div(2).times(4).plus(1)
 *
 * Expressions are simplified as they are built, so `(4x + 1) / 4` becomes `x`, which keeps the shaders short. The
 * simplification assumes that the dividend of `div` and `mod` is never negative.
 */
export class Int {
  private constructor(
    readonly terms: readonly Term[],
    readonly constant: number,
  ) {}

  /** Wraps a number as a constant expression. An expression is returned unchanged. */
  static of(value: Operand): Int {
    return typeof value === 'number' ? new Int([], value) : value;
  }

  /** Creates a variable, whose value is supplied by name when the expression is printed or evaluated. */
  static variable(name: string): Int {
    return Int.atom({ op: 'variable', name });
  }

  private static atom(atom: Atom): Int {
    return new Int([[1, atom]], 0);
  }

  get isConstant(): boolean {
    return this.terms.length === 0;
  }

  /** A limit that the value never exceeds, which may be infinity. It lets `div` and `mod` drop needless operations. */
  private get upperBound(): number {
    const upperBoundOf = (atom: Atom) => {
      if (atom.op === 'mod') return atom.by - 1;
      if (atom.op === 'div') return Math.floor(atom.a.upperBound / atom.by);
      return atom.op === 'named' ? atom.value.upperBound : Number.POSITIVE_INFINITY;
    };
    return this.terms.reduce(
      (sum, [factor, atom]) => (factor > 0 ? sum + factor * upperBoundOf(atom) : sum),
      this.constant,
    );
  }

  plus(operand: Operand): Int {
    const other = Int.of(operand);
    return new Int([...this.terms, ...other.terms], this.constant + other.constant);
  }

  times(operand: Operand): Int {
    const other = Int.of(operand);
    if (!other.isConstant) return this.isConstant ? other.times(this) : Int.atom({ op: 'times', a: this, b: other });
    const k = other.constant;
    return new Int(k === 0 ? [] : this.terms.map(([factor, atom]) => [factor * k, atom]), this.constant * k);
  }

  /** Divides by a constant, rounding down. */
  div(divisor: number): Int {
    const { quotient, rest, by } = this.split(divisor);
    return quotient.plus(rest.upperBound < by ? 0 : Int.atom({ op: 'div', a: rest, by }));
  }

  mod(divisor: number): Int {
    const { rest, by, common } = this.split(divisor);
    const reduced = rest.upperBound < by ? rest : Int.atom({ op: 'mod', a: rest, by });
    return reduced.times(common).plus(this.constant % common);
  }

  /** Builds the conditional expression `this < limit ? yes : no`. */
  below(limit: Operand, yes: Operand, no: Operand): Int {
    return Int.atom({ op: 'below', a: this, b: Int.of(limit), yes: Int.of(yes), no: Int.of(no) });
  }

  /**
   * Builds the lookup `values[this]` without an array. The values are split into runs with a constant step, and a chain
   * of conditionals selects the run. `from` is the index at which the current run starts.
   */
  pick(values: readonly number[], from = 0): Int {
    const [first = 0, second = first] = values.slice(from);
    const step = second - first;
    const run = this.times(step).plus(first - step * from);
    const end = values.findIndex((value, i) => i > from && value !== first + step * (i - from));
    return end < 0 ? run : this.below(end, run, this.pick(values, end)).as('slot');
  }

  /** Names the expression. The value is unchanged, but a generated shader stores it in a local variable, `name`. */
  as(name: string): Int {
    return this.isConstant ? this : Int.atom({ op: 'named', name, value: this });
  }

  /**
   * Prepares a division by rewriting the expression as `divisor·quotient + common·rest + c`. The terms that divide
   * exactly go into `quotient`. `common` is the greatest factor that the other terms share with `divisor`, and the
   * constant `c` is less than `common`. All that remains is to divide `rest` by `by`, which is `divisor / common`.
   */
  private split(divisor: number) {
    const exact = this.terms.filter(([factor]) => factor % divisor === 0);
    const others = this.terms.filter(([factor]) => factor % divisor !== 0);
    const common = others.reduce((soFar, [factor]) => gcd(soFar, factor), divisor);
    const divideTerms = (terms: readonly Term[], k: number) => terms.map(([factor, atom]): Term => [factor / k, atom]);
    return {
      quotient: new Int(divideTerms(exact, divisor), Math.floor(this.constant / divisor)),
      rest: new Int(divideTerms(others, common), Math.floor((this.constant % divisor) / common)),
      by: divisor / common,
      common,
    };
  }
}
