/** A part of a sum that algebra cannot take further apart. */
export type Atom =
  | { op: 'variable'; name: string }
  | { op: 'named'; name: string; value: Int }
  | { op: 'times'; a: Int; b: Int }
  | { op: 'div' | 'mod'; a: Int; by: number }
  | { op: 'below'; a: Int; b: Int; yes: Int; no: Int };

export type Term = readonly [factor: number, atom: Atom];

type Operand = Int | number;

const gcd = (a: number, b: number): number => (b === 0 ? Math.abs(a) : gcd(b, a % b));

/**
 * A whole-number expression, kept as `factor·atom + … + constant`. Addressing is written once in these, then printed as
 * GLSL or WGSL, or evaluated on the CPU. They simplify as they are built, so that `(4x + 1) / 4` is just `x`.
 * Whatever is divided must not be negative.
 */
export class Int {
  private constructor(
    readonly terms: readonly Term[],
    readonly constant: number,
  ) {}

  static of(value: Operand): Int {
    return typeof value === 'number' ? new Int([], value) : value;
  }

  static variable(name: string): Int {
    return Int.atom({ op: 'variable', name });
  }

  private static atom(atom: Atom): Int {
    return new Int([[1, atom]], 0);
  }

  get isConstant(): boolean {
    return this.terms.length === 0;
  }

  /** No value is above this. */
  private get ceiling(): number {
    const ceilingOf = (atom: Atom) => {
      if (atom.op === 'mod') return atom.by - 1;
      if (atom.op === 'div') return Math.floor(atom.a.ceiling / atom.by);
      return atom.op === 'named' ? atom.value.ceiling : Number.POSITIVE_INFINITY;
    };
    return this.terms.reduce(
      (sum, [factor, atom]) => (factor > 0 ? sum + factor * ceilingOf(atom) : sum),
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

  /** Division that rounds down. */
  div(divisor: number): Int {
    const { whole, rest, by } = this.split(divisor);
    return whole.plus(rest.ceiling < by ? 0 : Int.atom({ op: 'div', a: rest, by }));
  }

  mod(divisor: number): Int {
    const { rest, by, common } = this.split(divisor);
    const reduced = rest.ceiling < by ? rest : Int.atom({ op: 'mod', a: rest, by });
    return reduced.times(common).plus(this.constant % common);
  }

  /** `this < limit ? yes : no` */
  below(limit: Operand, yes: Operand, no: Operand): Int {
    return Int.atom({ op: 'below', a: this, b: Int.of(limit), yes: Int.of(yes), no: Int.of(no) });
  }

  /** `values[this]`, as straight runs rather than a table. */
  pick(values: readonly number[], from = 0): Int {
    const [first = 0, second = first] = values.slice(from);
    const step = second - first;
    const run = this.times(step).plus(first - step * from);
    const end = values.findIndex((value, i) => i > from && value !== first + step * (i - from));
    return end < 0 ? run : this.below(end, run, this.pick(values, end)).as('slot');
  }

  /** The same value, which a shader keeps in a variable of this name. */
  as(name: string): Int {
    return this.isConstant ? this : Int.atom({ op: 'named', name, value: this });
  }

  /** Rewrites this as `divisor·whole + common·rest + (less than common)`, where `divisor = common·by`. */
  private split(divisor: number) {
    const exact = this.terms.filter(([factor]) => factor % divisor === 0);
    const others = this.terms.filter(([factor]) => factor % divisor !== 0);
    const common = others.reduce((soFar, [factor]) => gcd(soFar, factor), divisor);
    const shrink = (terms: readonly Term[], k: number) => terms.map(([factor, atom]): Term => [factor / k, atom]);
    return {
      whole: new Int(shrink(exact, divisor), Math.floor(this.constant / divisor)),
      rest: new Int(shrink(others, common), Math.floor((this.constant % divisor) / common)),
      by: divisor / common,
      common,
    };
  }
}
