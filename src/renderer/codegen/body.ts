import type { Atom, Int } from '../../formats/int.js';
import { type Dialect, operand, type Type } from './dialect.js';

/** The statements of a function being written. A value that is asked for twice is computed once. */
export class Body {
  readonly lines: string[] = [];
  private readonly names = new Map<string, string>();
  private readonly uses = new Map<string, number>();

  constructor(readonly dialect: Dialect) {}

  /** The name of a local that holds `value`: `hint`, numbered if that is taken. */
  local(type: Type, hint: string, value: string): string {
    const known = this.names.get(value);
    if (known) return known;
    const count = (this.uses.get(hint) ?? 0) + 1;
    const name = count > 1 ? `${hint}${count}` : hint;
    this.uses.set(hint, count);
    this.names.set(value, name);
    this.lines.push(this.dialect.local(type, name, value));
    return name;
  }

  /** Prints an expression, with `variables` for its variables' names. */
  print(expression: Int, variables: Readonly<Record<string, string>>): string {
    const { dialect } = this;
    const sum = ({ terms, constant }: Int): string => {
      const [only] = terms;
      if (only?.[0] === 1 && terms.length === 1 && constant === 0) return atom(only[1]);
      const parts = terms.map(([factor, part]) => {
        const text = part.op === 'times' ? atom(part) : operand(atom(part));
        return { negative: factor < 0, text: Math.abs(factor) === 1 ? text : `${Math.abs(factor)} * ${text}` };
      });
      if (constant !== 0 || !only) parts.push({ negative: constant < 0, text: String(Math.abs(constant)) });
      parts.sort((a, b) => Number(a.negative) - Number(b.negative));
      return parts.map(({ negative, text }, i) => (negative ? ` - ${text}` : i ? ` + ${text}` : text)).join('');
    };
    const atom = (part: Atom): string => {
      switch (part.op) {
        case 'variable':
          return variables[part.name] ?? part.name;
        case 'named':
          return this.local('int', part.name, sum(part.value));
        case 'times':
          return `${operand(sum(part.a))} * ${operand(sum(part.b))}`;
        case 'below':
          return dialect.select(`${operand(sum(part.a))} < ${operand(sum(part.b))}`, sum(part.yes), sum(part.no));
        default: {
          // A compiler cannot know that these are never negative, so it would not find the shift or mask itself.
          const a = operand(sum(part.a));
          const bits = Math.log2(part.by);
          if (!Number.isInteger(bits)) return `${a} ${part.op === 'div' ? '/' : '%'} ${part.by}`;
          return part.op === 'div' ? `${a} >> ${dialect.shiftCount(bits)}` : `${a} & ${part.by - 1}`;
        }
      }
    };
    return sum(expression);
  }
}
