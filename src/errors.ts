// `FrameError`, and the helpers that give validation messages a consistent form.

/**
 * The kind of problem that a `FrameError` reports. If a frame has several problems, the first in this list is reported.
 *
 * - `'unknown-format'`: `pixelFormat` is unknown, ambiguous or compressed, or the value is not a frame.
 * - `'bad-size'`: `width` or `height` is not a whole number of at least 1.
 * - `'too-large'`: `width` or `height` is over 16384, or the frame does not fit in the GPU's textures.
 * - `'bad-option'`: an option, or a field that has no code of its own, has an invalid value.
 * - `'bad-stride'`: `bytesPerLine` or `offsets` is invalid.
 * - `'bad-crop'`: `crop` is malformed, is empty or extends outside the frame.
 * - `'buffer-too-small'`: `data` is missing, is too short or has the wrong number of planes.
 */
export type FrameErrorCode =
  'unknown-format' | 'bad-size' | 'too-large' | 'bad-option' | 'bad-stride' | 'bad-crop' | 'buffer-too-small';

/**
 * The error that is thrown for an invalid frame or option. Its message names the field, the value that it had, and the
 * values that are allowed.
 */
export class FrameError extends Error {
  override readonly name = 'FrameError';
  /** The kind of problem, for programs that need to tell one from another. */
  readonly code: FrameErrorCode;

  constructor(code: FrameErrorCode, message: string) {
    super(message);
    this.code = code;
  }
}

/** Describes any value briefly, for use in a message. Long strings and lists are abbreviated. */
export function describeValue(value: unknown, depth = 0): string {
  if (typeof value === 'string') return `'${value.length > 40 ? `${value.slice(0, 40)}…` : value}'`;
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value === 'function') return 'a function';
  if (typeof value !== 'object' || value === null) return String(value);
  if (!Array.isArray(value)) return 'an object';
  if (depth > 0 || value.length > 8) return `a list of ${value.length}`;
  return `[${value.map((item) => describeValue(item, 1)).join(', ')}]`;
}

/** Creates the error for a value that breaks a rule. The message is "`name` must be `rule`; got `value`." */
export function mustBe(code: FrameErrorCode, name: string, rule: string, value: unknown): FrameError {
  return new FrameError(code, `${name} must be ${rule}; got ${describeValue(value)}.`);
}

/** Returns `value` if it is one of `choices`, or the first choice if `value` is null or undefined. Otherwise throws. */
export function oneOf<const T>(name: string, value: unknown, choices: readonly [T, ...T[]]): T {
  if (value === undefined || value === null) return choices[0];
  if (choices.includes(value as T)) return value as T;
  throw mustBe('bad-option', name, `one of ${choices.map((choice) => describeValue(choice)).join(', ')}`, value);
}

export function isIntegerAtLeast(value: unknown, minimum: number): value is number {
  return Number.isSafeInteger(value) && (value as number) >= minimum;
}
