import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { convert, findFormat } from '../../src/index';
import { FrameReducer } from '../../src/stream/reduce/index';
import { anyCase } from '../cases/arbitrary';
import { sitings } from '../reference/chroma';
import { depthOf, layouts } from '../reference/layouts';
import { noiseFrame } from '../reference/noise';
import { referencePicture } from '../reference/picture';

const wholeOf = ({ data, ...format }) => ({ format, buffers: [data].flat() });

/** The excerpt as a frame, under the name that the reference knows. */
function cut(frame, settings, size?, bytes = Infinity) {
  const made = new FrameReducer().reduce(wholeOf(frame), { settings, size }, bytes);
  return made && { ...made.format, data: made.buffers[0], excerpt: made.reduction };
}

const worst = (a, b) => a.reduce((most, value, i) => Math.max(most, Math.abs(value - b[i])), 0);
const words = ({ data }) => new Uint16Array(data.buffer);
const range = (length, each) => Array.from({ length }, (_, i) => each(i));

describe('a part', () => {
  function expectExact(frame, crop, options) {
    const part = cut(frame, { crop });
    if (!part) return false;
    const [expected, found] = [{ ...frame, crop }, part].map((each) => referencePicture(each, options));
    expect([found.width, found.height, part.excerpt.factor]).toEqual([expected.width, expected.height, 1]);
    expect(worst(found.data, expected.data)).toBeLessThan(1e-9);
    return true;
  }

  test.each(Object.keys(layouts))('of %s draws exactly what the frame does there', (pixelFormat) => {
    const frame = noiseFrame({ pixelFormat, width: 45, height: 30, pad: 1 });
    expect(expectExact(frame, { x: 27, y: 11, width: 11, height: 7 }, { alpha: 'keep' })).toBe(true);
  });

  test('does so under any settings', () => {
    let parts = 0;
    const property = fc.property(anyCase, ([{ crop, ...spec }, options]) => {
      if (crop && expectExact(noiseFrame(spec), crop, options)) parts++;
    });
    fc.assert(property, { seed: 16, numRuns: 600 });
    expect(parts).toBeGreaterThan(150);
  });
});

