// Lists the candidates that the guesser scores. A candidate is a pixel format together with a size and a stride.

import type { Format } from '../../formats/format.js';
import { type Dump, memoize, topScoring } from './dump.js';
import type { FormatReader } from './format-reader.js';
import {
  type CandidateLayout,
  fileLengthScore,
  findLayouts,
  type KnownLayout,
  rowBytes,
  tryCandidateLayout,
} from './layouts.js';
import { COMMON_SIZES } from './priors.js';
import { analyzeRows } from './rows.js';
import { findStrideCandidates } from './strides.js';

/** The most strides that are tried. Each costs a pass over the rows, and a flat picture makes every one plausible. */
const MAX_STRIDES = 12;

export interface Candidate {
  reader: FormatReader;
  layout: CandidateLayout;
}

const knownStride = ({ bytesPerLine }: KnownLayout) =>
  typeof bytesPerLine === 'number' ? bytesPerLine : bytesPerLine?.[0];

/**
 * Returns the layouts of the common frame sizes that fit in the dump. A known width or height replaces the common one.
 * This function does not read the content, so it also works for tiled formats.
 */
export function commonLayouts(dump: Dump, format: Format, known: KnownLayout): CandidateLayout[] {
  return COMMON_SIZES.flatMap((size) => {
    const width = known.width ?? size.width;
    const height = known.height ?? size.height;
    const layout = tryCandidateLayout(format, width, height, knownStride(known) ?? rowBytes(format, width), known);
    if (!layout || layout.frameBytes > dump.size) return [];
    // A small frame is more likely to divide the file's length by chance.
    const frameCountPenalty = Math.log(dump.size / layout.frameBytes) / 2;
    return { ...layout, score: layout.score + fileLengthScore(dump, layout.frameBytes) - frameCountPenalty };
  });
}

/** Formats with the same key have planes of the same sizes, so their layouts need to be found only once. */
const geometryKey = ({ planes }: Format) =>
  planes.map(({ group, packing }) => {
    const bytes = group.columns * packing.words * packing.wordBytes;
    return [group.width, group.height, packing.samples, packing.allowsPartialRun, bytes];
  });

/** Returns the best few layouts of every format at every stride that is worth trying. */
export function findCandidates(dump: Dump, readers: FormatReader[], known: KnownLayout): Candidate[] {
  const groups = new Map<string, FormatReader[]>();
  for (const reader of readers) {
    const key = String(geometryKey(reader.format));
    groups.set(key, [...(groups.get(key) ?? []), reader]);
  }

  const declaredStride = knownStride(known);
  const { likely, isPlausible } = declaredStride
    ? { likely: [declaredStride], isPlausible: () => true }
    : findStrideCandidates(dump);
  const common = [...groups.values()]
    .flatMap(([reader]) => commonLayouts(dump, reader!.format, known))
    .filter(({ frameBytes, planes }) => dump.size % frameBytes === 0 && isPlausible(planes[0]!.bytesPerLine));
  const commonStrides = topScoring(common, common.length, ({ score }) => score).map(
    ({ planes }) => planes[0]!.bytesPerLine,
  );
  const strides = [...new Set([...likely, ...commonStrides])].slice(0, MAX_STRIDES);

  const rowsAt = memoize((stride: number) => analyzeRows(dump, stride));
  return [...groups.values()].flatMap((group) => {
    const { format } = group[0]!;
    const unpadded = known.width && !declaredStride ? [rowBytes(format, known.width)] : [];
    return [...new Set([...strides, ...unpadded])]
      .flatMap((stride) => findLayouts(dump, format, stride, rowsAt(stride), known))
      .flatMap((layout) => group.map((reader) => ({ reader, layout })));
  });
}
