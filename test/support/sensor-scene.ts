// Frames as a sensor gives them, of scenes whose light is known.

import { fromLinear } from '../reference/transfer';

/** Seeded numbers from 0 to 1. */
export function random(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1);
  return () => {
    state = (Math.imul(state, 1664525) + 1013904223) | 0;
    return (state >>> 8) / 2 ** 24;
  };
}

/** 16-bit words from `codeAt(x, y)`, with about `noise` codes of it. */
export function wordFrame(pixelFormat, width, height, codeAt, { noise = 0, seed = 1, top = 65535 } = {}) {
  const next = random(seed);
  const words = new Uint16Array(width * height).map((_, i) => {
    const code = codeAt(i % width, Math.floor(i / width)) + 2 * noise * (next() + next() + next() - 1.5);
    return Math.min(Math.max(Math.round(code), 0), top);
  });
  return { pixelFormat, width, height, data: new Uint8Array(words.buffer) };
}

/** SRGGB12 with a black level of 256, that needs these `gains`. `lightAt(u, v)` gives red, green and blue, where 1 clips green. */
export function sensorFrame(lightAt, { gains = [1.8, 1, 1.6], width = 320, height = 240, ...rest } = {}) {
  const codeAt = (x, y) => {
    const channel = (x % 2) + (y % 2);
    return 256 + (3839 * lightAt(x / width, y / height)[channel]) / gains[channel];
  };
  return wordFrame('SRGGB12', width, height, codeAt, { top: 4095, ...rest });
}

const PATCHES = [
  [0.5, 0.05, 0.03],
  [0.06, 0.3, 0.06],
  [0.03, 0.06, 0.4],
  [0.6, 0.5, 0.05],
];

/** A ramp of greys from black to `white` above, and patches of colour below. */
export const chart =
  (white = 1) =>
  (u, v) =>
    (v < 0.5 ? Array(3).fill(Math.min(Math.max(1.25 * u - 0.125, 0), 1)) : PATCHES[Math.floor(4 * u)]).map(
      (light) => white * light,
    );

export const srgbCode = (light) => 255 * fromLinear.srgb(light);

export const pixelAt = ({ width, height, data }, u, v) => {
  const at = 4 * (Math.floor(v * height) * width + Math.floor(u * width));
  return [...data.subarray(at, at + 3)];
};
