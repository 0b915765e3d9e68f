import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { convert, findFormat } from '../../src/index';
import { FrameReducer } from '../../src/stream/reduce/index';
import { anyCase } from '../cases/arbitrary';
import { sitings } from '../reference/chroma';
import { resolveEnums } from '../reference/enums';
import { depthOf, layoutOf, layouts } from '../reference/layouts';
import { noiseFrame } from '../reference/noise';
import { referencePicture } from '../reference/picture';
import { openPlanes } from '../reference/planes';

const sourceFrameOf = ({ data, ...format }) => ({ format, buffers: [data].flat() });

/** Returns the reduced frame in the form that the reference reads, or `undefined` if the full frame is sent. */
function reduce(frame, settings, size?, bytes = Infinity) {
  const reduced = new FrameReducer().reduce(sourceFrameOf(frame), { settings, size }, bytes);
  return reduced && { ...reduced.format, data: reduced.buffers[0], reduction: reduced.reduction };
}

const maxDifference = (a, b) => a.reduce((max, value, i) => Math.max(max, Math.abs(value - b[i])), 0);
const words = ({ data }) => new Uint16Array(data.buffer);
const range = (length, callback) => Array.from({ length }, (_, i) => callback(i));

describe('a cropped frame', () => {
  function expectExact(frame, crop, options) {
    const part = reduce(frame, { crop });
    if (!part) return false;
    const [expected, found] = [{ ...frame, crop }, part].map((input) => referencePicture(input, options));
    expect([found.width, found.height, part.reduction.factor]).toEqual([expected.width, expected.height, 1]);
    expect(maxDifference(found.data, expected.data)).toBeLessThan(1e-9);
    return true;
  }

  test.each(Object.keys(layouts))('of %s draws exactly like that region of the full frame', (pixelFormat) => {
    const frame = noiseFrame({ pixelFormat, width: 45, height: 30, pad: 1 });
    expect(expectExact(frame, { x: 27, y: 11, width: 11, height: 7 }, { alpha: 'keep' })).toBe(true);
  });

  test('draws exactly like that region under any settings', () => {
    let parts = 0;
    const property = fc.property(anyCase, ([{ crop, ...spec }, options]) => {
      if (crop && expectExact(noiseFrame(spec), crop, options)) parts++;
    });
    fc.assert(property, { seed: 16, numRuns: 600 });
    expect(parts).toBeGreaterThan(150);
  });
});

