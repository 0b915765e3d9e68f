// Detects frames that come straight from a sensor, with no ISP processing: linear light, a black level or low exposure,
// and no white balance. The checks measure the automatic levels and gains, and report those that are far from neutral.
// The main sign of unprocessed Bayer data is a green cast.

import { type CodeRange, nominalRange } from '../../../color/codes.js';
import { type Cells, MIN_CLIP_LEVEL } from '../../../color/exposure.js';
import { sampleCells } from '../../../renderer/plan/auto-adjust.js';
import { prepareJob } from '../../../renderer/plan/job.js';
import { quantile } from '../../guess/sampled-frame.js';
import type { Detector, Diagnosis } from '../detector.js';
import type { DeclaredSettings } from '../finding.js';
import { isFeatureless } from '../samples.js';

/**
 * Green photosites catch the most light. Few real scenes have this much more green than the geometric mean of their red
 * and blue, so a higher ratio means that the frame has no white balance.
 */
const GREEN_CAST_RATIO = 1.25;

// A processed picture of foliage is very green too. It differs from sensor data in one of two ways: more than
// MIN_GRAY_SHARE of it is grey, or it needs a gain above MAX_ILLUMINANT_GAIN while its black level is below
// MIN_SENSOR_BLACK (a share of the range).
const MIN_SENSOR_BLACK = 0.04;
const MAX_ILLUMINANT_GAIN = 4;
const MIN_GRAY_SHARE = 0.02;

/**
 * Linear light has its median green below this share of the range, unless it is overexposed and clips. A brighter frame
 * with no clipping and no black level may be a finished picture, and at 8 bits is taken to be one.
 */
const MAX_SENSOR_MEDIAN = 0.4;

/**
 * On a scale from black to white, a gamma-encoded picture has its median near 0.5, and linear light has it near 0.2. A
 * median below this limit suggests linear light.
 */
const MAX_LINEAR_MEDIAN = 0.15;

/** A grey or depth frame is reported as narrow if it uses at most this share of its range. */
const NARROW_SPAN = { gray: 0.25, depth: 0.6 };

/** A Bayer frame is reported as dark if it uses less than this share of its range. */
const DARK_SPAN = { gamma: 0.4, linear: 0.7 };

/** A linear frame's black level is reported above this share of the range. Gamma makes even a small one visible. */
const VISIBLE_BLACK_LEVEL = 1 / 100;

const rounded = (value: number) => Number(value.toFixed(Math.abs(value) < 12 ? 2 : 0));

/**
 * Returns the share of the Bayer cells that are grey without white balance. Dark and clipped cells are not counted,
 * because they are grey under any light.
 */
function grayShare(cells: Cells, { zero, span }: CodeRange): number {
  let grayCells = 0;
  for (let i = 0; i < cells.length; i += 4) {
    const cell = cells.subarray(i, i + 4).map((code) => (code - zero) / span);
    const min = Math.min(...cell);
    const max = Math.max(...cell);
    if (min > 0.1 && max < 0.9 && min > 0.87 * max) grayCells++;
  }
  return (4 * grayCells) / cells.length;
}

/** Whether the darkest samples of all four sites agree on a black level above zero, as a sensor's do. */
function hasCommonPedestal(cells: Cells, { zero, span }: CodeRange): boolean {
  const floors = [0, 1, 2, 3].map(
    (site) => (quantile([...cells.filter((_, i) => i % 4 === site)], 0.005) - zero) / span,
  );
  return Math.min(...floors) > MIN_SENSOR_BLACK / 2 && Math.max(...floors) < Math.min(...floors) + MIN_SENSOR_BLACK;
}

