// Turns groups of cases into tests of every back end.

import { beforeAll, describe, test } from 'vitest';
import { coreLayouts, depthOf } from '../reference/layouts';
import { noiseFrame } from '../reference/noise';
import { referencePicture } from '../reference/picture';
import { backendsFor, coarseSampler, everyBackend, everyCase } from '../support/stacks';
import { expectPixels, expectShown, tolerance } from './compare';

/**
 * Checks the canvas, and `readPixels` in the type that promises most. A `thorough` group is checked in the other type too; by
 * default, only if it is a core format. `on` gives the back ends for a group's name. The CPU runs only the core formats
 * here, because `test/unit/convert.test.ts` holds it to every one of these cases.
 */
export function testOnBackends(browser, title, groups, { thorough = false, on = backendsFor } = {}) {
  async function check(backend, { frame, options, expected, spec }, type) {
    const label = JSON.stringify([spec, { ...options, type }]);
    const allowed = (type) => tolerance(spec, { ...options, type }, coarseSampler && backend !== 'cpu');
    const pixels = await browser.render(backend, frame, { ...options, type, shown: true });
    expectPixels(pixels, expected, type, allowed(type), label);
    expectShown(pixels.shown, expected, allowed('uint8'), label);
  }

  describe(title, () => {
    for (const { name, cases } of groups) {
      describe(name, () => {
        let prepared = [];
        beforeAll(() => {
          prepared = cases.map(([spec, options]) => {
            const frame = noiseFrame(spec);
            return { spec, options, frame, expected: referencePicture(frame, options) };
          });
          return () => {
            prepared = [];
          };
        });

        const some = on(name).filter(
          (backend) => backend !== 'cpu' || everyBackend || (everyCase && name in coreLayouts),
        );
        test.each(some)('on %s', async (backend) => {
          const [best, other] = depthOf(cases[0][0].pixelFormat) > 8 ? ['float32', 'uint8'] : ['uint8', 'float32'];
          for (const one of prepared) await check(backend, one, best);
          if (thorough && (everyCase || name in coreLayouts)) await check(backend, prepared[0], other);
        });
      });
    }
  });
}
