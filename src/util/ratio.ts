// Turns a frame rate or pixel aspect into the ratio of integers that file headers store.

const MAX_INT32 = 2 ** 31 - 1;

/**
 * Returns `value` as a ratio, such as [30000, 1001]. It expands the continued fraction until the relative error is at
 * most 1e-12, or until the next terms would not fit in signed 32-bit integers. Returns `undefined` if none fit.
 */
export function toRatio(value: number): [numerator: number, denominator: number] | undefined {
  let numerator = 1;
  let denominator = 0;
  let previousNumerator = 0;
  let previousDenominator = 1;
  for (
    let remainder = value;
    Math.abs(numerator / denominator - value) > value * 1e-12;
    remainder = 1 / (remainder % 1)
  ) {
    const term = Math.floor(remainder);
    const nextNumerator = term * numerator + previousNumerator;
    const nextDenominator = term * denominator + previousDenominator;
    if (!(Math.max(nextNumerator, nextDenominator) <= MAX_INT32)) break;
    previousNumerator = numerator;
    previousDenominator = denominator;
    numerator = nextNumerator;
    denominator = nextDenominator;
  }
  return numerator === 0 || denominator === 0 ? undefined : [numerator, denominator];
}
