import { describe, expect, test } from 'vitest';
import { channelFrame } from '../../src/analysis/inspect/channels';
import { histograms } from '../../src/analysis/inspect/histogram';
import { prepareFrame } from '../../src/analysis/inspect/prepared-frame';
import { probe } from '../../src/analysis/inspect/probe';
import { sampleSites } from '../../src/analysis/inspect/sites';
import { convert } from '../../src/index';
import { planFrame } from '../../src/renderer/plan/plan';
import { pispWords } from '../cases/boards';
import { noiseFrame } from '../reference/noise';
import { referencePicture } from '../reference/picture';

/** Each byte holds its own offset. */
const counting = (length) => Uint8Array.from({ length }, (_, i) => i);
const prepare = (pixelFormat, width, height, data, more = {}) =>
  prepareFrame({ pixelFormat, width, height, data: Uint8Array.from(data), ...more });
const samples = (frame, x, y) =>
  probe(frame, { x, y }).samples.map(({ name, code, offsets }) => [name, code, ...offsets]);

describe('the probe', () => {
  // biome-ignore format: a table
  test.each([
    ['YUYV', 4, 2, {}, [3, 1], [['Y', 14, 14], ['Cb', 13, 13], ['Cr', 15, 15]]],
    ['NV21', 4, 4, { bytesPerLine: 6 }, [3, 2], [['Y', 15, 15], ['Cb', 33, 33], ['Cr', 32, 32]]],
    ['YUV420', 4, 2, { offsets: [2, 20, 30] }, [2, 1], [['Y', 8, 8], ['Cb', 21, 21], ['Cr', 31, 31]]],
    ['GREY', 4, 4, { crop: { x: 1, y: 2, width: 2, height: 2 } }, [2, 3], [['Y', 14, 14]]],
    ['ABGR32', 2, 1, {}, [1, 0], [['R', 6, 6], ['G', 5, 5], ['B', 4, 4], ['A', 7, 7]]],
    ['SGRBG8', 4, 2, {}, [2, 1], [['B', 6, 6]]],
    ['SGRBG8', 4, 2, {}, [2, 0], [['Gr', 2, 2]]],
    ['Y16', 2, 1, {}, [1, 0], [['Y', 0x0302, 2, 3]]],
    // Pixel 1's top bits are byte 1, and its low two are bits 2 and 3 of byte 4.
    ['SRGGB10P', 4, 2, {}, [1, 0], [['Gr', 0b101, 1, 4]]],
    // 0x0302 is 00000 011000 00010.
    ['RGB565', 2, 1, {}, [1, 0], [['R', 0, 3], ['G', 24, 2, 3], ['B', 2, 2]]],
    // Picture row 1 is the first of the bottom field, which starts at luma row 2 and chroma row 1.
    ['NV12', 2, 4, { field: 'seq_tb' }, [0, 1], [['Y', 4, 4], ['Cb', 10, 10], ['Cr', 11, 11]]],
    ['GREY', 2, 2, { field: 'bottom' }, [1, 3], [['Y', 3, 3]]],
    ['Y8I', 3, 2, {}, [1, 1], [['Y', 8, 8]]],
    ['Y8I', 3, 2, {}, [4, 1], [['Y', 9, 9]]],
    // The right view starts at column 3, with its pixel 1.
    ['Y16I', 4, 1, { crop: { x: 1, y: 0, width: 2, height: 1 } }, [3, 0], [['Y', 0x0706, 6, 7]]],
    ['Y12I', 2, 1, {}, [3, 0], [['Y', 0x050, 4, 5]]],
    ['Y10', 2, 1, { packing: 'msb' }, [1, 0], [['Y', 0x0302 >> 6, 2, 3]]],
    ['Y10', 2, 1, { packing: 'big-endian' }, [1, 0], [['Y', 0x0203, 2, 3]]],
    // Bits 14 to 27: none set in byte 1's top two, then bytes 2 and 3.
    ['Y14', 2, 1, { packing: 'bitstream' }, [1, 0], [['Y', (2 << 2) + (3 << 10), 1, 2, 3]]],
    ['RAW_CRU10', 7, 1, {}, [6, 0], [['Y', 0x108, 8, 9]]],
  ])('finds the bytes of %s %i×%i %j', (format, width, height, more, [x, y], expected) => {
    expect(samples(prepare(format, width, height, counting(64), more), x, y)).toEqual(expected);
  });

  test('finds a pixel in its tile', () => {
    // The second 4×4 tile starts at 16, and (5, 2) is in its row 2 and column 1.
    expect(samples(prepare('NV12_4L4', 8, 8, counting(96)), 5, 2)[0]).toEqual(['Y', 25, 25]);
  });

  test('finds a pixel in its column', () => {
    // Columns are 7 rows apart, and chroma starts at row 4.
    const frame = prepare('NV12_COL128', 132, 4, counting(1792), { bytesPerLine: 7 });
    expect(samples(frame, 130, 3)).toEqual([
      ['Y', 2, 1282],
      ['Cb', 2, 1538],
      ['Cr', 3, 1539],
    ]);
  });

  test.each(pispWords)('gives the decoded code and the whole word in PiSP: %s', (_, word, codes) => {
    const frame = prepareFrame({ pixelFormat: 'PISP_COMP1_MONO', width: 8, height: 1, data: Uint32Array.of(0, word) });
    expect([1, 3, 5, 7].map((x) => samples(frame, x, 0)[0])).toEqual(codes.map((code) => ['Y', code, 4, 5, 6, 7]));
  });

  test('gives a float in metres', () => {
    const frame = prepareFrame({ pixelFormat: 'DEPTH32F', width: 2, height: 1, data: Float32Array.of(1, 2.5) });
    expect(samples(frame, 1, 0)).toEqual([['Y', 2.5, 4, 5, 6, 7]]);
    expect(probe(frame, { x: 1, y: 0 }).rgba).toEqual([64, 64, 64, 255]);
  });

  test.each(['none', 'seq_bt', 'bottom'])('gives the colour in both views of a cropped pair, field %s', (field) => {
    const crop = { x: 5, y: 0, width: 70, height: 4 };
    const frame = noiseFrame({ pixelFormat: 'Y12I', width: 80, height: 4, crop, field });
    const { data } = referencePicture(frame);
    for (const x of [0, 40, 69, 70, 110, 139]) {
      expect(probe(prepareFrame(frame), { x: 5 + x, y: 2 }).rgba[0]).toBeCloseTo(255 * data[4 * (2 * 140 + x)], 0);
    }
    expect([4, 145].map((x) => probe(prepareFrame(frame), { x, y: 2 }))).toEqual([undefined, undefined]);
  });

  test('reports a bobbed row as interpolated, and gives its blended colour', () => {
    const field = prepare('GREY', 1, 2, [10, 30], { field: 'top' });
    expect(probe(field, { x: 0, y: 1 })).toMatchObject({ interpolated: true, rgba: [20, 20, 20, 255] });
    expect(probe(field, { x: 0, y: 2 })).toMatchObject({ interpolated: false, rgba: [30, 30, 30, 255] });
  });

  test('has nothing outside the crop', () => {
    const cropped = prepare('GREY', 4, 1, counting(4), { crop: { x: 1, y: 0, width: 2, height: 1 } });
    expect([0, 1, 2, 3].map((x) => probe(cropped, { x, y: 0 })?.rgba[0])).toEqual([undefined, 1, 2, undefined]);
  });

  test.each(['none', 'seq_bt', 'bottom'])(
    'gives the same colour as a full conversion under the widest filter, field %s',
    (field) => {
      const noise = Uint8Array.from({ length: 12_000 }, (_, i) => 96 + ((i * i * 31 + i * 7) % 61));
      const frame = prepare('YUV410', 96, 96, noise, { field, chromaFilter: 'lanczos' });
      const { data } = convert(frame.frame, frame.frame);
      for (const position of [0, 45, 46, 47, 48, 95]) {
        expect(probe(frame, { x: position, y: position }).rgba).toEqual([
          ...data.subarray(4 * 97 * position, 4 * 97 * position + 4),
        ]);
      }
    },
  );
});

