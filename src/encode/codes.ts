// The colour stage of the encoder, which converts RGBA to the code values of one component of a format.

import { codeRange, nominalRange, YCBCR_MATRICES } from '../color/codes.js';
import { invert, type Vec3 } from '../color/matrix.js';
import { BT2020_CONSTANT_LUMINANCE } from '../color/standards.js';
import { linearTo709, TO_LINEAR } from '../color/transfer.js';
import type { Component } from '../formats/format.js';
import type { Plan } from '../renderer/plan/plan.js';

/** Computes one component of a pixel from R′G′B′ values in 0..1. */
type Signal = (r: number, g: number, b: number) => number;

/** Fills `codes` with one component's unrounded code value at every pixel. `rgba` is on a scale of 0 to 255. */
export type CodeSource = (rgba: ArrayLike<number>, codes: Float32Array) => void;

/** The hue as a fraction of the full circle, from 0 to 1. */
const hue: Signal = (r, g, b) => {
  const max = Math.max(r, g, b);
  const chroma = max - Math.min(r, g, b);
  if (chroma === 0) return 0;
  const sixths = max === r ? (g - b) / chroma : max === g ? 2 + (b - r) / chroma : 4 + (r - g) / chroma;
  return sixths < 0 ? sixths / 6 + 1 : sixths / 6;
};

const saturation: Signal = (r, g, b) => (r + g + b === 0 ? 0 : 1 - Math.min(r, g, b) / Math.max(r, g, b));

const { KR, KG, KB, NB, PB, NR, PR } = BT2020_CONSTANT_LUMINANCE;
const toLinear = TO_LINEAR[709];
const luminance: Signal = (r, g, b) => linearTo709(KR * toLinear(r) + KG * toLinear(g) + KB * toLinear(b));
const scaleColorDifference = (value: number, negativeLimit: number, positiveLimit: number) =>
  value / (2 * (value <= 0 ? -negativeLimit : positiveLimit));

const HSV: readonly [Signal, Signal, Signal] = [hue, saturation, (r, g, b) => Math.max(r, g, b)];

const CONSTANT_LUMINANCE: readonly [Signal, Signal, Signal] = [
  luminance,
  (r, g, b) => scaleColorDifference(b - luminance(r, g, b), NB, PB),
  (r, g, b) => scaleColorDifference(r - luminance(r, g, b), NR, PR),
];

function weightedSumSource([r, g, b]: Vec3, zero: number, span: number): CodeSource {
  const scale = span / 255;
  return (rgba, codes) => {
    for (let i = 0, offset = 0; i < codes.length; i++, offset += 4) {
      codes[i] = zero + scale * (r * (rgba[offset] ?? 0) + g * (rgba[offset + 1] ?? 0) + b * (rgba[offset + 2] ?? 0));
    }
  };
}

function signalSource(signal: Signal, zero: number, span: number): CodeSource {
  return (rgba, codes) => {
    for (let i = 0, offset = 0; i < codes.length; i++, offset += 4) {
      codes[i] =
        zero + span * signal((rgba[offset] ?? 0) / 255, (rgba[offset + 1] ?? 0) / 255, (rgba[offset + 2] ?? 0) / 255);
    }
  };
}

/** Copies the RGBA channel that `channelAt` names for each pixel. */
function channelSource(
  channelAt: (x: number, y: number) => number,
  width: number,
  zero: number,
  span: number,
): CodeSource {
  const scale = span / 255;
  return (rgba, codes) => {
    for (let y = 0, i = 0; i < codes.length; y++) {
      const even = channelAt(0, y);
      const odd = channelAt(1, y);
      for (let x = 0; x < width; x++, i++) codes[i] = zero + scale * (rgba[4 * i + (x & 1 ? odd : even)] ?? 0);
    }
  };
}

export function createCodeSource({ format, settings }: Plan, component: Component, width: number): CodeSource {
  const { model, red } = format;
  const { channel, bits } = component;
  if (channel === 3) return channelSource(() => 3, width, 0, 2 ** bits - 1);

  if (model === 'hsv' && channel === 0) {
    // A hue that rounds up to the full circle wraps to 0.
    const hueRange = Number(settings.hsvEncoding);
    return signalSource((r, g, b) => Math.round(hue(r, g, b) * hueRange) % hueRange, 0, 1);
  }
  const { zero, span } =
    model === 'luma'
      ? nominalRange(format, settings.quantization)
      : codeRange(bits, settings.quantization, model === 'yuv' && channel > 0);
  if (model === 'hsv') return signalSource(HSV[channel], zero, span);
  if (model === 'rgb') return channelSource(() => channel, width, zero, span);
  // The number of axes on which a photosite is offset from the red one is its channel: 0 red, 1 green, 2 blue.
  if (model === 'bayer') return channelSource((x, y) => ((x ^ red[0]) & 1) + ((y ^ red[1]) & 1), width, zero, span);
  if (settings.ycbcrEncoding === 'bt2020_const_lum') return signalSource(CONSTANT_LUMINANCE[channel], zero, span);
  return weightedSumSource(
    invert(YCBCR_MATRICES[model === 'luma' ? '601' : settings.ycbcrEncoding])[channel],
    zero,
    span,
  );
}