describe('a downscaled frame', () => {
  test.each(Object.keys(layouts))('of %s keeps its channels, their bit depth and their averages', (pixelFormat) => {
    const frame = { ...noiseFrame({ pixelFormat, width: 64, height: 64 }), crop: undefined };
    const views = layouts[pixelFormat].eyes?.length ?? 1;
    const small = reduce(frame, {}, { width: 32 * views, height: 32 });
    expect(small).toMatchObject({ width: 32, height: 32, reduction: { factor: 2 } });
    const kind = (name) => [layouts[name].model, layouts[name].sub, depthOf(name)];
    expect(kind(small.pixelFormat)).toEqual(kind(pixelFormat));
    // Clipping bends the mean of noise a little.
    const mean = ({ data }) => data.reduce((sum, value, i) => sum + (i % 4 === 1 ? value : 0), 0) / (data.length / 4);
    const options = { demosaic: 'bilinear', colorManagement: 'off' };
    expect(Math.abs(mean(referencePicture(small, options)) - mean(referencePicture(frame, options)))).toBeLessThan(
      0.06,
    );
  });

  test('averages every byte in each box', () => {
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
      expect(maxDifference([...reduce(frame, {}, { width: side, height: side }).data], expected)).toBeLessThan(0.5001);
    }
  });

  /** Code values that rise by 16 per column and 8 per row, so that a value reveals the position that it came from. */
  const ramp = (width, height, [spacing, x0, y0] = [1, 0, 0]) =>
    range(width * height, (i) => 16 * (x0 + spacing * (i % width)) + 8 * (y0 + spacing * Math.floor(i / width)));
  const inner = (codes, width) =>
    codes.filter((_, i) => i % width > 0 && i % width < width - 1 && i >= width && i < codes.length - width);

  test.each(Object.keys(sitings))('keeps chroma sited %s', (chromaSiting) => {
    const [x, y] = [
      /left/.test(chromaSiting) ? 0 : 0.5,
      /top/.test(chromaSiting) ? 0 : /bottom/.test(chromaSiting) ? 1 : 0.5,
    ];
    const chroma = ramp(64, 64, [2, x, y]);
    const data = Uint16Array.from([...ramp(128, 128), ...chroma, ...chroma]);
    const small = reduce(
      { pixelFormat: 'yuv420p16le', width: 128, height: 128, chromaSiting, data },
      {},
      { width: 32, height: 32 },
    );
    expect(small.chromaSiting).toBe(chromaSiting);
    expect(maxDifference([...words(small).subarray(0, 1024)], ramp(32, 32, [4, 1.5, 1.5]))).toBe(0);
    // A quarter of a source pixel each way, which is a sixteenth of a new one.
    const sites = ramp(16, 16, [8, 4 * x + 1.5, 4 * y + 1.5]);
    expect(maxDifference(inner([...words(small).subarray(1024, 1280)], 16), inner(sites, 16))).toBeLessThanOrEqual(6);
  });

  test('keeps the colours of a mosaic apart, and in register, under an odd crop', () => {
    const data = Uint16Array.from(ramp(130, 130), (code, i) => code + 8192 * ((i % 2) + 2 * (Math.floor(i / 130) % 2)));
    const crop = { x: 1, y: 1, width: 128, height: 128 };
    const small = reduce(
      { pixelFormat: 'SGRBG16', width: 130, height: 130, data },
      { crop },
      { width: 32, height: 32 },
    );
    const expected = ramp(32, 32, [4, 2.5, 2.5]).map((code, i) => code + 8192 * ((i % 2) + 2 * ((i >> 5) % 2)));
    expect(small.pixelFormat).toBe('SGRBG16');
    expect(maxDifference(inner([...words(small)], 32), inner(expected, 32))).toBeLessThanOrEqual(6);
  });

  test('invents no depth between near, far and no reading', () => {
    const data = Uint16Array.from(range(4096, (i) => [0, 500, 9000][i % 3]));
    const small = reduce({ pixelFormat: 'Z16', width: 64, height: 64, data }, {}, { width: 32, height: 32 });
    expect(new Set(words(small))).toEqual(new Set([0, 500, 9000]));
  });

  test.each(['top', 'seq_bt', 'interlaced'])('of %s fields is progressive, and has their shape', (field) => {
    const height = field === 'top' ? 64 : 128;
    const rowAt = (y) => (field === 'interlaced' ? y : 2 * (y % 64));
    const data = Uint8Array.from(range(128 * height, (i) => (rowAt(i >> 7) < 64 ? 10 : 200)));
    const small = reduce({ pixelFormat: 'GREY', width: 128, height, field, data }, {}, { width: 32, height: 32 });
    expect(small).toMatchObject({ width: 32, height: 32, field: 'none', pixelAspect: 1 });
    expect([...small.data]).toEqual(range(1024, (i) => (i < 512 ? 10 : 200)));
  });

  /** Returns the largest difference, in code values, between a downscaled frame and a box filter of its source. */
  function boxFilterError(frame, small, factor) {
    const { model, sub, components, isDepth } = layoutOf(frame);
    const sourcePlanes = openPlanes(frame);
    const smallPlanes = openPlanes(small);
    function boxAlong(start, length, index) {
      if (model !== 'bayer') return range(factor, (i) => start + factor * index + i);
      // A mosaic's box has only photosites of one colour, so it is twice as wide and is clamped to the crop.
      const color = index % 2;
      const center = factor * index + (factor - 1) / 2;
      const clamp = (position) => Math.min(Math.max(position, color), length - 2 + color);
      return range(factor, (i) => start + clamp(center + 2 * i - (factor - 1)));
    }
    let maxError = 0;
    for (const [name, { read }] of Object.entries(components)) {
      const [divisorX, divisorY] = model === 'yuv' && 'UV'.includes(name) ? sub : [1, 1];
      const isPointSampled = isDepth || name === 'H' || frame.pixelFormat.startsWith('PISP_COMP1');
      for (let y = 0; y < small.height / divisorY; y++) {
        for (let x = 0; x < small.width / divisorX; x++) {
          const box = boxAlong(frame.crop.y / divisorY, frame.crop.height, y).flatMap((row) =>
            boxAlong(frame.crop.x / divisorX, frame.crop.width, x).map((column) => read(sourcePlanes, column, row)),
          );
          const accepted = isPointSampled ? box : [box.reduce((a, b) => a + b) / box.length];
          const found = layoutOf(small).components[name].read(smallPlanes, x, y);
          maxError = Math.max(maxError, Math.min(...accepted.map((value) => Math.abs(value - found))));
        }
      }
    }
    return maxError;
  }

  test('equals a box filter of the source, in any format and memory layout', () => {
    const offset = fc.constantFrom(0, 4, 8);
    const geometry = fc.tuple(fc.integer({ min: 2, max: 8 }), fc.boolean(), offset, offset);
    const property = fc.property(anyCase, geometry, ([spec], [anyFactor, isWide, x, y]) => {
      // Each box must cover a whole number of samples, so the crop is aligned and the chroma is centred. A mosaic needs
      // the factor 5, at which the centre of each box is a photosite of the right colour.
      const { model, eyes } = layoutOf(spec);
      const factor = model === 'bayer' ? 5 : anyFactor;
      const [width, height] = isWide ? [32, 4] : [4, 32];
      const crop = { x, y, width: factor * width, height: factor * height };
      const size = { width: x + crop.width + 3, height: y + crop.height + 3 };
      const frame = noiseFrame({ ...spec, ...size, crop, field: 'none', chromaSiting: 'center' });
      const small = reduce(frame, {}, { width: width * (eyes?.length ?? 1), height });
      expect(small).toMatchObject({ width, height, reduction: { factor } });
      // Rounding to a code value costs half a step, and 32-bit floats add a little at 16 bits.
      expect(boxFilterError(frame, small, factor)).toBeLessThan(0.51);
    });
    fc.assert(property, { seed: 18, numRuns: 400 });
  });

  test("of any size and field order can be drawn, and keeps the source's colorimetry", () => {
    const colorimetryOf = (frame) => ({ ...resolveEnums(frame, layouts[frame.pixelFormat].model), field: undefined });
    const property = fc.property(anyCase, ([spec, options]) => {
      const frame = noiseFrame(spec);
      const small = reduce(frame, {}, { width: 1, height: 1 }, 1);
      const { width, height } = referencePicture(small, options);
      expect(convert(small, options)).toMatchObject({ width, height });
      expect(colorimetryOf(small)).toEqual(colorimetryOf(frame));
    });
    fc.assert(property, { seed: 17, numRuns: 300 });
  });
});

