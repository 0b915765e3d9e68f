/** What is wrong with a frame, in the order of checking. */
export type FrameErrorCode =
  'unknown-format' | 'bad-size' | 'too-large' | 'bad-option' | 'bad-stride' | 'bad-crop' | 'buffer-too-small';

/** A frame or an option that cannot be drawn. The message names the field, what it got and what would be right. */
export class FrameError extends Error {
  override readonly name = 'FrameError';
  readonly code: FrameErrorCode;

  constructor(code: FrameErrorCode, message: string) {
    super(message);
    this.code = code;
  }
}

/** Any value as a short piece of a message. */
export function show(value: unknown, depth = 0): string {
  if (typeof value === 'string') return `'${value.length > 40 ? `${value.slice(0, 40)}…` : value}'`;
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value === 'function') return 'a function';
  if (typeof value !== 'object' || value === null) return String(value);
  if (!Array.isArray(value)) return 'an object';
  if (depth > 0 || value.length > 8) return `a list of ${value.length}`;
  return `[${value.map((item) => show(item, 1)).join(', ')}]`;
}

/** The error for a field that breaks a rule: "`field` must be `rule`; got `value`." */
export function mustBe(code: FrameErrorCode, field: string, rule: string, value: unknown): FrameError {
  return new FrameError(code, `${field} must be ${rule}; got ${show(value)}.`);
}

/** `value` if it is one of `choices`, or the first choice if it is left out. */
export function oneOf<const T>(field: string, value: unknown, choices: readonly [T, ...T[]]): T {
  if (value === undefined || value === null) return choices[0];
  if (choices.includes(value as T)) return value as T;
  throw mustBe('bad-option', field, `one of ${choices.map((choice) => show(choice)).join(', ')}`, value);
}

/** A V4L2 enum given by name or number, or `undefined` for its default. `names` maps each name to its number. */
export function v4l2Enum<Name extends string>(
  field: string,
  value: unknown,
  names: Readonly<Record<Name, number>>,
): Name | undefined {
  if (value === undefined || value === null || value === 0 || value === 'default') return undefined;
  const entries = Object.entries(names) as [Name, number][];
  const found = entries.find(([name, number]) => value === name || value === number);
  if (found) return found[0];
  const choices = entries.map(([name, number]) => `'${name}' (${number})`);
  throw mustBe('bad-option', field, `one of 'default' (0), ${choices.join(', ')}`, value);
}

/** Whether `value` is a whole number of at least `least`. */
export function isWhole(value: unknown, least: number): value is number {
  return Number.isSafeInteger(value) && (value as number) >= least;
}