describe('the histogram', () => {
  const nonZeroBins = ({ counts }) => Object.fromEntries([...counts.entries()].filter(([, count]) => count));

  test('counts each stored sample once, and no padding', () => {
    const all = histograms(prepare('NV12', 2, 2, [16, 16, 0, 16, 235, 0, 90, 240], { bytesPerLine: 3 }));
    expect(all.map(nonZeroBins)).toEqual([{ 16: 3, 235: 1 }, { 90: 1 }, { 240: 1 }]);
    expect(all[0]).toMatchObject({ name: 'Y', min: 16, max: 235 });
  });

  test('stays within the crop and the pixel budget', () => {
    const crop = { x: 1, y: 1, width: 1, height: 2 };
    expect(histograms(prepare('GREY', 2, 3, counting(6), { crop })).map(nonZeroBins)).toEqual([{ 3: 1, 5: 1 }]);
    expect(histograms(prepare('GREY', 1, 8, counting(8)), 4).map(nonZeroBins)).toEqual([{ 0: 1, 3: 1, 6: 1 }]);
  });

  test('counts both stereo views, inside the crop', () => {
    const crop = { x: 1, y: 0, width: 2, height: 1 };
    expect(histograms(prepare('Y8I', 4, 1, counting(8), { crop })).map(nonZeroBins)).toEqual([
      { 2: 1, 3: 1, 4: 1, 5: 1 },
    ]);
  });

  test('counts floats by the millimetre, and invalid depth as 0', () => {
    const data = Float32Array.of(Number.NaN, -1, 0.25, 2.5);
    const [depth] = histograms(prepareFrame({ pixelFormat: 'DEPTH32F', width: 4, height: 1, data }));
    expect([nonZeroBins(depth), depth.max]).toEqual([{ 0: 2, 250: 1, 2500: 1 }, 2.5]);
  });
});

