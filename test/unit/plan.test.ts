import { readdirSync, readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { evaluate } from '../../src/formats/evaluate';
import { Int } from '../../src/formats/int';
import { formats } from '../../src/index';
import { printGlsl } from '../../src/renderer/codegen/glsl';
import { programOf } from '../../src/renderer/codegen/program';
import { printWgsl } from '../../src/renderer/codegen/wgsl';
import { planDraw } from '../../src/renderer/plan/draw';
import { planFrame } from '../../src/renderer/plan/plan';
import { describeTarget } from '../../src/renderer/plan/resources';
import { layouts } from '../reference/layouts';

const plan = (pixelFormat, frame, options) => planFrame({ pixelFormat, width: 16, height: 8, ...frame }, options);
const program = (planned) => programOf(planDraw(planned, describeTarget(planned.size), 'fill', 'fragment').at(-1));
const glsl = (planned) => printGlsl(program(planned), false).fragment;
const wgsl = (planned) => printWgsl(program(planned), { kind: 'compute', format: 'rgba8unorm', software: false }).code;

/** Reads a WebGPU format name such as `rg16uint`, so that the tests do not rely on the planner's own description. */
function parseTexelFormat(name) {
  const [, channels, bits, type] = /^(r|rg|rgba)(\d+)([a-z]+)$/.exec(name);
  return { bits: Number(bits), bytes: (channels.length * bits) / 8, type };
}

test('8-bit formats get textures that the linear sampler can filter, and all others get exact integer textures', () => {
  for (const [name, { components }] of Object.entries(layouts)) {
    const isPlainBytes = Object.values(components).every(({ bits }) => bits === 8);
    const expected = isPlainBytes ? { type: 'unorm', bits: 8 } : { type: 'uint' };
    for (const { texel } of plan(name).textures) expect(parseTexelFormat(texel.format), name).toMatchObject(expected);
  }
});

test.each([
  [16, 8],
  [37, 21],
])("at %d×%d, each texture holds all of its plane's bytes, with less than a texel or row to spare", (width, height) => {
  for (const [name, { planes }] of Object.entries(layouts)) {
    const { textures } = plan(name, { width, height });
    expect(textures, name).toHaveLength(planes.length);
    for (const [index, plane] of planes.entries()) {
      const texture = textures[index];
      const texelBytes = parseTexelFormat(texture.texel.format).bytes;
      const rowBytes = plane.rowBytes(width, height);
      const rows = plane.rows(height, width);
      if (plane.tiled) {
        // A tiled plane has no rows of its own, so its texture may have any width.
        expect(texture.height, name).toBe(Math.ceil((rowBytes * rows) / (texture.width * texelBytes)));
      } else {
        expect([texture.width, texture.height], name).toEqual([Math.ceil(rowBytes / texelBytes), rows]);
      }
    }
  }
});

test.each([
  ['YUV420', 8, 4],
  ['YUV410', 4, 2],
  ['NV12', 8, 4],
  ['yuva420p', 8, 4],
])('the linear sampler upsamples the chroma of %s, from textures with one sample per texel', (name, width, height) => {
  const { operations, textures } = plan(name);
  expect(operations[0]).toMatchObject({ kind: 'upsampleChroma', gpuMethod: 'sampler' });
  for (const texture of textures.slice(1, 3)) expect(texture).toMatchObject({ width, height });
});

test.each(['UYVY', 'Y41P', 'P010', 'RGB565', 'SRGGB10P', 'Y8I', 'DEPTH32F', 'PISP_COMP1_RGGB'])(
  'the linear sampler is not used for %s, which has no plane of 8-bit chroma',
  (name) => {
    expect(plan(name).operations.map(({ gpuMethod }) => gpuMethod)).not.toContain('sampler');
  },
);

/** A stereo pair's picture is twice as wide as its frame. */
const frameFor = ({ name, family }, width, height) => ({
  pixelFormat: name,
  width: family === 'stereo' ? width / 2 : width,
  height,
});

test('a texture size limit of 8192 is enough for every format at 7680×4320', () => {
  for (const format of formats) {
    const { name } = format;
    const { textures } = planFrame(frameFor(format, 7680, 4320), {}, 8192);
    expect(Math.max(...textures.flatMap((t) => [t.width, t.height])), name).toBeLessThanOrEqual(8192);
  }
});

test('a texture size limit of 4096 is enough for every format at 4096×2160, and Bayer at 4056×3040', () => {
  for (const format of formats) {
    const { name, family } = format;
    for (const [width, height] of [[4096, 2160], ...(family === 'bayer' ? [[4056, 3040]] : [])]) {
      const { textures } = planFrame(frameFor(format, width, height), {}, 4096);
      expect(Math.max(...textures.flatMap((t) => [t.width, t.height])), name).toBeLessThanOrEqual(4096);
    }
  }
});

test('size, stride, crop, siting, range and matrix do not change a shader', () => {
  const changes = {
    width: 99,
    height: 51,
    bytesPerLine: 1280,
    crop: { x: 1, y: 3, width: 7, height: 5 },
    chromaSiting: 'bottom-left',
    quantization: 'full',
    ycbcrEncoding: '709',
  };
  for (const { name } of formats) {
    for (const print of [glsl, wgsl]) expect(print(plan(name, changes))).toBe(print(plan(name)));
  }
});

test('the plain 8-bit shader has no loop, branch or curve', () => {
  const code = glsl(plan('NV12')).replace(/\/\/.*/g, '');
  expect(code).not.toMatch(/\b(pow|for|if)\b|\?/);
  expect(glsl(plan('NV12', { colorspace: 'bt2020' }))).toMatch(/\bpow\b/);
});

test('no GLSL has a struct, whose members Adreno drivers compute at low precision', () => {
  const guided = plan('NV12', {}, { chromaFilter: 'guided' });
  const passes = planDraw(guided, describeTarget({ width: 20, height: 10 }), 'fill', 'fragment');
  const folder = new URL('../../shaders/', import.meta.url);
  const handWritten = readdirSync(folder).filter((name) => name.endsWith('.glsl'));
  const sources = [
    ...passes.map((pass) => printGlsl(programOf(pass), false).fragment),
    ...handWritten.map((name) => readFileSync(new URL(name, folder), 'utf8')),
  ];
  expect(sources.join().replace(/\/\/.*/g, '')).not.toMatch(/\bstruct\b/);
});

test('simplifying an address never changes its value', () => {
  const arithmetic = {
    plus: (a, b) => a + b,
    times: (a, b) => a * b,
    div: (a, b) => Math.floor(a / b),
    mod: (a, b) => a % b,
  };
  const step = fc.tuple(fc.constantFrom(...Object.keys(arithmetic)), fc.integer({ min: 1, max: 12 }), fc.boolean());
  const xs = new Int32Array(60).map((_, i) => i);
  const property = fc.property(fc.array(step, { maxLength: 6 }), fc.nat(20), (steps, y) => {
    const built = steps.reduce((e, [op, k, addY]) => e[op](k).plus(addY ? Int.variable('y') : 0), Int.variable('x'));
    const plain = xs.map((x) => steps.reduce((v, [op, k, addY]) => arithmetic[op](v, k) + (addY ? y : 0), x));
    expect(evaluate(built, xs, {})(y)).toEqual(plain);
  });
  fc.assert(property, { seed: 4, numRuns: 3000 });
});
