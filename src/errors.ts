/** What is wrong with a frame, in the order of checking. */
export type FrameErrorCode =
  'unknown-format' | 'bad-size' | 'too-large' | 'bad-option' | 'bad-stride' | 'bad-crop' | 'buffer-too-small';

/** A frame or an option that cannot be drawn. The message names the setting, what it got and what would be right. */
export class FrameError extends Error {
  override readonly name = 'FrameError';
  readonly code: FrameErrorCode;

  constructor(code: FrameErrorCode, message: string) {
    super(message);
    this.code = code;
  }
}

/** Any value as a short piece of a message. */
export function describeValue(value: unknown, depth = 0): string {
  if (typeof value === 'string') return `'${value.length > 40 ? `${value.slice(0, 40)}…` : value}'`;
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value === 'function') return 'a function';
  if (typeof value !== 'object' || value === null) return String(value);
  if (!Array.isArray(value)) return 'an object';
  if (depth > 0 || value.length > 8) return `a list of ${value.length}`;
  return `[${value.map((item) => describeValue(item, 1)).join(', ')}]`;
}

/** The error for a value that breaks a rule: "`name` must be `rule`; got `value`." */
export function mustBe(code: FrameErrorCode, name: string, rule: string, value: unknown): FrameError {
  return new FrameError(code, `${name} must be ${rule}; got ${describeValue(value)}.`);
}

/** `value` if it is one of `choices`, or the first choice if it is left out. */
export function oneOf<const T>(name: string, value: unknown, choices: readonly [T, ...T[]]): T {
  if (value === undefined || value === null) return choices[0];
  if (choices.includes(value as T)) return value as T;
  throw mustBe('bad-option', name, `one of ${choices.map((choice) => describeValue(choice)).join(', ')}`, value);
}

/** Whether `value` is a whole number of at least `least`. */
export function isIntegerAtLeast(value: unknown, least: number): value is number {
  return Number.isSafeInteger(value) && (value as number) >= least;
}
