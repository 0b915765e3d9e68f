// The `packing` setting: a row of the table with another packing.

import { mustBe } from '../errors.js';
import { defineFormat, type Format } from './format.js';
import { Int } from './int.js';
import { BE16, OVERRIDES } from './packings.js';

export type PackingOverride = keyof typeof OVERRIDES;

/** Why a format cannot take an override, if it cannot. */
export function packingOverrideProblem(
  { info, model, row: [, , , , packing] }: Format,
  override: PackingOverride,
): string | undefined {
  const isWordEach = (packing.wordBytes === 2 || packing === BE16) && info.depth === packing.bits;
  if (!isWordEach) return 'it does not have one sample in each 16-bit word';
  if (override === 'msb14' && info.depth > 14) return `it has ${info.depth} bits`;
  if (override === 'bitstream' && model !== 'luma' && model !== 'bayer')
    return 'only grey and Bayer come as a bit stream';
  return undefined;
}

function redefine(format: Format, override: PackingOverride): Format {
  const refusal = packingOverrideProblem(format, override);
  if (refusal) throw mustBe('bad-option', 'packing', `left out for ${format.info.name}, since ${refusal}`, override);
  const [name, fourcc, subsampling, layout, packing, ...rest] = format.row;
  // The top bits of a big-endian word are where they were.
  if (packing === BE16 && override === 'msb') return format;
  const shift = packing.locate(Int.of(0), Int.of(0))[0]?.shift.constant ?? 0;
  const changed = OVERRIDES[override](packing.bits, shift);
  const { info, row } = format;
  return { ...defineFormat(info.family, [name, fourcc, subsampling, layout, changed, ...rest]), info, row, override };
}

const known = new Map<string, Format>();

/** @throws {FrameError} if the format cannot take it. */
export function withPackingOverride(format: Format, override: PackingOverride | undefined): Format {
  if (!override) return format;
  const key = `${format.info.name} ${override}`;
  const changed = known.get(key) ?? redefine(format, override);
  known.set(key, changed);
  return changed;
}
