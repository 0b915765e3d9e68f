import { readFileSync } from 'node:fs';
import { brotliDecompressSync } from 'node:zlib';
import { describe, test } from 'vitest';
import { codesAt, fixtures } from '../fixtures/outside/picture.js';
import { fewBackendsFor, useBrowser } from '../support/browser';
import { expectRows, rowsOf } from '../support/expect-rows';

const { render } = useBrowser();

/** The pixel that the tool was given, as R'G'B' from 0 to 255. YUV is limited-range BT.601. */
function original(fixture, x, y) {
  const { model, bits, alphaBits } = fixture;
  const codes = codesAt(fixture, x, y);
  const alpha = alphaBits ? codes[3] / (2 ** alphaBits - 1) : 1;
  const [luma, cb, cr] = [0, 1, 2].map((i) => (codes[i] / 2 ** (bits - 8) - (i ? 128 : 16)) / (i ? 224 : 219));
  const rgb =
    model === 'yuv'
      ? [luma + 1.402 * cr, luma - 0.344136 * cb - 0.714136 * cr, luma + 1.772 * cb]
      : codes.slice(0, 3).map((code) => code / (2 ** bits - 1));
  return [...rgb, alpha].map((value) => 255 * value);
}

describe.each(fixtures)('$name, written by $tool as $as', (fixture) => {
  const { name, packing, width, height, bits, file } = fixture;
  const rows = rowsOf(width, height, (x, y) => original(fixture, x, y));

  test.each(fewBackendsFor(name))('on %s', async (backend) => {
    const frame = {
      pixelFormat: name,
      packing,
      width,
      height,
      data: new Uint8Array(brotliDecompressSync(readFileSync(file))),
    };
    // Only floats show whether a deep format's low bits are in their place.
    const [type, tolerance] = bits > 8 ? ['float32', 255 / 4096] : ['uint8', 1];
    expectRows(await render(backend, frame, { chromaFilter: 'nearest', type, alpha: 'keep' }), rows, tolerance);
  });
});
