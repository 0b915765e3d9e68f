// Implements the `packing` setting. Some boards report a standard fourcc but store the samples differently, so this
// module derives a variant of the format in which only the packing is replaced.

import { mustBe } from '../errors.js';
import { defineFormat, type Format } from './format.js';
import { Int } from './int.js';
import { BE16, OVERRIDES } from './packings.js';

export type PackingOverride = keyof typeof OVERRIDES;

/** Returns the reason why `override` cannot be applied to a format, or `undefined` if it can. */
export function packingOverrideProblem({ info, model, row }: Format, override: PackingOverride): string | undefined {
  const [, , , , packing] = row;
  const hasOneSamplePerWord = (packing.wordBytes === 2 || packing === BE16) && info.depth === packing.bits;
  if (!hasOneSamplePerWord) return 'it does not have one sample in each 16-bit word';
  if (override === 'msb14' && info.depth > 14) return `it has ${info.depth} bits`;
  if (override === 'bitstream' && model !== 'luma' && model !== 'bayer') {
    return 'only grey and Bayer formats can be read as a bit stream';
  }
  return undefined;
}

function deriveFormat(format: Format, override: PackingOverride): Format {
  const problem = packingOverrideProblem(format, override);
  if (problem) throw mustBe('bad-option', 'packing', `left out for ${format.info.name}, since ${problem}`, override);
  const [name, fourcc, subsampling, layout, packing, ...rest] = format.row;
  // A big-endian format already fills its 16-bit word, so aligning the sample to the top changes nothing.
  if (packing === BE16 && override === 'msb') return format;
  const shift = packing.locate(Int.of(0), Int.of(0))[0]?.shift.constant ?? 0;
  const newPacking = OVERRIDES[override](packing.bits, shift);
  const { info, row } = format;
  const derived = defineFormat(info.family, [name, fourcc, subsampling, layout, newPacking, ...rest]);
  return { ...derived, info, row, override };
}

const derivedFormats = new Map<string, Format>();

/**
 * Returns `format` with the `packing` setting applied. The same arguments always return the same object.
 *
 * @throws {FrameError} if the override cannot be applied to the format.
 */
export function withPackingOverride(format: Format, override: PackingOverride | undefined): Format {
  if (!override) return format;
  const key = `${format.info.name} ${override}`;
  const derived = derivedFormats.get(key) ?? deriveFormat(format, override);
  derivedFormats.set(key, derived);
  return derived;
}
