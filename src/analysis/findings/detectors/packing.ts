// Detects samples that are packed differently from what their format specifies: in the top bits of their words,
// byte-swapped, or as a bit stream. The strongest sign is a set bit above the declared bit depth. If the bits do not
// decide, each other packing and each related format is tried, and a clearly smoother picture wins.

import { sampleAddress } from '../../../formats/address.js';
import type { Format } from '../../../formats/format.js';
import { checkFormatAndSize } from '../../../formats/layout.js';
import { requireFormat } from '../../../formats/lookup.js';
import { type PackingOverride, packingOverrideProblem } from '../../../formats/packing-override.js';
import { FORMAT_TABLE } from '../../../formats/table.js';
import { sum } from '../../../util/bytes.js';
import { scatter, topScoring } from '../../guess/dump.js';
import { roughness, tryLayout } from '../../guess/roughness.js';
import { type DeclaredDump, isClearlyBetter, MAX_ROUGHNESS_RATIO, SUSPECT_ROUGHNESS } from '../declared-dump.js';
import type { Detector, Diagnosis, ReadableFrame } from '../detector.js';
import { findOtherStride } from './stride.js';

const PACKING_MESSAGES: Record<PackingOverride, (depth: number) => string> = {
  msb: (depth) =>
    `The samples are in the top ${depth} bits of each 16-bit word, as on a Jetson, not in the bottom bits.`,
  msb14: () => 'The top bit of each sample is bit 13 of its 16-bit word, as on a Jetson TX2 or an i.MX8.',
  'big-endian': () => 'The two bytes of each sample are swapped: the words are big-endian.',
  bitstream: (depth) =>
    `The ${depth}-bit samples are packed as a bit stream, as on a Rockchip board, not one to each 16-bit word.`,
};

/**
 * Returns a sample of the first plane's 16-bit words, as pairs in one flat array. The words of a pair are two columns
 * apart, so they have the same colour in a Bayer mosaic.
 */
function sampleWords({ bytes, declared }: DeclaredDump): number[] {
  const plane = tryLayout(declared)?.layout[0];
  if (!plane || plane.rowBytes < 6) return [];
  const rows = Math.min(plane.rows, Math.floor((bytes.length - plane.offset) / plane.bytesPerLine));
  // The rows at the top and bottom may be embedded data, whose words follow no packing.
  const margin = rows >> 4;
  return Array.from({ length: rows > 0 ? 4000 : 0 }, (_, i) => {
    const column = scatter(i >> 1, (plane.rowBytes >> 1) - 2, Math.SQRT2) + 2 * (i & 1);
    const position = plane.offset + (margin + scatter(i >> 1, rows - 2 * margin)) * plane.bytesPerLine + 2 * column;
    return bytes[position]! | (bytes[position + 1]! << 8);
  });
}

const swapBytes = (word: number) => (word >> 8) | ((word & 255) << 8);
const nearlyAll = (words: number[], predicate: (word: number) => boolean) =>
  words.filter(predicate).length > 0.99 * words.length;
const fitsInBits = (words: number[], bits: number) => nearlyAll(words, (word) => word >> bits === 0);

/** Returns the packing that explains every set bit, if any does, for words that overflow the bit depth `depth`. */
function packingByBits(words: number[], depth: number): PackingOverride | undefined {
  // In an MSB-aligned word, the bits below the sample are clear or repeat the sample's top bits.
  const isAlignedTo = (top: number) => {
    const low = (word: number) => word & (2 ** (top - depth) - 1);
    const hasValidLowBits =
      nearlyAll(words, (word) => low(word) === 0) || nearlyAll(words, (word) => low(word) === word >> depth);
    return top > depth && fitsInBits(words, top) && hasValidLowBits;
  };
  const isSwapped = fitsInBits(words.map(swapBytes), depth);
  // If every low byte is clear, the words are either MSB-aligned 8-bit values, or byte-swapped values of a frame that
  // is too dark to need more than 8 bits. The brightest word decides.
  if (isAlignedTo(16) && !(isSwapped && Math.max(...words) < 0xa000)) return 'msb';
  if (isSwapped) return 'big-endian';
  return isAlignedTo(14) ? 'msb14' : undefined;
}

/**
 * Detects byte-swapped words in a format that has no unused bits to check. In such words, the low byte is the one that
 * changes slowly between neighbours.
 */
function isLowByteSmooth(words: number[]): boolean {
  const change = (values: number[]) => sum(values.map((value, i) => Math.sqrt(Math.abs(value - values[i ^ 1]!))));
  return (
    !nearlyAll(words, (word) => ((word ^ words[0]!) & 255) === 0) && change(words.map(swapBytes)) < change(words) / 2
  );
}

/**
 * Returns the other formats that the same sensor could produce, with the closest bit depth first. The IPU3 formats are
 * excluded, because their long groups of samples are too similar to a bit stream.
 */
