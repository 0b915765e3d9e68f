import { isIntegerAtLeast } from '../../errors.js';
import type { Format } from '../../formats/format.js';
import { packingOf } from '../../formats/layout.js';
import { findFormat, requireFormat, settingsImpliedByName } from '../../formats/lookup.js';
import { type PackingOverride, withPackingOverride } from '../../formats/override.js';
import type { ByteSource } from '../../readers/byte-source.js';
import type { FrameFormat } from '../../types.js';
import { type Candidate, findCandidates, usualShapes } from './candidates.js';
import { orderScore } from './color-order.js';
import { best, type Dump, MAX_GUESS_BYTES } from './dump.js';
import { hasRows, type Reader } from './format-reader.js';
import { allReaders, pairTwins, readersOf } from './formats-to-try.js';
import type { KnownLayout, Shape } from './layouts.js';
import { looksScore } from './plausibility.js';
import { formatPrior } from './priors.js';
import { createProbe } from './sampled-frame.js';
import { codingCost, idleBits } from './smoothness.js';

export interface Guess {
  /** Has `bytesPerLine` only if rows are padded, and `packing` and `offsets` only if it needs them. */
  format: FrameFormat;
  /** Whole frames in the file; at least 1. */
  frames: number;
  /** From 0 to 1: its share of the list's weight. It compares guesses, and does not say that any is right. */
  score: number;
}

interface Ranked {
  format: Format;
  /** Equal for formats that a thumbnail could not tell apart. */
  likeness?: string;
  shape: Shape;
  score: number;
}

const MAX_GUESSES = 8;

/** Each round looks harder at fewer candidates. */
const ROUNDS = [
  { candidates: 900, spots: 24 },
  { candidates: 120, spots: 128 },
  { candidates: 24, spots: 768 },
];

/** The places at which twins' colours are compared. */
const COLOUR_SPOTS = 768;

const sameFormat = (a: Ranked, b: Ranked) => a.likeness === b.likeness;

/** As a thumbnail shows it, where a few rows make no difference. */
const sameSize = ({ shape: { frame: a } }: Ranked, { shape: { frame: b } }: Ranked) =>
  a.width === b.width && Math.abs(a.height - b.height) < 0.02 * a.height;

/** The best few, without a third size of one format or a fifth format of one size while there is other choice. */
function varied<T extends Ranked>(candidates: T[]): T[] {
  const ranked = best(candidates, candidates.length, ({ score }) => score);
  const kept: T[] = [];
  for (const next of ranked) {
    const hasRoom = (same: typeof sameSize, limit: number) =>
      kept.filter((one) => same(one, next)).length < limit || ranked.every((one) => same(one, next));
    const isNew = !kept.some((one) => sameFormat(one, next) && sameSize(one, next));
    if (isNew && hasRoom(sameFormat, 2) && hasRoom(sameSize, 4)) kept.push(next);
  }
  return kept.slice(0, MAX_GUESSES);
}

function rankByContent(dump: Dump, readers: Reader[], known: KnownLayout): Ranked[] {
  const { bytes } = dump;
  const idle = idleBits(bytes);
  // Twins differ only in colour, so one stands for both until the end.
  const twins = pairTwins(readers);
  const prior = ({ reader, shape }: Candidate) => shape.score + formatPrior(reader.format);
  const judge = (one: Candidate, spots: number) => {
    // By ratio, so that test patterns, which cost little in any format, weigh as photographs do.
    const smoothness = -50 * Math.log(0.75 + codingCost(bytes, one.reader, one.shape, spots, idle));
    return { ...one, score: prior(one) + smoothness + looksScore(bytes, one, spots, idle, !!twins.get(one.reader)) };
  };

  let ranked = findCandidates(dump, [...twins.keys()], known).map((one) => ({ ...one, score: prior(one) }));
  for (const { candidates, spots } of ROUNDS) {
    ranked = best(ranked, candidates, ({ score }) => score).map((one) => judge(one, spots));
  }
  const pairs = ranked.map(({ reader, shape, score }): Ranked[] => {
    const entry = ({ format, likeness }: Reader, lead: number) => ({
      format,
      likeness,
      shape,
      score: score + Math.min(0, lead),
    });
    const twin = twins.get(reader);
    if (!twin) return [entry(reader, 0)];
    const colours = orderScore(createProbe(bytes, reader, shape, COLOUR_SPOTS), reader.format, shape.frame);
    const lead = colours + formatPrior(reader.format) - formatPrior(twin.format);
    return [entry(reader, lead), entry(twin, -lead)];
  });
  const list = varied(pairs.flat());

  // Only someone who knows the scene can be sure of red and blue, so the first guess always has its twin.
  const missing = pairs.find((pair) => pair.includes(list[0]!))?.find((one) => !list.includes(one));
  return missing ? best([...list.slice(0, MAX_GUESSES - 1), missing], MAX_GUESSES, ({ score }) => score) : list;
}

function rank(dump: Dump, known: KnownLayout): Ranked[] {
  const { pixelFormat } = known;
  const packing = packingOf(known);
  if (pixelFormat === undefined) return rankByContent(dump, allReaders(packing), known);
  if (!findFormat(pixelFormat)) return [];
  const format = withPackingOverride(requireFormat(pixelFormat), packing);
  if (hasRows(format)) return rankByContent(dump, readersOf(format), known);
  return varied(usualShapes(dump, format, known).map((shape) => ({ format, shape, score: shape.score })));
}

/**
 * What a headerless dump may hold, best first. Every guess agrees with `known`, where `skip` is the length of a header.
 * The list is empty if not one frame fits. At most the first 40 MiB are read.
 *
 * @example
 * const [first] = await guessFormats(source, { width: 1920, height: 1080 });
 * // { format: { pixelFormat: 'NV12', width: 1920, height: 1080 }, frames: 300, score: 0.8 }
 */
export async function guessFormats(source: ByteSource, known: KnownLayout & { skip?: number } = {}): Promise<Guess[]> {
  const { skip = 0 } = known;
  const size = source.size - skip;
  if (!isIntegerAtLeast(skip, 0) || !isIntegerAtLeast(size, 1)) return [];
  const head = await source.read(skip, Math.min(size, MAX_GUESS_BYTES));
  // A view of its own, since what is decompressed is kept by view, and a source may reuse its buffer.
  const ranked = rank({ bytes: head.subarray(), size }, known);

  const saysMore = Object.keys(settingsImpliedByName(known.pixelFormat)).length > 0;
  const weight = ({ score }: Ranked) => Math.exp(score - ranked[0]!.score);
  const total = ranked.reduce((sum, one) => sum + weight(one), 0);
  return ranked.map((one) => ({
    format: {
      ...one.shape.frame,
      // A name that says more than the table's is kept.
      pixelFormat: (saysMore && known.pixelFormat) || one.format.info.name,
      ...(one.format.override && { packing: one.format.override as PackingOverride }),
    },
    frames: Math.floor(size / one.shape.length),
    score: weight(one) / total,
  }));
}
