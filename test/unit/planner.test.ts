import { describe, expect, test } from 'vitest';
import { canCopySamples } from '../../src/cli/writers/passthrough';
import { fixedPointMatrix } from '../../src/renderer/backends/cpu/fixed-point-simd';
import { foldScaleIntoGains } from '../../src/renderer/backends/cpu/operations';
import { planReadback } from '../../src/renderer/plan/conversion';
import { planFrame } from '../../src/renderer/plan/plan';
import { lookupTable, planeInputs } from '../../src/renderer/plan/resources';
import { traceDraw, traceOperation, tracePass } from '../support/trace';

/** Frame settings and options have no name in common, so one object serves for both. */
const plan = (pixelFormat, settings = {}) => planFrame({ pixelFormat, width: 640, height: 480, ...settings }, settings);

describe('the operations of', () => {
  // biome-ignore format: one row for each case
  test.each([
    ['RGB24', {}, 'codeMatrix'],
    ['NV12', {}, 'upsampleChroma(bilinear, sampler), codeMatrix'],
    ['YUYV', {}, 'upsampleChroma(bilinear, shader), codeMatrix'],
    ['P010', {}, 'upsampleChroma(bilinear, shader), codeMatrix'],
    ['NV12', { chromaFilter: 'lanczos' }, 'upsampleChroma(lanczos, shader), codeMatrix'],
    ['NV12', { colorManagement: 'full' }, 'upsampleChroma(bilinear, sampler), codeMatrix'],
    ['NV12', { colorspace: 'bt2020' },
      'upsampleChroma(bilinear, shader), codeMatrix, toLinear(709), convertGamut, toSrgb'],
    ['NV12', { colorspace: 'bt2020', colorManagement: 'off' }, 'upsampleChroma(bilinear, sampler), codeMatrix'],
    ['NV12', { ycbcrEncoding: 'bt2020_const_lum' },
      'upsampleChroma(bilinear, shader), codeMatrix, constantLuminanceToRgb'],
    ['NV12', { field: 'interlaced' }, 'upsampleChroma(bilinear, sampler), codeMatrix'],
    ['NV12', { field: 'seq_tb' }, 'upsampleChroma(bilinear, sampler), codeMatrix, deinterlace(weave)'],
    ['NV12', { field: 'interlaced', interlacedChroma: 'field' },
      'upsampleChroma(bilinear, shader), codeMatrix, deinterlace(weave)'],
    ['RGB48', { colorspace: 'bt2020', transferFunction: 'smpte2084' },
      'codeMatrix, toLinear(smpte2084), convertGamut, toneMap, toSrgb'],
    ['HSV24', {}, 'codeMatrix, hsvToRgb'],
    ['SRGGB10', {}, 'blackLevelAndGains, demosaic(malvar), codeMatrix'],
    ['SRGGB10', { colorspace: 'raw', demosaic: 'none' }, 'blackLevelAndGains, demosaic(none), codeMatrix, toSrgb'],
    ['Z16', { colorMap: 'turbo', colorspace: 'raw' }, 'codeMatrix, colorMap(turbo), maskInvalidDepth'],
    ['ABGR32', { premultipliedAlpha: true }, 'codeMatrix'],
    ['ABGR32', { premultipliedAlpha: true, alpha: 'keep', field: 'top', colorspace: 'oprgb' },
      'codeMatrix, deinterlace(bob), unpremultiply, toLinear(oprgb), convertGamut, toSrgb'],
  ])('%s with %j', (pixelFormat, settings, expected) => {
    expect(plan(pixelFormat, settings).operations.map(traceOperation).join(', ')).toBe(expected);
  });
});

