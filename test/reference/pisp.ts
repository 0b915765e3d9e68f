// The Raspberry Pi 5's compressed raw, mode 1, from the kernel's description of how it is coded.

const { floor, max, min } = Math;
const FULL_SCALE = 65536;
const OFFSET = 2048;

/** A word's fields, of these widths, from its lowest bit up. */
function fieldsOf(word, widths) {
  let rest = word;
  return widths.map((bits) => {
    const field = rest % 2 ** bits;
    rest = floor(rest / 2 ** bits);
    return field;
  });
}

/** The four levels of a word in which the inner two are coded together, and each outer one against its neighbour. */
function deltaLevels(word, mode) {
  const [, nine, seven, first, last] = fieldsOf(word, [2, 9, 7, 7, 7]);
  const rise = seven - 64;
  const bright = mode === 2 && nine >= 384;
  const inner = bright ? [nine, 384 + seven] : rise < 0 ? [nine - rise, nine] : [nine, nine + rise];
  const outer = (field, neighbour) => field + (mode === 2 && neighbour >= 448 ? 384 : max(0, neighbour - 64));
  return [outer(first, inner[0]), ...inner, outer(last, inner[1])];
}

/** The four levels of a word that holds two pairs (a, b), each as 2816 (a div 16) + 16 b + a mod 16. */
const escapeLevels = (word) =>
  fieldsOf(word, [2, 15, 15])
    .slice(1)
    .flatMap((pair) => [16 * floor(pair / 2816) + (pair % 16), floor((pair % 2816) / 16)]);

/** For each mode: the steps in full scale, and the level from which they are twice as large. */
const scales = [[4096, 320], [1024], [512], [256, 94]];

/** The four 16-bit codes of a word. */
export function pispCodes(word) {
  const mode = word % 4;
  const [steps, knee = Number.POSITIVE_INFINITY] = scales[mode];
  const levels = mode === 3 ? escapeLevels(word) : deltaLevels(word, mode);
  return levels.map((level) => min(OFFSET + ((level + max(0, level - knee)) * FULL_SCALE) / steps, FULL_SCALE - 1));
}
