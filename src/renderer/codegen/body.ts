import type { Atom, Int } from '../../formats/int.js';
import { type Dialect, operand, type ShaderType } from './dialect.js';

/**
 * Collects the statements of a shader function that is being generated. An expression that is requested twice is
 * computed only once.
 */
export class FunctionBody {
  readonly lines: string[] = [];
  private readonly namesByValue = new Map<string, string>();
  private readonly nameCounts = new Map<string, number>();

  constructor(readonly dialect: Dialect) {}

  /**
   * Returns the name of a local that holds `value`. A new local is named `hint`, with a number if that name is taken.
   */
  local(type: ShaderType, hint: string, value: string): string {
    const existing = this.namesByValue.get(value);
    if (existing) return existing;
    const count = (this.nameCounts.get(hint) ?? 0) + 1;
    const name = count > 1 ? `${hint}${count}` : hint;
    this.nameCounts.set(hint, count);
    this.namesByValue.set(value, name);
    this.lines.push(this.dialect.local(type, name, value));
    return name;
  }

  /** Prints an integer expression. `variables` gives the shader code that replaces each of its variables. */
  print(expression: Int, variables: Readonly<Record<string, string>>): string {
    const { dialect } = this;
    const printSum = ({ terms, constant }: Int): string => {
      const [firstTerm] = terms;
      if (firstTerm?.[0] === 1 && terms.length === 1 && constant === 0) return printAtom(firstTerm[1]);
      const parts = terms.map(([factor, part]) => {
        const text = part.op === 'times' ? printAtom(part) : operand(printAtom(part));
        return { negative: factor < 0, text: Math.abs(factor) === 1 ? text : `${Math.abs(factor)} * ${text}` };
      });
      if (constant !== 0 || !firstTerm) parts.push({ negative: constant < 0, text: String(Math.abs(constant)) });
      parts.sort((a, b) => Number(a.negative) - Number(b.negative));
      const signed = parts.map(({ negative, text }, i) => {
        if (negative) return ` - ${text}`;
        return i > 0 ? ` + ${text}` : text;
      });
      return signed.join('');
    };
    const printAtom = (part: Atom): string => {
      switch (part.op) {
        case 'variable':
          return variables[part.name] ?? part.name;
        case 'named':
          return this.local('int', part.name, printSum(part.value));
        case 'times':
          return `${operand(printSum(part.a))} * ${operand(printSum(part.b))}`;
        case 'below':
          return dialect.select(
            `${operand(printSum(part.a))} < ${operand(printSum(part.b))}`,
            printSum(part.yes),
            printSum(part.no),
          );
        default: {
          // The shader compiler cannot know that the dividend is never negative, so it would not turn a division or a
          // remainder by a power of two into a shift or a mask by itself.
          const a = operand(printSum(part.a));
          const bits = Math.log2(part.by);
          if (!Number.isInteger(bits)) return `${a} ${part.op === 'div' ? '/' : '%'} ${part.by}`;
          return part.op === 'div' ? `${a} >> ${dialect.shiftCount(bits)}` : `${a} & ${part.by - 1}`;
        }
      }
    };
    return printSum(expression);
  }
}
