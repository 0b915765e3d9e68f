import { describe, expect, test } from 'vitest';
import { boards, packable, packingsOf, pispWords } from '../cases/boards';
import { expectWithin } from '../cases/compare';
import { testOnBackends } from '../cases/on-backends';
import { allBackendsInCi, everyCase, someOf, useBrowser } from '../support/browser';

const browser = useBrowser();

testOnBackends(browser, 'packings', packingsOf(everyCase ? packable : ['SRGGB10', 'P010']));
testOnBackends(browser, 'boards', someOf(boards));

/** The first channel of a row of 32-bit words, drawn as floats. */
async function greys(backend, pixelFormat, width, words, options) {
  const frame = { pixelFormat, width, height: 1, data: new Uint8Array(words.buffer) };
  const { data } = await browser.render(backend, frame, { ...options, type: 'float32' });
  return data.filter((_, i) => i % 4 === 0);
}

describe.each(allBackendsInCi('single values'))('on %s', (backend) => {
  test('PiSP words give their exact codes, in even and in odd pixels', async () => {
    const pairs = pispWords.map((one, i) => [one, pispWords.at(i - 1)]);
    const words = Uint32Array.from(pairs.flat(), ([, word]) => word);
    const codes = pairs.flatMap(([[, , even], [, , odd]]) => even.flatMap((code, i) => [code, odd[i]]));
    const drawn = await greys(backend, 'PISP_COMP1_MONO', codes.length, words);
    expect([...drawn].map((value) => Math.round(65535 * value))).toEqual(codes);
  });

  test('floats that are no distance are black, and far ones white', async () => {
    // biome-ignore format: a table
    const cases = [
      [0x00000000, 0], [0x80000000, 0], // Both zeros
      [0x7fc00000, 0], [0xffc00000, 0], [0x7f800001, 0], [0xffffffff, 0], // NaNs
      [0x7f800000, 0], [0xff800000, 0], // Infinities
      [0xbf800000, 0], [0x00000001, 0], // −1, and the least above 0
      [0x3f800000, 0.1], [0x40200000, 0.25], [0x41200000, 1], // 1, 2.5 and 10
      [0x41300000, 1], [0x7f7fffff, 1], // 11, and the most
    ];
    const words = Uint32Array.from(cases, ([bits]) => bits);
    const drawn = await greys(backend, 'DEPTH32F', cases.length, words);
    expectWithin(
      drawn,
      cases.map(([, grey]) => grey),
      cases.length,
      1 / 4096,
      'DEPTH32F',
    );
  });

  test('levels are in metres, down to a millimetre', async () => {
    const levels = { black: 2, white: 2.004 };
    const drawn = await greys(backend, 'DEPTH32F', 4, Float32Array.of(Number.NaN, 2.001, 2.003, 3), { levels });
    expectWithin(drawn, [0, 0.25, 0.75, 1], 4, 1 / 4096, 'DEPTH32F');
  });
});
