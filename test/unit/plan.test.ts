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

const plan = (pixelFormat, frame, options) => planFrame({ pixelFormat, width: 16, height: 8, ...frame }, options);
const program = (planned) => programOf(planDraw(planned, describeTarget(planned.size), 'fill', 'fragment').at(-1));
const glsl = (planned) => printGlsl(program(planned), false).fragment;
const wgsl = (planned) => printWgsl(program(planned), { kind: 'compute', format: 'rgba8unorm', software: false }).code;

test.each([
  ['YUV420', 'r8unorm 16×8, r8unorm 8×4, r8unorm 8×4', true],
  ['YUV410', 'r8unorm 16×8, r8unorm 4×2, r8unorm 4×2', true],
  ['NV12', 'r8unorm 16×8, rg8unorm 8×4', true],
  ['UYVY', 'rgba8unorm 8×8', false],
  ['Y41P', 'rgba8unorm 6×8', false],
  ['P010', 'r16uint 16×8, rg16uint 8×4', false],
  ['RGB565', 'r16uint 16×8', false],
  ['SRGGB10P', 'r8uint 20×8', false],
  ['yuva420p', 'r8unorm 16×8, r8unorm 8×4, r8unorm 8×4, r8unorm 16×8', true],
  ['Y8I', 'rg8unorm 16×8', false],
  ['DEPTH32F', 'r32uint 16×8', false],
  ['PISP_COMP1_RGGB', 'r32uint 4×8', false],
])('%s uploads as %s; sampler: %s', (name, textures, sampler) => {
  const planned = plan(name);
  expect(planned.textures.map((t) => `${t.texel.format} ${t.width}×${t.height}`).join(', ')).toBe(textures);
  expect(planned.operations[0].gpuMethod === 'sampler').toBe(sampler);
});

/** A stereo pair's picture is twice as wide as its frame. */
const frameFor = ({ name, family }, width, height) => ({
  pixelFormat: name,
  width: family === 'stereo' ? width / 2 : width,
  height,
});

test('textures that stop at 8192 hold every format at 7680×4320', () => {
  for (const format of formats) {
    const { name } = format;
    const { textures } = planFrame(frameFor(format, 7680, 4320), {}, 8192);
    expect(Math.max(...textures.flatMap((t) => [t.width, t.height])), name).toBeLessThanOrEqual(8192);
  }
});

test('textures that stop at 4096 hold every format at 4096×2160, and Bayer at 4056×3040', () => {
  for (const format of formats) {
    const { name, family } = format;
    for (const [width, height] of [[4096, 2160], ...(family === 'bayer' ? [[4056, 3040]] : [])]) {
      const { textures } = planFrame(frameFor(format, width, height), {}, 4096);
      expect(Math.max(...textures.flatMap((t) => [t.width, t.height])), name).toBeLessThanOrEqual(4096);
    }
  }
});

test('size, stride, crop, siting, range and matrix leave a shader as it is', () => {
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
