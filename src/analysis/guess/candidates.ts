import type { Format } from '../../formats/format.js';
import { best, type Dump, memoize } from './dump.js';
import type { Reader } from './format-reader.js';
import { findShapes, type KnownLayout, lengthScore, place, rowBytes, type Shape } from './layouts.js';
import { COMMON_SIZES } from './priors.js';
import { studyRows } from './rows.js';
import { findStrides } from './strides.js';

/** Each stride costs a pass over the rows, and a flat picture allows them all. */
const MAX_STRIDES = 12;

export interface Candidate {
  reader: Reader;
  shape: Shape;
}

const knownStride = ({ bytesPerLine }: KnownLayout) =>
  typeof bytesPerLine === 'number' ? bytesPerLine : bytesPerLine?.[0];

/** The usual sizes, as far as they are not known, that fit in the dump. This needs no content, so it serves tiles too. */
export function usualShapes(dump: Dump, format: Format, known: KnownLayout): Shape[] {
  return COMMON_SIZES.flatMap((size) => {
    const width = known.width ?? size.width;
    const height = known.height ?? size.height;
    const shape = place(format, width, height, knownStride(known) ?? rowBytes(format, width), known);
    if (!shape || shape.length > dump.size) return [];
    // Small frames divide any length by chance.
    return { ...shape, score: shape.score + lengthScore(dump, shape.length) - Math.log(dump.size / shape.length) / 2 };
  });
}

/** Formats with the same key have the same shapes. */
const shapeKey = ({ planes }: Format) =>
  planes.map(({ group, packing }) => {
    const bytes = group.columns * packing.words * packing.wordBytes;
    return [group.width, group.height, packing.samples, packing.endsEarly, bytes];
  });

/** Every format at every stride worth trying, in its best few shapes. */
export function findCandidates(dump: Dump, formats: Reader[], known: KnownLayout): Candidate[] {
  const groups = new Map<string, Reader[]>();
  for (const reader of formats) {
    const key = String(shapeKey(reader.format));
    groups.set(key, [...(groups.get(key) ?? []), reader]);
  }

  const given = knownStride(known);
  const { likely, allows } = given ? { likely: [given], allows: () => true } : findStrides(dump);
  const usual = [...groups.values()]
    .flatMap(([reader]) => usualShapes(dump, reader!.format, known))
    .filter(({ length, planes }) => dump.size % length === 0 && allows(planes[0]!.bytesPerLine));
  const hinted = best(usual, usual.length, ({ score }) => score).map(({ planes }) => planes[0]!.bytesPerLine);
  const strides = [...new Set([...likely, ...hinted])].slice(0, MAX_STRIDES);

  const rowsAt = memoize((stride: number) => studyRows(dump, stride));
  return [...groups.values()].flatMap((group) => {
    const { format } = group[0]!;
    const unpadded = known.width && !given ? [rowBytes(format, known.width)] : [];
    return [...new Set([...strides, ...unpadded])]
      .flatMap((stride) => findShapes(dump, format, stride, rowsAt(stride), known))
      .flatMap((shape) => group.map((reader) => ({ reader, shape })));
  });
}
