// Detects a Bayer pattern that is shifted by a row or a column, as it is when a sensor is flipped or cropped and the
// driver does not say so. The two green photosites of a cell have nearly equal values. If instead "red" and "blue" do,
// those are the greens.
//
// That leaves two possible patterns, which have red and blue exchanged. Only the scene's colours can tell them apart.

import type { Format } from '../../../formats/format.js';
import { findFormat } from '../../../formats/lookup.js';
import { colorOrderScore } from '../../guess/color-order.js';
import { createFormatReader, hasLinearRows } from '../../guess/format-reader.js';
import { tryLayout } from '../../guess/roughness.js';
import { mean, sampleFrame } from '../../guess/sampled-frame.js';
import type { Detector, ReadableFrame } from '../detector.js';
import { sampleBlocks } from '../samples.js';

/** The samples of each colour are averaged over blocks of this side, which removes most texture and noise. */
const BLOCK_SIDE = 8;
const MIN_BLOCKS = 48;
/** The declared greens must differ by this many times more than red and blue do, and by this share of their level. */
const MIN_RATIO = 2;
const MIN_CONTRAST = 0.02;
/**
 * The log-odds in favour of the pattern that an odd number of rows or columns at the edge would explain. This prior
 * outweighs the colour score.
 */
const CROP_ODDS = 8;

/**
 * Returns the mean difference between the two diagonals' samples: first where red and blue are declared, then green.
 */
function diagonalDifferences(job: ReadableFrame) {
  const [redX, redY] = job.plan.format.red;
  const blocks = sampleBlocks(job, BLOCK_SIDE, 24);
  const cells = [0, 1, 2].flatMap((y) => [0, 1, 2].map((x) => [2 * x, 2 * y] as const));
  // Each sample is compared with the four around it, so that a gradient cancels out.
  const differenceAt = (x0: number) =>
    mean(blocks, (at) =>
      Math.abs(
        mean(cells, ([left, top]) => {
          const x = left + x0;
          const y = top + redY;
          return at(x + 1, y + 1) - (at(x, y) + at(x + 2, y) + at(x, y + 2) + at(x + 2, y + 2)) / 4;
        }),
      ),
    );
  const levelAt = (x: number, y: number) => mean(blocks, (at) => at(x, y));
  const level = Math.min(levelAt(redX ^ 1, redY), levelAt(redX, redY ^ 1));
  // Fine green detail can make the true greens differ too, but then the declared red is darker than both.
  if (blocks.length < MIN_BLOCKS || levelAt(redX, redY) < 0.9 * level) return undefined;
  return { redBlue: differenceAt(redX), green: differenceAt(redX ^ 1), level };
}

/** Returns the name of the format that differs only in having its red photosite at (x, y). */
function nameWithRedAt({ info }: Format, x: number, y: number): string | undefined {
  const pattern = ['RGGB', 'GRBG', 'GBRG', 'BGGR'][2 * y + x]!;
  const name = info.name.replace(/RGGB|GRBG|GBRG|BGGR/, pattern).replace(/(?<=^Bayer)[RGB]{2}/, pattern.slice(0, 2));
  return name === info.name ? undefined : findFormat(name)?.name;
}

/** Returns the log-odds that the scene has natural colours in `pixelFormat`, and not with red and blue exchanged. */
function colorScore({ frame, plan, planes }: ReadableFrame, pixelFormat: string): number {
  const format = tryLayout({ ...frame, pixelFormat })?.format;
  if (!format || !hasLinearRows(format)) return 0;
  const bytes = planes[0]!;
  const layout = { frame, planes: [{ ...plan.layout[0]!, offset: 0 }], frameBytes: bytes.length, score: 0 };
  return colorOrderScore(sampleFrame(bytes, createFormatReader(format), layout, 768), format, frame);
}

export const detectBayerOrder: Detector = async ({ readFrame, earlier }) => {
  const job = await readFrame();
  if (job?.plan.format.model !== 'bayer' || earlier.some(({ code }) => code === 'mosaic')) return undefined;
  const measured = diagonalDifferences(job);
  if (!measured || measured.green <= Math.max(MIN_RATIO * measured.redBlue, MIN_CONTRAST * measured.level))
    return undefined;

  const { format, picture } = job.plan;
  const [redX, redY] = format.red;
  const columnShifted = nameWithRedAt(format, redX ^ 1, redY);
  const rowShifted = nameWithRedAt(format, redX, redY ^ 1);
  if (!columnShifted || !rowShifted) return undefined;
  const odds = colorScore(job, columnShifted) + CROP_ODDS * ((picture.x & 1) - (picture.y & 1));
  const [pixelFormat, other] = odds >= 0 ? [columnShifted, rowShifted] : [rowShifted, columnShifted];
  return {
    code: 'bayer-order',
    message:
      `The green photosites are not where ${format.info.name} has them, so the Bayer order looks like ${pixelFormat}. ` +
      `If red and blue are then exchanged, it is ${other}.`,
    fix: { pixelFormat },
    strength: 'strong',
  };
};