export const detectExposure: Detector = async ({ readFrame, earlier }) => {
  const job = await readFrame();
  if (!job) return undefined;
  // The fixes for a frame that is cut short are numbers, because `'auto'` would later measure its missing part too.
  const { frame, isCutShort: useMeasuredValues } = job;
  const { model, components, info } = job.plan.format;
  if (components.length > 1) return [];
  const { plan, planes } = prepareJob(frame, { ...frame, levels: 'auto', whiteBalance: 'auto' });
  const { levels, whiteBalance, quantization } = plan.settings;
  const nominal = nominalRange(plan.format, quantization);
  const black = rounded(levels.zero);
  const white = rounded(levels.zero + levels.span);
  const maxCode = nominal.zero + nominal.span;
  const levelsFix: DeclaredSettings = { levels: useMeasuredValues && white > black ? { black, white } : 'auto' };
  const [red, green, blue] = whiteBalance;
  const findings: Diagnosis[] = [];

  if (model !== 'bayer') {
    const isDepth = info.family === 'depth';
    if (frame.levels || levels.span > nominal.span * NARROW_SPAN[isDepth ? 'depth' : 'gray'] || isFeatureless(job))
      return [];
    const message =
      `The ${isDepth ? 'depth' : 'sample'} values span only ${black} to ${white} of a possible ${maxCode}, ` +
      'so the picture has little contrast.';
    return [{ code: 'narrow', message, fix: levelsFix, strength: info.depth > 8 ? 'strong' : 'weak' }];
  }

  const cells = sampleCells(plan, planes);
  const shareOfRange = (code: number) => (code - nominal.zero) / nominal.span;
  const blackShare = shareOfRange(levels.zero);
  const greens = [...cells.filter((_, i) => i % 4 === 1).sort()];
  const medianGreen = greens[greens.length >> 1]!;
  const isWellExposed = shareOfRange(medianGreen) > MAX_SENSOR_MEDIAN && !hasCommonPedestal(cells, nominal);
  const isFoliage =
    grayShare(cells, levels) > MIN_GRAY_SHARE ||
    (Math.max(red, blue) > MAX_ILLUMINANT_GAIN && blackShare < MIN_SENSOR_BLACK) ||
    (isWellExposed && info.depth <= 8 && shareOfRange(quantile(greens, 0.97)) < MIN_CLIP_LEVEL);
  const hasGreenCast = Math.sqrt(red * blue) > GREEN_CAST_RATIO * green && !isFoliage;
  const strength = hasGreenCast && !isWellExposed ? 'strong' : 'weak';
  const isDim = (medianGreen - levels.zero) * green < MAX_LINEAR_MEDIAN * levels.span;
  const isDeclaredLinear = plan.settings.transferFunction === 'none';
  const isLinear = isDeclaredLinear || hasGreenCast || (isDim && levels.span < nominal.span);
  if (isLinear && !isDeclaredLinear) {
    findings.push({
      code: 'linear',
      message: 'The frame looks like linear sensor data, but is read as gamma-encoded, so its shadows are too dark.',
      fix: { transferFunction: 'none' },
      strength,
      conflictingSettings: ['colorspace', 'colorManagement'],
    });
  }
  const hasPedestal = isLinear && blackShare > VISIBLE_BLACK_LEVEL;
  const isDark = levels.span < nominal.span * DARK_SPAN[isLinear ? 'linear' : 'gamma'];
  if (!frame.levels && (isDark || hasPedestal)) {
    const message =
      `The black level is ${black} and the white level is ${Math.min(white, maxCode)} of a possible ${maxCode}, ` +
      `so ${isDark ? 'the picture is dark' : 'blacks are lifted'}.`;
    findings.push({ code: 'dark', message, fix: levelsFix, strength: isDeclaredLinear ? 'strong' : strength });
  }
  const isBayer = !earlier.some(({ code }) => code === 'mosaic');
  if (isBayer && !frame.whiteBalance && (hasGreenCast || (isLinear && Math.max(...whiteBalance) > GREEN_CAST_RATIO))) {
    const gains = [rounded(red), rounded(green), rounded(blue)] as const;
    findings.push({
      code: 'unbalanced',
      message: `The frame has no white balance: red, green and blue need gains of about ${gains.join(', ')}.`,
      fix: { whiteBalance: useMeasuredValues ? gains : 'auto' },
      strength,
    });
  }
  return findings;
};
