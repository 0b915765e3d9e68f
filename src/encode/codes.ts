import { codeRange, nominalRange, YCBCR_MATRICES } from '../color/codes.js';
import { invert, type Vec3 } from '../color/matrix.js';
import { BT2020_CONSTANT_LUMINANCE } from '../color/standards.js';
import { linearTo709, TO_LINEAR } from '../color/transfer.js';
import type { Component } from '../formats/format.js';
import type { Plan } from '../renderer/plan/plan.js';

/** One channel of a pixel, from R'G'B' in 0..1. */
type Signal = (r: number, g: number, b: number) => number;

/** Fills `codes` with one component's unrounded code at every pixel. */
export type CodeSource = (rgba: ArrayLike<number>, codes: Float32Array) => void;

/** In turns. */
const hue: Signal = (r, g, b) => {
  const max = Math.max(r, g, b);
  const spread = max - Math.min(r, g, b);
  if (spread === 0) return 0;
  const sixths = max === r ? (g - b) / spread : max === g ? 2 + (b - r) / spread : 4 + (r - g) / spread;
  return sixths < 0 ? sixths / 6 + 1 : sixths / 6;
};

const saturation: Signal = (r, g, b) => (r + g + b === 0 ? 0 : 1 - Math.min(r, g, b) / Math.max(r, g, b));

const { KR, KG, KB, NB, PB, NR, PR } = BT2020_CONSTANT_LUMINANCE;
const light = TO_LINEAR[709];
const luminance: Signal = (r, g, b) => linearTo709(KR * light(r) + KG * light(g) + KB * light(b));
const difference = (value: number, least: number, most: number) => value / (2 * (value <= 0 ? -least : most));

const HSV: readonly [Signal, Signal, Signal] = [hue, saturation, (r, g, b) => Math.max(r, g, b)];

const CONSTANT_LUMINANCE: readonly [Signal, Signal, Signal] = [
  luminance,
  (r, g, b) => difference(b - luminance(r, g, b), NB, PB),
  (r, g, b) => difference(r - luminance(r, g, b), NR, PR),
];

function weighted([r, g, b]: Vec3, zero: number, span: number): CodeSource {
  const scale = span / 255;
  return (rgba, codes) => {
    for (let i = 0, at = 0; i < codes.length; i++, at += 4) {
      codes[i] = zero + scale * (r * (rgba[at] ?? 0) + g * (rgba[at + 1] ?? 0) + b * (rgba[at + 2] ?? 0));
    }
  };
}

function computed(signal: Signal, zero: number, span: number): CodeSource {
  return (rgba, codes) => {
    for (let i = 0, at = 0; i < codes.length; i++, at += 4) {
      codes[i] = zero + span * signal((rgba[at] ?? 0) / 255, (rgba[at + 1] ?? 0) / 255, (rgba[at + 2] ?? 0) / 255);
    }
  };
}

/** Copies the RGBA channel that `channelAt` names for each pixel. */
function picked(channelAt: (x: number, y: number) => number, width: number, zero: number, span: number): CodeSource {
  const scale = span / 255;
  return (rgba, codes) => {
    for (let y = 0, i = 0; i < codes.length; y++) {
      const even = channelAt(0, y);
      const odd = channelAt(1, y);
      for (let x = 0; x < width; x++, i++) codes[i] = zero + scale * (rgba[4 * i + (x & 1 ? odd : even)] ?? 0);
    }
  };
}

export function codeSource({ format, settings }: Plan, component: Component, width: number): CodeSource {
  const { model, red } = format;
  const { channel, bits } = component;
  if (channel === 3) return picked(() => 3, width, 0, 2 ** bits - 1);

  if (model === 'hsv' && channel === 0) {
    // A hue that rounds up to a whole turn is 0.
    const turn = Number(settings.hsvEncoding);
    return computed((r, g, b) => Math.round(hue(r, g, b) * turn) % turn, 0, 1);
  }
  const { zero, span } =
    model === 'luma'
      ? nominalRange(format, settings.quantization)
      : codeRange(bits, settings.quantization, model === 'yuv' && channel > 0);
  if (model === 'hsv') return computed(HSV[channel], zero, span);
  if (model === 'rgb') return picked(() => channel, width, zero, span);
  // Red, green and blue photosites are 0, 1 and 2 steps from the red one.
  if (model === 'bayer') return picked((x, y) => ((x ^ red[0]) & 1) + ((y ^ red[1]) & 1), width, zero, span);
  if (settings.ycbcrEncoding === 'bt2020_const_lum') return computed(CONSTANT_LUMINANCE[channel], zero, span);
  return weighted(invert(YCBCR_MATRICES[model === 'luma' ? '601' : settings.ycbcrEncoding])[channel], zero, span);
}