describe('one channel', () => {
  const codes = (frame, id) => [...channelFrame(frame, id).data];

  test('fills the pixels that each sample covers, inside the crop', () => {
    const frame = prepare('NV12', 4, 4, counting(24), { crop: { x: 1, y: 1, width: 3, height: 2 } });
    expect(codes(frame, 'y')).toEqual([5, 6, 7, 9, 10, 11]);
    expect(codes(frame, 'cr')).toEqual([17, 19, 19, 21, 23, 23]);
    expect(channelFrame(frame, 'r')).toBeUndefined();
  });

  test('has both stereo views side by side', () => {
    const frame = prepare('Y8I', 4, 2, counting(16), { crop: { x: 1, y: 1, width: 2, height: 1 } });
    expect(codes(frame, 'y')).toEqual([10, 12, 11, 13]);
  });

  test('follows the packing', () => {
    expect(codes(prepare('Y12', 2, 1, [0x23, 0x61, 0x45], { packing: 'bitstream' }), 'y')).toEqual([0x123, 0x456]);
  });

  test('picks photosites, also from half a cell', () => {
    const frame = prepare('SGBRG8', 3, 3, counting(9));
    expect(codes(frame, 'raw')).toEqual([0, 1, 2, 3, 4, 5, 6, 7, 8]);
    expect(codes(frame, 'r')).toEqual([3, 3, 5, 3, 3, 5, 3, 3, 5]);
    expect(codes(frame, 'b')).toEqual([1, 1, 1, 1, 1, 1, 7, 7, 7]);
  });

  test('shows the top code as white at any depth', () => {
    const white = (frame, id) => convert(channelFrame(frame, id), channelFrame(frame, id)).data[0];
    expect(white(prepare('RGB565', 1, 1, [0x1f, 0]), 'b')).toBe(255);
    expect(white(prepare('Y10', 1, 1, [0xff, 3]), 'y')).toBe(255);
  });
});

describe('sample sites', () => {
  const sites = (pixelFormat, more) =>
    sampleSites(planFrame({ pixelFormat, width: 4, height: 4, ...more }), -9, -9, 9, 9);

  // biome-ignore format: a table
  test.each([
    ['NV12', {}, [1, 3], [1, 3]],
    ['NV12', { chromaSiting: 'left' }, [0.5, 2.5], [1, 3]],
    ['NV12', { chromaSiting: 'bottom-left' }, [0.5, 2.5], [1.5, 3.5]],
    ['YUYV', {}, [1, 3], [0.5, 1.5, 2.5, 3.5]],
    ['YUV410', { chromaSiting: 'top' }, [2], [0.5]],
    // Between rows 0 and 2, and between rows 1 and 3.
    ['NV12', { field: 'seq_tb' }, [1, 3], [1.5, 2.5]],
    ['NV12', { field: 'interlaced', interlacedChroma: 'field' }, [1, 3], [1, 3]],
  ])('of chroma in %s %j', (format, more, xs, ys) => {
    expect(sites(format, more).chroma).toEqual({ xs, ys });
  });

  test('leave out rows that are not stored, and chroma where there is none', () => {
    expect(sites('GREY', { height: 2, field: 'bottom' })).toEqual({
      luma: { xs: [0.5, 1.5, 2.5, 3.5], ys: [1.5, 3.5] },
    });
  });
});