describe('a reduction', () => {
  test.each(Object.keys(layouts))('of %s keeps its channels, their depth and their means', (pixelFormat) => {
    const frame = { ...noiseFrame({ pixelFormat, width: 64, height: 64 }), crop: undefined };
    const eyes = layouts[pixelFormat].eyes?.length ?? 1;
    const small = cut(frame, {}, { width: 32 * eyes, height: 32 });
    expect(small).toMatchObject({ width: 32, height: 32, excerpt: { factor: 2 } });
    const kind = (name) => [layouts[name].model, layouts[name].sub, depthOf(name)];
    expect(kind(small.pixelFormat)).toEqual(kind(pixelFormat));
    // Clipping bends the mean of noise a little.
    const mean = ({ data }) => data.reduce((sum, value, i) => sum + (i % 4 === 1 ? value : 0), 0) / (data.length / 4);
    const options = { demosaic: 'bilinear', colorManagement: 'off' };
    expect(Math.abs(mean(referencePicture(small, options)) - mean(referencePicture(frame, options)))).toBeLessThan(
      0.06,
    );
  });

  test('takes the mean of every byte in a box', () => {
    const frame = noiseFrame({ pixelFormat: 'YUYV', width: 240, height: 240, pad: 3, shift: 1 });
    for (const factor of [2, 3, 4, 5, 6]) {
      const side = 240 / factor;
      const expected = range(2 * side * side, (i) => {
        const [at, y] = [i % (2 * side), Math.floor(i / (2 * side))];
        const step = at % 2 ? 4 : 2;
        const first = Math.floor(at / step) * step * factor + (at % step);
        const box = range(
          factor ** 2,
          (n) => frame.data[(y * factor + Math.floor(n / factor)) * 483 + first + (n % factor) * step],
        );
        return box.reduce((a, b) => a + b) / factor ** 2;
      });
      expect(worst([...cut(frame, {}, { width: side, height: side }).data], expected)).toBeLessThan(0.5001);
    }
  });

  /** Codes that rise by 16 for each pixel across and by 8 for each one down, so that a code tells the place that it came from. */
  const ramp = (width, height, [pitch, x0, y0] = [1, 0, 0]) =>
    range(width * height, (i) => 16 * (x0 + pitch * (i % width)) + 8 * (y0 + pitch * Math.floor(i / width)));
  const inner = (codes, width) =>
    codes.filter((_, i) => i % width > 0 && i % width < width - 1 && i >= width && i < codes.length - width);

  test.each(Object.keys(sitings))('keeps chroma sited %s', (chromaSiting) => {
    const [x, y] = [
      /left/.test(chromaSiting) ? 0 : 0.5,
      /top/.test(chromaSiting) ? 0 : /bottom/.test(chromaSiting) ? 1 : 0.5,
    ];
    const chroma = ramp(64, 64, [2, x, y]);
    const data = Uint16Array.from([...ramp(128, 128), ...chroma, ...chroma]);
    const small = cut(
      { pixelFormat: 'yuv420p16le', width: 128, height: 128, chromaSiting, data },
      {},
      { width: 32, height: 32 },
    );
    expect(small.chromaSiting).toBe(chromaSiting);
    expect(worst([...words(small).subarray(0, 1024)], ramp(32, 32, [4, 1.5, 1.5]))).toBe(0);
    // A quarter of a source pixel each way, which is a sixteenth of a new one.
    const sites = ramp(16, 16, [8, 4 * x + 1.5, 4 * y + 1.5]);
    expect(worst(inner([...words(small).subarray(1024, 1280)], 16), inner(sites, 16))).toBeLessThanOrEqual(6);
  });

  test('keeps the colours of a mosaic apart, and in register, under an odd crop', () => {
    const data = Uint16Array.from(ramp(130, 130), (code, i) => code + 8192 * ((i % 2) + 2 * (Math.floor(i / 130) % 2)));
    const crop = { x: 1, y: 1, width: 128, height: 128 };
    const small = cut({ pixelFormat: 'SGRBG16', width: 130, height: 130, data }, { crop }, { width: 32, height: 32 });
    const expected = ramp(32, 32, [4, 2.5, 2.5]).map((code, i) => code + 8192 * ((i % 2) + 2 * ((i >> 5) % 2)));
    expect(small.pixelFormat).toBe('SGRBG16');
    expect(worst(inner([...words(small)], 32), inner(expected, 32))).toBeLessThanOrEqual(6);
  });

  test('invents no depth between near, far and no reading', () => {
    const data = Uint16Array.from(range(4096, (i) => [0, 500, 9000][i % 3]));
    const small = cut({ pixelFormat: 'Z16', width: 64, height: 64, data }, {}, { width: 32, height: 32 });
    expect(new Set(words(small))).toEqual(new Set([0, 500, 9000]));
  });

  test.each(['top', 'seq_bt', 'interlaced'])('of %s fields is progressive, and has their shape', (field) => {
    const height = field === 'top' ? 64 : 128;
    const rowAt = (y) => (field === 'interlaced' ? y : 2 * (y % 64));
    const data = Uint8Array.from(range(128 * height, (i) => (rowAt(i >> 7) < 64 ? 10 : 200)));
    const small = cut({ pixelFormat: 'GREY', width: 128, height, field, data }, {}, { width: 32, height: 32 });
    expect(small).toMatchObject({ width: 32, height: 32, field: 'none', pixelAspect: 1 });
    expect([...small.data]).toEqual(range(1024, (i) => (i < 512 ? 10 : 200)));
  });

  test('of any frame can be drawn', () => {
    const property = fc.property(anyCase, ([spec, options]) => {
      const small = cut(noiseFrame(spec), {}, { width: 1, height: 1 }, 1);
      expect(convert(small, options).data.length).toBeGreaterThan(0);
    });
    fc.assert(property, { seed: 17, numRuns: 300 });
  });
});

describe('the choice', () => {
  const frame = { pixelFormat: 'YUYV', width: 1920, height: 1080, data: new Uint8Array(1920 * 1080 * 2) };

  test.each([
    [640, Infinity, ['4:2:2', 640]],
    [700, Infinity, ['4:2:2', 960]],
    [640, 400_000, ['4:2:0', 640]],
    [640, 300_000, ['4:2:2', 480]],
    [1920, 1_100_000, ['4:2:2', 960]],
    [640, 1, ['4:2:0', 32]],
    [1920, Infinity, undefined],
  ])('for a view %i wide and %d bytes is %j', (width, bytes, expected) => {
    const small = cut(frame, {}, { width, height: (width * 9) / 16 }, bytes);
    expect(small && [findFormat(small.pixelFormat).subsampling, small.width]).toEqual(expected);
  });

  test('is made once for all who wish for the same, and anew for each frame', () => {
    const [excerpts, first, second] = [new FrameReducer(), wholeOf(frame), wholeOf(frame)];
    const ask = (whole, width) => excerpts.reduce(whole, { settings: {}, size: { width, height: 1 } }, 500_000);
    const made = ask(first, 640);
    ask(first, 100);
    expect(ask(first, 630)).toBe(made);
    expect(ask(second, 640).buffers[0]).not.toBe(made.buffers[0]);
  });

  test("'auto' is measured on the whole frame", () => {
    const data = Uint16Array.from(range(128 * 128, (i) => ((i + (i >> 7)) % 2 ? 1000 : 3000)));
    const small = cut(
      { pixelFormat: 'Y16', width: 128, height: 128, data },
      { levels: 'auto' },
      { width: 32, height: 32 },
    );
    expect([words(small)[0], small.excerpt.measured.levels]).toEqual([2000, { black: 1000, white: 3000 }]);
  });
});