function relatedFormats({ info, red, components }: Format): Format[] {
  const isRelated = (other: Format) =>
    other.info !== info && other.info.v4l2 && other.info.family === info.family && String(other.red) === String(red);
  const isPlain = ({ planes: [plane] }: Format) => plane && !plane.tiling && plane.packing.samples <= 8;
  const linear = FORMAT_TABLE.filter((other) => components.length === 1 && isRelated(other) && isPlain(other));
  return topScoring(linear, linear.length, (other) => -Math.abs(other.info.depth - info.depth));
}

function findPacking(dump: DeclaredDump): Diagnosis | undefined {
  const { bytes, declared } = dump;
  const { override } = checkFormatAndSize(declared);
  const tableFormat = requireFormat(declared.pixelFormat);
  const { name, depth } = tableFormat.info;
  const roughnessOf = ({ fix }: Diagnosis) => roughness(bytes, { ...declared, ...fix });
  const declaredRoughness = roughness(bytes, declared, 0);
  const packingFinding = (packing: PackingOverride): Diagnosis => {
    return { code: 'packing', message: PACKING_MESSAGES[packing](depth), fix: { packing }, strength: 'conclusive' };
  };
  const isAlternative = (packing: PackingOverride) =>
    packing !== override && !packingOverrideProblem(tableFormat, packing);

  const words = packingOverrideProblem(tableFormat, 'msb') || override === 'bitstream' ? [] : sampleWords(dump);
  // DEPTH16 stores a confidence value above its sample, so set bits there are no overflow.
  const hasRoomAbove =
    depth < 16 &&
    tableFormat.info.family !== 'depth' &&
    sampleAddress(tableFormat.components[0])[0]?.shift.constant === 0;
  const overflows = words.length > 0 && hasRoomAbove && !fitsInBits(words, depth);
  const packingFromBits = overflows ? packingByBits(words, depth) : undefined;
  if (packingFromBits) return packingFromBits === override ? undefined : packingFinding(packingFromBits);
  if (
    !hasRoomAbove &&
    isAlternative('big-endian') &&
    isLowByteSmooth(words) &&
    roughnessOf(packingFinding('big-endian')) < declaredRoughness
  )
    return packingFinding('big-endian');

  // Any other packing would set some of the bits above the samples, so clear ones confirm the declared format.
  if (words.length > 0 && hasRoomAbove && !overflows && !override) return undefined;

  // Dropping low bits makes any picture smoother, so alternatives are tried only if the declared packing is already in
  // doubt, because the picture is rough or its words overflow.
  if (declaredRoughness < SUSPECT_ROUGHNESS && !(overflows && !override)) return undefined;
  const maxWord = Math.max(0, ...words);
  const alignments: PackingOverride[] = [];
  if (overflows && maxWord >= 2 ** 12) alignments.push(maxWord >= 2 ** 14 ? 'msb' : 'msb14');
  const formatFindings = relatedFormats(tableFormat)
    .filter((other) => !declared.packing || !packingOverrideProblem(other, declared.packing))
    .map(({ info }): Diagnosis => {
      const message = `The data gives a valid picture when it is read as ${info.name}, but not as ${name}.`;
      return { code: 'format', message, fix: { pixelFormat: info.name }, strength: 'strong' };
    });
  const alternatives = [
    ...[...alignments, 'bitstream' as const].filter(isAlternative).map(packingFinding),
    ...formatFindings,
  ];
  // Among alternatives that are about equally smooth, prefer another packing, and then the closest bit depth.
  const penalty = (finding: Diagnosis) =>
    finding.code === 'packing' ? 1 : 1.15 + 0.02 * formatFindings.indexOf(finding);
  const [found] = topScoring(alternatives, 1, (finding) => -roughnessOf(finding) * penalty(finding));
  if (!found || !(roughnessOf(found) < MAX_ROUGHNESS_RATIO * Math.min(declaredRoughness, 1.1))) return undefined;
  if (overflows) return found;
  const isClear = isClearlyBetter(dump, { ...declared, ...found.fix });
  return { ...found, strength: isClear ? 'strong' : 'weak' };
}

/** Returns a frame's first plane as a dump, for a frame whose format and plane layout are known to be right. */
function firstPlaneOf({ frame, plan, planes }: ReadableFrame): DeclaredDump {
  const declared = { ...frame, bytesPerLine: plan.layout[0]?.bytesPerLine, offsets: undefined };
  return { bytes: planes[0]!, size: planes[0]!.length, declared };
}

export const detectPacking: Detector = async ({ dump, readFrame }) => {
  // The packing can be checked only along the true rows.
  const bytesPerLine = dump && (findOtherStride(dump)?.stride ?? dump.declared.bytesPerLine);
  if (dump) return findPacking({ ...dump, declared: { ...dump.declared, bytesPerLine } });
  const frame = await readFrame();
  const found = frame && findPacking(firstPlaneOf(frame));
  return found?.fix.packing ? found : undefined;
};