describe('the reduction', () => {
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
    const small = reduce(frame, {}, { width, height: (width * 9) / 16 }, bytes);
    expect(small && [findFormat(small.pixelFormat).subsampling, small.width]).toEqual(expected);
  });

  test('is shared by viewers that need the same one, and is made again for each frame', () => {
    const [reducer, first, second] = [new FrameReducer(), sourceFrameOf(frame), sourceFrameOf(frame)];
    const reduceFor = (source, width) => reducer.reduce(source, { settings: {}, size: { width, height: 1 } }, 500_000);
    const reduced = reduceFor(first, 640);
    reduceFor(first, 100);
    expect(reduceFor(first, 630)).toBe(reduced);
    expect(reduceFor(second, 640).buffers[0]).not.toBe(reduced.buffers[0]);
  });

  test("reports 'auto' levels that were measured on the full frame", () => {
    const data = Uint16Array.from(range(128 * 128, (i) => ((i + (i >> 7)) % 2 ? 1000 : 3000)));
    const small = reduce(
      { pixelFormat: 'Y16', width: 128, height: 128, data },
      { levels: 'auto' },
      { width: 32, height: 32 },
    );
    expect([words(small)[0], small.reduction.measured.levels]).toEqual([2000, { black: 1000, white: 3000 }]);
  });
});
