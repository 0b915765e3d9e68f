import fc from 'fast-check';
import { describe, expect, test, vi } from 'vitest';
import { formats } from '../../src/index';
import { anyCase } from '../cases/arbitrary';
import { demosaicing } from '../cases/bayer';
import { boards, packable, packingsOf } from '../cases/boards';
import { chromaCrops, everySiting } from '../cases/chroma';
import { alpha, alphaOf, defaultRules, managedColour, matricesAndRanges } from '../cases/colour';
import { expectPixels, tolerance } from '../cases/compare';
import { fields, fieldsOf } from '../cases/fields';
import { everyFormatInEveryShape, filtersOf, largeFrames, longFrames } from '../cases/formats';
import { orientations } from '../cases/orientations';
import { layouts } from '../reference/layouts';
import { noiseFrame } from '../reference/noise';
import { referencePicture } from '../reference/picture';
import { everyCase, someOf } from '../support/stacks';

/**
 * Imports a fresh `convert` that runs with or without WebAssembly. `memories` lists the WebAssembly memories that it
 * creates.
 */
async function freshConvert(hasWasm) {
  vi.resetModules();
  const { convert } = await import('../../src/index');
  vi.resetModules();
  const memories = [];
  class Instance extends WebAssembly.Instance {
    constructor(module, imports) {
      super(module, imports);
      memories.push(imports.env.memory);
    }
  }
  vi.stubGlobal('WebAssembly', hasWasm ? Object.create(WebAssembly, { Instance: { value: Instance } }) : undefined);
  convert({ pixelFormat: 'GREY', width: 1, height: 1, data: new Uint8Array(1) });
  vi.unstubAllGlobals();
  return { convert, memories };
}

const implementations = { simd: await freshConvert(true), scalar: await freshConvert(false) };

function check([spec, options]) {
  const frame = noiseFrame(spec);
  const expected = referencePicture(frame, options);
  for (const type of ['uint8', 'float32']) {
    const all = { ...options, type };
    for (const [implementation, { convert }] of Object.entries(implementations))
      expectPixels(
        convert(frame, all),
        expected,
        type,
        tolerance(spec, all),
        JSON.stringify([implementation, spec, all]),
      );
  }
}

const names = Object.keys(layouts);
const subsampled = names.filter((name) => layouts[name].sub[0] > 1);

const suites = {
  'every format': everyFormatInEveryShape,
  packings: packingsOf(everyCase ? names : packable),
  boards,
  'large frames': largeFrames,
  'long frames': longFrames,
  filters: filtersOf(subsampled),
  sitings: everySiting,
  crops: chromaCrops,
  orientations: orientations,
  'matrices and ranges': matricesAndRanges,
  'default rules': defaultRules,
  'colour management': managedColour,
  alpha,
  'formats with no alpha': alphaOf(names.filter((name) => !layouts[name].components.A)),
  demosaicing,
  fields,
  'fields in every shape': fieldsOf(['SGRBG8', 'YUV410', 'YUYV']),
  'fields of subsampled formats': fieldsOf(subsampled, [{ height: 14 }]),
};

for (const [title, groups] of Object.entries(suites)) {
  describe(title, () => {
    for (const { name, cases } of ['every format', 'packings', 'boards'].includes(title) ? groups : someOf(groups))
      test(name, () => cases.forEach(check));
  });
}

test('the reference knows exactly the formats that the library lists', () => {
  expect(formats.map((format) => format.name).sort()).toEqual(names.toSorted());
});

test('any frame with any options matches the reference', () => {
  fc.assert(fc.property(anyCase, check), { seed: 1, numRuns: 1000 });
});

// In a few colours, the terms of the gamut matrix nearly cancel in one channel, which magnifies any error in a transfer
// curve. It takes this many colours to include some of them.
test.each(['709', 'srgb', 'oprgb', 'smpte240m', 'dci_p3', 'smpte2084'])(
  '%s matches the reference for 65,536 wide-gamut colours',
  (transferFunction) => {
    check([{ pixelFormat: 'RGB48', width: 256, height: 256, colorspace: 'bt2020', transferFunction }, {}]);
  },
);

test('the widest frames, with the operations that cache the most rows, fit in one memory that never grows', () => {
  const [memory, ...others] = implementations.simd.memories;
  const { byteLength } = memory.buffer;
  new Uint8Array(memory.buffer).fill(0xff);
  const wide = { width: 16_384, height: 8 };
  const interleaved = { ...wide, field: 'interlaced', interlacedChroma: 'field' };
  check([
    { ...interleaved, pixelFormat: 'yuva420p12le', colorspace: 'bt2020', transferFunction: 'smpte2084' },
    { chromaFilter: 'lanczos', alpha: 'keep' },
  ]);
  check([{ ...wide, pixelFormat: 'Y16I', field: 'seq_tb' }, {}]);
  expect(new Uint8Array(memory.buffer).indexOf(0), 'the kernels have used it').toBeGreaterThan(-1);
  expect([memory.buffer.byteLength, others, implementations.scalar.memories]).toEqual([byteLength, [], []]);
  expect(byteLength).toBeLessThanOrEqual(2 ** 24);
});

describe.each(Object.entries(implementations))('%s', (_, { convert }) => {
  test.each(['601', '709', 'bt2020'])('neutral chroma is exactly grey in %s', (ycbcrEncoding) => {
    const data = Uint8Array.from({ length: 512 }, (_, i) => (i % 2 ? 128 : i / 2));
    const frame = { pixelFormat: 'YUYV', width: 256, height: 1, ycbcrEncoding, data };
    const ramp = Uint8ClampedArray.from({ length: 1024 }, (_, i) => (i % 4 === 3 ? 255 : i >> 2));
    expect(convert({ ...frame, quantization: 'full' }).data).toEqual(ramp);
    const limited = convert(frame).data;
    expect(limited).toEqual(limited.map((code, i) => (i % 4 === 3 ? code : limited[i & ~3])));
  });

  test('a narrow range of large codes keeps its precision', () => {
    const frame = { pixelFormat: 'Y16', width: 4, height: 1, data: Uint16Array.of(65_000, 65_001, 65_002, 65_003) };
    const { data } = convert(frame, { levels: { black: 65_000, white: 65_003 }, type: 'float32' });
    for (let x = 0; x < 4; x++) expect(data[4 * x]).toBeCloseTo(x / 3, 5);
  });
});
