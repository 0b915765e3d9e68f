import { isWhole } from '../../errors.js';
import type { Format } from '../../formats/format.js';
import { packingOf } from '../../formats/layout.js';
import { findFormat, impliedBy, requireFormat } from '../../formats/lookup.js';
import { withOverride } from '../../formats/override.js';
import type { FrameFormat } from '../../types.js';
import type { ByteSource } from '../bytes.js';
import { type Candidate, distinctReaders, findCandidates, readersWith, usualShapes } from './candidates.js';
import { best, type Dump, MAX_READ } from './dump.js';
import { looksScore } from './looks.js';
import { formatPrior } from './priors.js';
import { createReader, isLinear, type Reader } from './samples.js';
import type { Known, Shape } from './shapes.js';
import { codingCost, isWidened } from './smoothness.js';

export interface Guess {
  /** Has `bytesPerLine` only if rows are padded. */
  format: FrameFormat;
  /** Whole frames in the file; at least 1. */
  frames: number;
  /** From 0 to 1: its share of the list's weight. It compares guesses, and does not say that any is right. */
  score: number;
}

interface Ranked {
  format: Format;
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

const sameFormat = (a: Ranked, b: Ranked) => a.format === b.format;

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

function rankByContent(dump: Dump, readers: Reader[], known: Known): Ranked[] {
  const { bytes } = dump;
  const widened = isWidened(bytes);
  const prior = ({ reader, shape }: Candidate) => shape.score + formatPrior(reader.format);
  const judge = ({ reader, shape }: Candidate, spots: number) => {
    // By ratio, so that test patterns, which cost little in any format, weigh as photographs do.
    const smoothness = -50 * Math.log(0.75 + codingCost(bytes, reader, shape, spots, widened));
    const score = prior({ reader, shape }) + smoothness + looksScore(bytes, reader, shape, spots);
    return { reader, shape, format: reader.format, score };
  };

  let ranked = findCandidates(dump, readers, known).map((one) => ({
    ...one,
    format: one.reader.format,
    score: prior(one),
  }));
  for (const { candidates, spots } of ROUNDS) {
    ranked = best(ranked, candidates, ({ score }) => score).map((one) => judge(one, spots));
  }
  const list = varied(ranked);

  // Only someone who knows the scene can be sure of red and blue, so the first guess always has its twin.
  const [first] = list;
  const twin = readers.find((reader) => reader !== first?.reader && reader.signature === first?.reader.twin);
  if (!first || !twin || list.some(({ reader, shape }) => reader === twin && shape === first.shape)) return list;
  const last = judge({ reader: twin, shape: first.shape }, ROUNDS.at(-1)!.spots);
  return best([...list.slice(0, MAX_GUESSES - 1), last], MAX_GUESSES, ({ score }) => score);
}

function rank(dump: Dump, known: Known): Ranked[] {
  const { pixelFormat } = known;
  const packing = packingOf(known);
  if (pixelFormat === undefined) return rankByContent(dump, packing ? readersWith(packing) : distinctReaders(), known);
  if (!findFormat(pixelFormat)) return [];
  const format = withOverride(requireFormat(pixelFormat), packing);
  if (isLinear(format)) return rankByContent(dump, [createReader(format)], known);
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
export async function guessFormats(source: ByteSource, known: Known & { skip?: number } = {}): Promise<Guess[]> {
  const { skip = 0 } = known;
  const size = source.size - skip;
  if (!isWhole(skip, 0) || !isWhole(size, 1)) return [];
  const ranked = rank({ bytes: await source.read(skip, Math.min(size, MAX_READ)), size }, known);

  const saysMore = Object.keys(impliedBy(known.pixelFormat)).length > 0;
  const weight = ({ score }: Ranked) => Math.exp(score - ranked[0]!.score);
  const total = ranked.reduce((sum, one) => sum + weight(one), 0);
  return ranked.map((one) => ({
    // A name that says more than the table's is kept.
    format: { ...one.shape.frame, pixelFormat: (saysMore && known.pixelFormat) || one.format.info.name },
    frames: Math.floor(size / one.shape.length),
    score: weight(one) / total,
  }));
}
