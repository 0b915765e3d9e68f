// Detects a frame that has no picture, only noise near black, as with the lens cap on. Automatic levels would stretch
// that noise from black to white, and automatic gains would colour it.

import { nominalRange } from '../../../color/codes.js';
import { quantile } from '../../guess/sampled-frame.js';
import type { Detector } from '../detector.js';
import { isFeatureless, sampleBlocks } from '../samples.js';

/** All but the hot pixels stay below this share of the range. It leaves room for a black level and for noise. */
const MAX_LEVEL = 0.15;

export const detectDarkFrame: Detector = async ({ readFrame }) => {
  const job = await readFrame();
  if (!job || job.plan.format.info.family === 'depth') return undefined;
  const { format, settings } = job.plan;
  const channels = format.model === 'rgb' ? [0, 1, 2] : [format.model === 'hsv' ? 2 : 0];
  const codesOf = (channel: number) =>
    sampleBlocks(job, 2, 40, channel).flatMap((at) => [at(0, 0), at(1, 0), at(0, 1), at(1, 1)]);
  const isDark = (channel: number) => {
    const { zero, span } = nominalRange(format, settings.quantization);
    const scale = 2 ** (format.info.depth - format.components[channel]!.bits);
    return scale * quantile(codesOf(channel), 0.998) < zero + MAX_LEVEL * span && isFeatureless(job, channel);
  };
  if (!channels.every(isDark)) return undefined;
  return {
    code: 'dark-frame',
    message:
      `The frame is dark: it has no picture, only samples near ${quantile(codesOf(channels[0]!), 0.5)}. ` +
      'Check the lens cap, the exposure and the input signal.',
    fix: {},
    strength: 'strong',
  };
};
