// What a frame straight from a sensor needs before it can be seen.

import { type CodeRange, nominalRange } from '../../color/codes.js';
import type { Cells } from '../../color/exposure.js';
import { sampleCells } from '../../renderer/plan/auto-adjust.js';
import { prepareJob } from '../../renderer/plan/job.js';
import type { Frame } from '../../types.js';
import type { DeclaredSettings, Finding } from './finding.js';

/** Green photosites catch the most light. Few scenes are this much greener than the mean of their red and blue. */
const GREEN_CAST = 1.25;

/** Foliage is greener still. But it has something grey beside it, or needs more gain than any light and has no black level. */
const SENSOR_BLACK = 0.04;
const MOST_GAIN = 4;
const GREYS = 0.02;

/** Between black and white, a picture with a curve has its median near a half, and linear light near a fifth. */
const LINEAR_MEDIAN = 0.15;

/** Shares of the range. A curve makes a small black level plain to see, and leaves less to lift. */
const NARROW = { grey: 0.25, depth: 0.6 };
const DARK = { curved: 0.4, linear: 0.7, black: 1 / 100 };

const rounded = (value: number) => Number(value.toFixed(Math.abs(value) < 12 ? 2 : 0));

/** The share of the cells that are grey as they are. Black and clipped ones would be so under any light. */
function greyShare(cells: Cells, { zero, span }: CodeRange): number {
  let greys = 0;
  for (let i = 0; i < cells.length; i += 4) {
    const cell = cells.subarray(i, i + 4).map((code) => (code - zero) / span);
    const least = Math.min(...cell);
    const most = Math.max(...cell);
    if (least > 0.1 && most < 0.9 && least > 0.87 * most) greys++;
  }
  return (4 * greys) / cells.length;
}

/** With `fixed`, the mends are numbers and not `'auto'`, for a frame of which only the crop is to be judged. */
export function findExposure(frame: Frame & DeclaredSettings, fixed: boolean): Finding[] {
  const own = prepareJob(frame, frame).plan;
  const { model, components, info } = own.format;
  if (components.length > 1) return [];
  const { plan, planes } = prepareJob(frame, { ...frame, levels: 'auto', whiteBalance: 'auto' });
  const { levels, whiteBalance, quantization } = plan.settings;
  const whole = nominalRange(plan.format, quantization);
  const black = rounded(levels.zero);
  const white = rounded(levels.zero + levels.span);
  const codes = `${black} to ${white}, in a range up to ${whole.zero + whole.span}`;
  const stretched: DeclaredSettings = { levels: fixed && white > black ? { black, white } : 'auto' };
  const [red, green, blue] = whiteBalance;
  const findings: Finding[] = [];

  if (model !== 'bayer') {
    const isDepth = info.family === 'depth';
    if (frame.levels || levels.span > whole.span * NARROW[isDepth ? 'depth' : 'grey']) return [];
    const message = `The ${isDepth ? 'distances' : 'codes'} run only from ${codes}, which is too narrow to see.`;
    return [{ code: 'narrow', message, fix: stretched, sure: info.depth > 8 }];
  }

  const cells = sampleCells(plan, planes);
  const blackShare = (levels.zero - whole.zero) / whole.span;
  const isFoliage = greyShare(cells, levels) > GREYS || (Math.max(red, blue) > MOST_GAIN && blackShare < SENSOR_BLACK);
  const isGreen = Math.sqrt(red * blue) > GREEN_CAST * green && !isFoliage;
  const greens = cells.filter((_, i) => i % 4 === 1).sort();
  const isDim = (greens[greens.length >> 1]! - levels.zero) * green < LINEAR_MEDIAN * levels.span;
  const isSaidLinear = plan.settings.transferFunction === 'none';
  const isLinear = isSaidLinear || isGreen || (isDim && levels.span < whole.span);
  if (isLinear && !isSaidLinear) {
    findings.push({
      code: 'linear',
      message: "The codes look like a sensor's linear light, which is too dark in the shadows without a curve.",
      fix: { transferFunction: 'none' },
      sure: isGreen,
      conflictingSettings: ['colorspace', 'colorManagement'],
    });
  }
  const hasPedestal = isLinear && blackShare > DARK.black;
  const isDark = levels.span < whole.span * DARK[isLinear ? 'linear' : 'curved'];
  if (!frame.levels && (isDark || hasPedestal)) {
    const message = `Black and white are at ${codes.replace(' to ', ' and ')}, so the picture is ${isDark ? 'dark' : 'hazy'}.`;
    findings.push({ code: 'dark', message, fix: stretched, sure: isGreen || isSaidLinear });
  }
  if (!frame.whiteBalance && (isGreen || (isLinear && Math.max(...whiteBalance) > GREEN_CAST))) {
    const gains = [rounded(red), rounded(green), rounded(blue)] as const;
    findings.push({
      code: 'unbalanced',
      message: `The frame has no white balance: red, green and blue need gains of about ${gains.join(', ')}.`,
      fix: { whiteBalance: fixed ? gains : 'auto' },
      sure: isGreen,
    });
  }
  return findings;
}
