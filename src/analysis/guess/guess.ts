// Guesses the pixel format, size and stride of a dump (a file of raw frames with no header). The steps are:
//
// 1. Find the likely strides, from how similar bytes are at each distance (strides.ts).
// 2. For each format and stride, list the sizes that suit the file's length and its rows (layouts.ts, rows.ts).
// 3. Decode a sample of each such candidate. Score how well it would compress (smoothness.ts), how much it resembles
//    a real picture (plausibility.ts), and how common its format and size are (priors.ts).
// 4. Decide between twins by their colours (color-order.ts). Twins are two formats that differ only in the order of Cb
//    and Cr, or of red and blue, such as NV12 and NV21.
//
// Every score is a rough log-likelihood, so scores are added together and the highest total wins.

import { isIntegerAtLeast } from '../../errors.js';
import type { Format } from '../../formats/format.js';
import { packingOf } from '../../formats/layout.js';
import { findFormat, requireFormat, settingsImpliedByName } from '../../formats/lookup.js';
import { type PackingOverride, withPackingOverride } from '../../formats/packing-override.js';
import type { ByteSource } from '../../readers/byte-source.js';
import type { FrameFormat } from '../../types.js';
import { type Candidate, commonLayouts, findCandidates } from './candidates.js';
import { colorOrderScore } from './color-order.js';
import { type Dump, MAX_GUESS_BYTES, topScoring } from './dump.js';
import { type FormatReader, hasLinearRows } from './format-reader.js';
import { pairTwins, readersForAnyFormat, readersForFormat } from './formats-to-try.js';
import type { CandidateLayout, KnownLayout } from './layouts.js';
import { plausibilityScore } from './plausibility.js';
import { formatPrior } from './priors.js';
import { roughness } from './roughness.js';
import { sampleFrame } from './sampled-frame.js';
import { codingCost, countPaddingBits } from './smoothness.js';

export interface FormatGuess {
  /** The layout. It has `bytesPerLine` only if rows are padded, and `packing` and `offsets` only if it needs them. */
  format: FrameFormat;
  /** The number of complete frames in the file, which is at least 1. */
  frames: number;
  /**
   * This guess's share of the total likelihood of the listed guesses, from 0 to 1. It compares the guesses with each
   * other, and is not the probability that this one is right.
   */
  score: number;
  /** Whether the first frame looks like a picture, as opposed to noise or one flat colour. */
  isPicture: boolean;
}

interface ScoredCandidate {
  format: Format;
  /** A key that is equal for formats whose thumbnails would look the same. */
  appearanceKey?: string;
  layout: CandidateLayout;
  score: number;
}

const MAX_GUESSES = 8;

/** Noise has a roughness of about 1, and even small text stays below this. */
const MAX_PICTURE_ROUGHNESS = 0.85;
/** A smaller frame has so few samples that some size makes it smooth by chance. */
const MIN_PICTURE_SIDE = 16;

/** Each round of scoring keeps fewer candidates, and samples each of them at more points. */
const ROUNDS = [
  { candidates: 900, points: 24 },
  { candidates: 120, points: 128 },
  { candidates: 24, points: 768 },
];

/** The number of points at which the colours of twins are compared. */
const COLOR_ORDER_POINTS = 768;

const sameFormat = (a: ScoredCandidate, b: ScoredCandidate) => a.appearanceKey === b.appearanceKey;

/** Heights within 2% count as equal, because a few rows make no difference to a thumbnail. */
const sameSize = ({ layout: { frame: a } }: ScoredCandidate, { layout: { frame: b } }: ScoredCandidate) =>
  a.width === b.width && Math.abs(a.height - b.height) < 0.02 * a.height;

/**
 * Returns the best candidates while keeping the list varied. It has at most two sizes of one format and four formats of
 * one size, unless all the candidates share that format or size.
 */
function pickVaried<T extends ScoredCandidate>(candidates: T[]): T[] {
  const ranked = topScoring(candidates, candidates.length, ({ score }) => score);
  const picked: T[] = [];
  for (const next of ranked) {
    const hasRoom = (same: typeof sameSize, limit: number) =>
      picked.filter((other) => same(other, next)).length < limit || ranked.every((other) => same(other, next));
    const isNew = !picked.some((other) => sameFormat(other, next) && sameSize(other, next));
    if (isNew && hasRoom(sameFormat, 2) && hasRoom(sameSize, 4)) picked.push(next);
  }
  return picked.slice(0, MAX_GUESSES);
}

