// Computes white balance gains from a patch of a Bayer frame that the user picks as neutral grey.

import { nominalRange } from '../../color/codes.js';
import type { Gains } from '../../settings/sensor.js';
import type { InspectedJob } from './prepared-frame.js';
import { contains, type FramePoint } from './samples.js';
import { statistics } from './statistics.js';

/** The side of the patch in pixels, which gives 16 photosites of each colour. */
const PATCH_SIDE = 8;

/** A patch that reaches this share of the range is clipped. Sensors clip a little below their highest code value. */
const CLIPPED_LEVEL = 0.98;

/** A patch below this share of the range is too dark, because the ratios of its colours are mostly noise. */
const MIN_LEVEL = 0.01;

/**
 * Returns the gains that make the pixels around `point` neutral, after the current black level is subtracted. The
 * smallest gain is 1.
 *
 * @throws {Error} if the patch cannot show the colour of the light. The message gives the reason.
 */
export function grayPatchGains(job: InspectedJob, point: FramePoint): Gains {
  const { format, settings } = job.plan;
  if (format.model !== 'bayer')
    throw new Error(`White balance is only for Bayer frames, and this is ${format.info.name}.`);
  if (!contains(job.plan, point)) throw new Error('That point is outside the picture.');
  const sites = statistics(job, {
    x: point.x - PATCH_SIDE / 2,
    y: point.y - PATCH_SIDE / 2,
    width: PATCH_SIDE,
    height: PATCH_SIDE,
  });
  const patch = `The patch at ${point.x}, ${point.y}`;
  if (sites.some(({ missing }) => missing)) throw new Error(`${patch} is past the end of the file.`);
  if (sites.some(({ count }) => count === 0))
    throw new Error(`${patch} lacks a colour of the Bayer pattern, because the picture is too small.`);

  const { zero: black, span } = settings.levels;
  const nominal = nominalRange(format, settings.quantization);
  // An automatic white level marks only the frame's brightest part, not the level at which the sensor clips.
  const white = Math.min(nominal.zero + nominal.span, settings.auto.levels ? Number.POSITIVE_INFINITY : black + span);
  const clipped = sites.find(({ max }) => max - black >= CLIPPED_LEVEL * (white - black));
  if (clipped)
    throw new Error(
      `${patch} is clipped: ${clipped.name} reaches ${clipped.max}, and white is ${white}. Pick a darker grey.`,
    );

  const dark = sites.find(({ mean }) => mean - black < MIN_LEVEL * span);
  if (dark) {
    const levels = `${dark.name} averages ${Math.round(dark.mean)}, and black is ${Math.round(black)}`;
    throw new Error(`${patch} is too dark: ${levels}. Pick a lighter grey.`);
  }
  const [red = 0, gr = 0, gb = 0, blue = 0] = sites.map(({ mean }) => mean - black);
  const green = (gr + gb) / 2;
  const brightest = Math.max(red, green, blue);
  return [brightest / red, brightest / green, brightest / blue];
}
