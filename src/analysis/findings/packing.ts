// How the samples really lie in a row.

import { sampleAddress } from '../../formats/address.js';
import type { Format } from '../../formats/format.js';
import { checkFormatAndSize } from '../../formats/layout.js';
import { requireFormat } from '../../formats/lookup.js';
import { type PackingOverride, packingOverrideProblem } from '../../formats/override.js';
import { FORMAT_TABLE } from '../../formats/table.js';
import { sum } from '../../util/bytes.js';
import { best, scatter } from '../guess/dump.js';
import { BETTER, placed, roughness, SUSPECT, type Subject } from './declared-dump.js';
import type { Finding } from './finding.js';

const HOW: Record<PackingOverride, (depth: number) => string> = {
  msb: (depth) => `The samples are in the top ${depth} bits of each word, as on a Jetson, and not in the bottom ones.`,
  msb14: () => 'The top bit of each sample is bit 13 of its word, as on a Jetson TX2 or an i.MX8.',
  'big-endian': () => 'The two bytes of each sample are swapped: the words are big-endian.',
  bitstream: (depth) => `The ${depth}-bit samples lie end to end, as on a Rockchip board, and not one in each word.`,
};

/** Words of the first plane's picture, each followed by the next but one. */
function sampleWords({ bytes, said: declared }: Subject): number[] {
  const plane = placed(declared)?.layout[0];
  if (!plane || plane.rowBytes < 6) return [];
  const rows = Math.min(plane.rows, Math.floor((bytes.length - plane.offset) / plane.bytesPerLine));
  return Array.from({ length: rows > 0 ? 4000 : 0 }, (_, i) => {
    const column = scatter(i >> 1, (plane.rowBytes >> 1) - 2, Math.SQRT2) + 2 * (i & 1);
    const at = plane.offset + scatter(i >> 1, rows) * plane.bytesPerLine + 2 * column;
    return bytes[at]! | (bytes[at + 1]! << 8);
  });
}

const swap = (word: number) => (word >> 8) | ((word & 255) << 8);
const nearlyAll = (words: number[], holds: (word: number) => boolean) =>
  words.filter(holds).length > 0.99 * words.length;
const isBelow = (words: number[], bit: number) => nearlyAll(words, (word) => word >> bit === 0);

/** For words with bits above their `depth`: the packing that explains every bit, if one does. */
function packingByBits(words: number[], depth: number): PackingOverride | undefined {
  // Below a sample, the bits are clear or repeat its top ones.
  const endsAt = (top: number) => {
    const low = (word: number) => word & (2 ** (top - depth) - 1);
    const isFilled =
      nearlyAll(words, (word) => low(word) === 0) || nearlyAll(words, (word) => low(word) === word >> depth);
    return top > depth && isBelow(words, top) && isFilled;
  };
  const isSwapped = isBelow(words.map(swap), depth);
  // With every low byte clear, it is either 8 bits at the top, or a swapped frame so dark that it needs no more.
  if (endsAt(16) && !(isSwapped && Math.max(...words) < 0xa000)) return 'msb';
  if (isSwapped) return 'big-endian';
  return endsAt(14) ? 'msb14' : undefined;
}

/** Where no spare bits tell: in a swapped word, the low byte is the one that changes slowly. */
function isLowByteSmooth(words: number[]): boolean {
  const change = (values: number[]) => sum(values.map((value, i) => Math.sqrt(Math.abs(value - values[i ^ 1]!))));
  return !nearlyAll(words, (word) => ((word ^ words[0]!) & 255) === 0) && change(words.map(swap)) < change(words) / 2;
}

/** The same sensor's other formats, the nearest in depth first. IPU3's long runs are so like a bit stream that they are left out. */
function siblingsOf({ info, red, components }: Format): Format[] {
  const isSibling = (other: Format) =>
    other.info !== info && other.info.v4l2 && other.info.family === info.family && String(other.red) === String(red);
  const isPlain = ({ planes: [plane] }: Format) => plane && !plane.tiling && plane.packing.samples <= 8;
  const linear = FORMAT_TABLE.filter((other) => components.length === 1 && isSibling(other) && isPlain(other));
  return best(linear, linear.length, (other) => -Math.abs(other.info.depth - info.depth));
}

export function findPacking(subject: Subject): Finding | undefined {
  const { bytes, said: declared } = subject;
  const { override } = checkFormatAndSize(declared);
  const row = requireFormat(declared.pixelFormat);
  const { name, depth } = row.info;
  const roughnessOf = ({ fix }: Finding) => roughness(bytes, { ...declared, ...fix });
  const stated = roughness(bytes, declared, 0);
  const repacked = (packing: PackingOverride): Finding => {
    return { code: 'packing', message: HOW[packing](depth), fix: { packing }, sure: true };
  };
  const takes = (packing: PackingOverride) => packing !== override && !packingOverrideProblem(row, packing);

  const words = packingOverrideProblem(row, 'msb') || override === 'bitstream' ? [] : sampleWords(subject);
  // DEPTH16 keeps its confidence above its sample.
  const hasRoomAbove =
    depth < 16 && row.info.family !== 'depth' && sampleAddress(row.components[0])[0]?.shift.constant === 0;
  const overflows = words.length > 0 && hasRoomAbove && !isBelow(words, depth);
  const byBits = overflows ? packingByBits(words, depth) : undefined;
  if (byBits) return byBits === override ? undefined : repacked(byBits);
  if (!hasRoomAbove && takes('big-endian') && isLowByteSmooth(words) && roughnessOf(repacked('big-endian')) < stated)
    return repacked('big-endian');

  // Dropping low bits makes any picture smoother, so there must be another reason to doubt the stated reading.
  if (stated < SUSPECT && !(overflows && !override)) return undefined;
  const top = Math.max(0, ...words);
  const shifts: PackingOverride[] = overflows && top >= 2 ** 12 ? [top >= 2 ** 14 ? 'msb' : 'msb14'] : [];
  const others = siblingsOf(row)
    .filter((other) => !declared.packing || !packingOverrideProblem(other, declared.packing))
    .map(({ info }): Finding => {
      const message = `The samples make a picture as ${info.name}, and not as ${name}.`;
      return { code: 'format', message, fix: { pixelFormat: info.name }, sure: false };
    });
  const readings = [...[...shifts, 'bitstream' as const].filter(takes).map(repacked), ...others];
  // Of readings that are about as smooth, the first is the likeliest.
  const handicap = (finding: Finding) => (finding.sure ? 1 : 1.15 + 0.02 * others.indexOf(finding));
  const [found] = best(readings, 1, (finding) => -roughnessOf(finding) * handicap(finding));
  return found && roughnessOf(found) < BETTER * Math.min(stated, 1.1) ? found : undefined;
}
