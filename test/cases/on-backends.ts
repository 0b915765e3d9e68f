// Turns groups of cases into tests of every back end.

import { describe, test } from 'vitest';
import { depthOf } from '../reference/layouts';
import { noiseFrame } from '../reference/noise';
import { referencePicture } from '../reference/picture';
import { backends, coarseSampler } from '../support/browser';
import { expectPixels, expectShown, tolerance } from './compare';

/** Checks the canvas and `readPixels`. `float32` is read where it promises more than bytes, or with `bothTypes`. */
export function testOnBackends(browser, title, groups, { bothTypes = false } = {}) {
  describe(title, () => {
    for (const { name, cases } of groups) {
      for (const backend of backends) {
        test(`${name} on ${backend}`, async () => {
          for (const [spec, options] of cases) {
            const frame = noiseFrame(spec);
            const expected = referencePicture(frame, options);
            const floats = bothTypes || depthOf(spec.pixelFormat) > 8;
            for (const type of floats ? ['uint8', 'float32'] : ['uint8']) {
              const label = JSON.stringify([spec, { ...options, type }]);
              const allowed = tolerance(spec, { ...options, type }, coarseSampler && backend !== 'cpu');
              const pixels = await browser.render(backend, frame, { ...options, type, shown: type === 'uint8' });
              expectPixels(pixels, expected, type, allowed, label);
              if (type === 'uint8') expectShown(pixels.shown, expected, allowed, label);
            }
          }
        });
      }
    }
  });
}
