// Holds the transfer functions to published values. The reference and the library state the same formulas, so comparing
// them with each other cannot catch a constant that is wrong in both.

import { describe, expect, test } from 'vitest';
import { TO_LINEAR } from '../../src/color/transfer';
import { convert } from '../../src/index';
import { fromLinear, toLinear } from '../reference/transfer';

/** The signal of 18% grey under the sRGB curve. */
const SRGB_MIDDLE_GREY = 0.4613561295;

// Each row is a signal and its linear light, where 1 is SDR white (100 cd/m²). The values are those that the Colour
// Science for Python project (colour-science.org) gives for each standard, unless a comment names another source.
const PUBLISHED = [
  ['709', 0.0675, 0.015],
  ['709', 0.4090077289, 0.18],
  ['srgb', SRGB_MIDDLE_GREY, 0.18],
  // IEC 61966-2-1: the point at which the straight part ends.
  ['srgb', 0.04045, 0.0031308],
  ['smpte240m', 0.08, 0.02],
  ['smpte240m', 0.4022857968, 0.18],
  // Digital cinema normalizes luminance by 52.37 cd/m².
  ['dci_p3', 0.11281861, 0.18 / 52.37],
  // Adobe RGB (1998) defines its exponent as the fraction 2 51/256.
  ['oprgb', 0.18 ** (1 / (2 + 51 / 256)), 0.18],
  ['smpte2084', 0.5080784215, 1],
  ['smpte2084', 0.6525785976, 4],
  // SMPTE ST 2084: the largest signal is 10,000 cd/m².
  ['smpte2084', 1, 100],
];

describe.each([
  ['the reference', toLinear],
  ['the library', TO_LINEAR],
])('%s', (_, curves) => {
  test.each(PUBLISHED)('decodes the %s signal %f to the light %f', (name, signal, light) => {
    expect(curves[name](signal) / light).toBeCloseTo(1, 5);
  });
});

test.each(PUBLISHED.filter(([name]) => name in fromLinear))(
  'the reference encodes to the %s signal %f from the light %f',
  (name, signal, light) => {
    expect(fromLinear[name](light)).toBeCloseTo(signal, 6);
  },
);

test.each(PUBLISHED.filter(([, , light]) => light === 0.18))(
  "18%% grey in %s is shown as sRGB's 18%% grey",
  (transferFunction, signal) => {
    const data = Uint16Array.of(Math.round(65535 * signal));
    const frame = { pixelFormat: 'Y16', width: 1, height: 1, quantization: 'full', transferFunction, data };
    const [shown] = convert(frame, { colorManagement: 'full', type: 'float32' }).data;
    expect(shown).toBeCloseTo(SRGB_MIDDLE_GREY, 4);
  },
);