describe('the passes of', () => {
  test('a frame at its own size', () => {
    expect(traceDraw(plan('NV12'), [640, 480])).toEqual([
      'convert(plane0, plane1) → target 640×480 8-bit srgb: upsampleChroma(bilinear, sampler), codeMatrix',
    ]);
  });

  test('a target with no pixels', () => {
    expect(traceDraw(plan('NV12'), [0, 480])).toEqual([]);
  });

  test('8-bit YUV in a smaller view, whose codes are filtered first', () => {
    expect(traceDraw(plan('NV12'), [160, 120])).toEqual([
      'filter(plane0, plane1) → target 160×120 8-bit srgb: codeMatrix',
    ]);
  });

  test('a colour-managed frame in a smaller view, which is converted first', () => {
    expect(traceDraw(plan('RGB24', { colorspace: 'raw' }), [160, 120], { colorSpace: 'srgb-linear' })).toEqual([
      'convert(plane0) → converted 640×480 rgba8unorm: codeMatrix, toSrgb',
      'filter(source=converted) → target 160×120 8-bit srgb-linear',
    ]);
  });

  test('a Bayer frame at half size or less, which is binned', () => {
    expect(traceDraw(plan('SRGGB8', { colorspace: 'raw' }), [320, 240])).toEqual([
      'bin(plane0) → binned 320×240 rgba8unorm: blackLevelAndGains, demosaic(malvar), codeMatrix, toSrgb',
      'filter(source=binned) → target 320×240 8-bit srgb',
    ]);
  });

  test('a reduction by more than 8, which goes in steps', () => {
    expect(traceDraw(plan('P010'), [8, 6], { depth: 16 })).toEqual([
      'repack(plane0, plane1) → repacked 320×480 rgba16uint',
      'filter(source=repacked) → reduced1 80×60 rgba16uint: codeMatrix',
      'filter(source=reduced1) → reduced2 40×30 rgba16uint',
      'filter(source=reduced2) → target 8×6 16-bit srgb',
    ]);
  });

  test.each([
    ['Y16', 32, 'rgba16uint'],
    ['Y10', 10, 'rgba16uint'],
    ['Y16', 8, 'rgba8unorm'],
    ['RGB24', 32, 'rgba8unorm'],
  ])('%s in a %d-bit target go through %s', (pixelFormat, depth, texel) => {
    expect(traceDraw(plan(pixelFormat), [800, 600], { depth })[0]).toBe(
      `convert(plane0) → converted 640×480 ${texel}: codeMatrix`,
    );
  });

  describe('guided chroma', () => {
    const guided = plan('NV12', { chromaFilter: 'guided' });
    const prepasses = [
      'measureGuides(plane0, plane1) → guides 320×240 rgba32uint',
      'fitChroma(guides) → fits 320×240 rgba32uint',
    ];

    test('in fragment shaders', () => {
      expect(traceDraw(guided, [640, 480])).toEqual([
        ...prepasses,
        'convert(plane0, plane1, fits) → target 640×480 8-bit srgb: upsampleChroma(guided, shader), codeMatrix',
      ]);
    });

    test.each([
      ['compute', 'workgroup'],
      ['cpu', 'shader'],
    ])('on %s, which needs no other pass', (execution, gpuMethod) => {
      expect(traceDraw(guided, [640, 480], { execution })).toEqual([
        `convert(plane0, plane1) → target 640×480 8-bit srgb: upsampleChroma(guided, ${gpuMethod}), codeMatrix`,
      ]);
    });

    test('in an enlarged view, where only the last pass can be a compute shader', () => {
      expect(traceDraw(guided, [800, 600], { execution: 'compute' })).toEqual([
        ...prepasses,
        'convert(plane0, plane1, fits) → converted 640×480 rgba8unorm: upsampleChroma(guided, shader), codeMatrix',
        'filter(source=converted) → target 800×600 8-bit srgb',
      ]);
    });
  });

  test('reading back more than 64 MiB, which goes in bands', () => {
    const { bands } = planReadback(plan('GREY', { width: 4096, height: 1500 }), 'float32', 'fragment');
    expect(bands.map(tracePass)).toEqual([
      'convert(plane0) → target 4096×1024 32-bit srgb: codeMatrix',
      'convert(plane0) → target 4096×476 32-bit srgb: codeMatrix',
    ]);
  });
});

describe('an operation that no fast path knows', () => {
  const withUnknown = (planned, inputs?) => ({
    ...planned,
    operations: [...planned.operations, { kind: 'unknown', inputs }],
  });

  test.each(['GREY', 'NV12', 'P010', 'SRGGB8'])('sends a small view of %s through the full conversion', (name) => {
    expect(traceDraw(plan(name), [160, 120])[0]).toMatch(/^(filter|repack|bin)\(/);
    expect(traceDraw(withUnknown(plan(name)), [160, 120])[0]).toMatch(/^convert\(.*, unknown$/);
  });

  test("is declined by the CPU's fixed-point paths and by the Y4M writer's copy of the codes", () => {
    const accepts = (planned) => [Boolean(fixedPointMatrix(planned, planned.operations)), canCopySamples(planned)];
    expect(accepts(plan('NV12'))).toEqual([true, true]);
    expect(accepts(withUnknown(plan('NV12')))).toEqual([false, false]);
  });

  test("stops the CPU from moving a Bayer frame's scale across it", () => {
    const { operations } = plan('SRGGB8');
    expect(foldScaleIntoGains(operations).map(traceOperation)).toEqual(['blackLevelAndGains', 'demosaic(malvar)']);
    const longer = operations.toSpliced(1, 0, { kind: 'unknown' });
    expect(foldScaleIntoGains(longer)).toEqual(longer);
  });

  test('brings its own inputs into the pass', () => {
    const grey = plan('GREY');
    const gains = lookupTable(new Float32Array(4), { width: 1, height: 1 });
    expect(traceDraw(withUnknown(grey, { gains, ...planeInputs(grey.textures, 'previous') }), [640, 480])).toEqual([
      'convert(plane0, gains, previousPlane0) → target 640×480 8-bit srgb: codeMatrix, unknown',
    ]);
  });
});
