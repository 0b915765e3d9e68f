import { nominalRange } from '../../color/codes.js';
import type { Job } from '../../renderer/plan/job.js';
import type { Gains } from '../../settings/sensor.js';
import { contains, type Point } from './samples.js';
import { statistics } from './statistics.js';

/** Pixels across and down: 16 photosites of each kind. */
const SIDE = 8;

/** Shares of the range. Sensors clip a little under their top code, and near black a ratio is mostly noise. */
const CLIPPED = 0.98;
const BLACK = 0.01;

/**
 * The gains that make a Bayer frame's pixels around `point` neutral, above the black level in force. The least is 1.
 *
 * @throws {Error} if they cannot tell the light's colour. The message says why.
 */
export function greyGains(job: Job, point: Point): Gains {
  const { format, settings } = job.plan;
  if (format.model !== 'bayer') throw new Error(`White balance is for Bayer frames, and this is ${format.info.name}.`);
  if (!contains(job.plan, point)) throw new Error('That is outside the picture.');
  const sites = statistics(job, { x: point.x - SIDE / 2, y: point.y - SIDE / 2, width: SIDE, height: SIDE });
  const patch = `The patch at ${point.x}, ${point.y}`;
  if (sites.some(({ count }) => count === 0)) throw new Error(`${patch} lacks a colour: the picture is too small.`);

  const { zero: black, span } = settings.levels;
  const whole = nominalRange(format, settings.quantization);
  // An automatic white is only the frame's bright end, and says nothing of where the sensor clips.
  const white = Math.min(whole.zero + whole.span, settings.auto.levels ? Number.POSITIVE_INFINITY : black + span);
  const clipped = sites.find(({ max }) => max - black >= CLIPPED * (white - black));
  if (clipped)
    throw new Error(
      `${patch} is clipped: ${clipped.name} reaches ${clipped.max}, and white is ${white}. Pick a darker grey.`,
    );

  const dark = sites.find(({ mean }) => mean - black < BLACK * span);
  if (dark) {
    const levels = `${dark.name} averages ${Math.round(dark.mean)}, and black is ${Math.round(black)}`;
    throw new Error(`${patch} is too dark: ${levels}. Pick a lighter grey.`);
  }
  const [red = 0, gr = 0, gb = 0, blue = 0] = sites.map(({ mean }) => mean - black);
  const green = (gr + gb) / 2;
  const most = Math.max(red, green, blue);
  return [most / red, most / green, most / blue];
}