function rankByContent(dump: Dump, readers: FormatReader[], known: KnownLayout): ScoredCandidate[] {
  const { bytes } = dump;
  const paddingBits = countPaddingBits(bytes);
  // Twins differ only in colour, so the more common one represents both until the last step.
  const twins = pairTwins(readers);
  const prior = ({ reader, layout }: Candidate) => layout.score + formatPrior(reader.format);
  const withScore = (candidate: Candidate, points: number) => {
    const { reader, layout } = candidate;
    // The logarithm compares costs by their ratio. Test patterns, which compress well in any format, then give as much
    // evidence as photographs.
    const smoothness = -50 * Math.log(0.75 + codingCost(bytes, reader, layout, points, paddingBits));
    const plausibility = plausibilityScore(bytes, candidate, points, paddingBits, !!twins.get(reader));
    return { ...candidate, score: prior(candidate) + smoothness + plausibility };
  };

  let ranked = findCandidates(dump, [...twins.keys()], known).map((candidate) => ({
    ...candidate,
    score: prior(candidate),
  }));
  for (const { candidates, points } of ROUNDS) {
    ranked = topScoring(ranked, candidates, ({ score }) => score).map((candidate) => withScore(candidate, points));
  }
  const pairs = ranked.map(({ reader, layout, score }): ScoredCandidate[] => {
    // The likelier twin keeps the pair's score, and the other loses the difference between them.
    const entry = ({ format, appearanceKey }: FormatReader, advantage: number) => ({
      format,
      appearanceKey,
      layout,
      score: score + Math.min(0, advantage),
    });
    const twin = twins.get(reader);
    if (!twin) return [entry(reader, 0)];
    const sampled = sampleFrame(bytes, reader, layout, COLOR_ORDER_POINTS);
    const colorScore = colorOrderScore(sampled, reader.format, layout.frame);
    const advantage = colorScore + formatPrior(reader.format) - formatPrior(twin.format);
    return [entry(reader, advantage), entry(twin, -advantage)];
  });
  const list = pickVaried(pairs.flat());

  // Only someone who knows the scene can be certain of the colour order, so the first guess's twin is always listed.
  const missingTwin = pairs.find((pair) => pair.includes(list[0]!))?.find((candidate) => !list.includes(candidate));
  if (!missingTwin) return list;
  return topScoring([...list.slice(0, MAX_GUESSES - 1), missingTwin], MAX_GUESSES, ({ score }) => score);
}

function rank(dump: Dump, known: KnownLayout): ScoredCandidate[] {
  const { pixelFormat } = known;
  const packing = packingOf(known);
  if (pixelFormat === undefined) return rankByContent(dump, readersForAnyFormat(packing), known);
  if (!findFormat(pixelFormat)) return [];
  const format = withPackingOverride(requireFormat(pixelFormat), packing);
  if (hasLinearRows(format)) return rankByContent(dump, readersForFormat(format), known);
  // The guesser cannot decode tiled or line-interleaved formats, so it ranks their sizes by the file's length.
  return pickVaried(commonLayouts(dump, format, known).map((layout) => ({ format, layout, score: layout.score })));
}

/**
 * Returns the formats that a headerless dump may have, most likely first. Every guess agrees with the fields of
 * `known`, in which `skip` is the length of a header in bytes. The list is empty if no frame fits in the file.
 * At most the first 40 MiB are read.
 *
 * @example
 * const [first] = await guessFormats(source, { width: 1920, height: 1080 });
 * // { format: { pixelFormat: 'NV12', width: 1920, height: 1080 }, frames: 300, score: 0.8 }
 */
export async function guessFormats(
  source: ByteSource,
  known: KnownLayout & { skip?: number } = {},
): Promise<FormatGuess[]> {
  const { skip = 0 } = known;
  const size = source.size - skip;
  if (!isIntegerAtLeast(skip, 0) || !isIntegerAtLeast(size, 1)) return [];
  const head = await source.read(skip, Math.min(size, MAX_GUESS_BYTES));
  // Decompressed samples are cached by array object, and a source may reuse its array, so this makes a new object.
  const ranked = rank({ bytes: head.subarray(), size }, known);

  const nameImpliesSettings = Object.keys(settingsImpliedByName(known.pixelFormat)).length > 0;
  const likelihood = ({ score }: ScoredCandidate) => Math.exp(score - ranked[0]!.score);
  const total = ranked.reduce((sum, candidate) => sum + likelihood(candidate), 0);
  return ranked.map((candidate) => {
    const format = {
      ...candidate.layout.frame,
      // The caller's name for the format is kept if it implies settings that the format table's name would lose.
      pixelFormat: (nameImpliesSettings && known.pixelFormat) || candidate.format.info.name,
      ...(candidate.format.override && { packing: candidate.format.override as PackingOverride }),
    };
    return {
      format,
      frames: Math.floor(size / candidate.layout.frameBytes),
      score: likelihood(candidate) / total,
      isPicture:
        Math.min(format.width, format.height) >= MIN_PICTURE_SIDE && roughness(head, format) < MAX_PICTURE_ROUGHNESS,
    };
  });
}
