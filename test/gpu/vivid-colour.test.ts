import { describe, test } from 'vitest';
import { fewBackendsFor, someOf, useBrowser } from '../support/browser';
import { expectRows } from '../support/expect-rows';
import { byFile, captures, vividFrame, vividRows } from '../support/vivid';
import { flatParts, HSV_TOLERANCE, storageOf, YUV_TOLERANCE } from '../support/vivid-model';

const { render } = useBrowser();

// Limited-range RGB is truncated to steps of 255 / 219, and then rounded.
const asStored = { RGB24: 1, HSV24: HSV_TOLERANCE, HSV32: HSV_TOLERANCE, NV12: YUV_TOLERANCE, YUYV: YUV_TOLERANCE };

describe.each(byFile(someOf(captures('colour'))))('%s', (_file, { name, file, reference, referenceSrgb }) => {
  test.each(fewBackendsFor(file))("is the driver's R'G'B' on %s", async (backend) => {
    const frame = vividFrame(file);
    if (name === 'GREY') {
      // The driver reports limited range here, and writes full range.
      const { store, tolerance } = storageOf(name);
      expectRows(await render(backend, { ...frame, quantization: 'full' }), store(vividRows(reference)), tolerance);
    } else {
      const pixels = await render(backend, frame, { colorManagement: 'off' });
      expectRows(pixels, flatParts(vividRows(reference)), asStored[name]);
    }
  });

  // In 8-bit YUV with both PQ and BT.2020, the truncation alone grows to 21 codes, so only RGB24 can vouch for that pair.
  const tooCoarse = name !== 'RGB24' && file.includes('bt2020-xfer-smpte2084');
  if (/-(cs|xfer)-/.test(file) && !tooCoarse) {
    test.each(fewBackendsFor(file))("with colour management is the driver's sRGB on %s", async (backend) => {
      const pixels = await render(backend, vividFrame(file), { colorManagement: 'full' });
      // The curves and the gamut matrix magnify the driver's truncation to these.
      expectRows(pixels, flatParts(vividRows(referenceSrgb)), name === 'RGB24' ? 4 : 10);
    });
  }
});
