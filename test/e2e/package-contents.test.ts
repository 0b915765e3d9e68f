import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { INSTALL_TIMEOUT, installedPackage, newProject, runTool } from '../support/installed';
import { errorOf, frameSource } from '../support/package-frame';
import { run } from '../support/run';

let tarball: string;
let project: string;
let packageFolder: string;

beforeAll(async () => {
  ({ tarball, project, packageFolder } = await installedPackage());
}, INSTALL_TIMEOUT);

const inNode = async (source) => JSON.parse(await run(project, 'node', ['--input-type=module', '-e', source]));

test('it installs its own build and its three dependencies, and nothing else', () => {
  const visible = (folder) => readdirSync(folder).filter((name) => !name.startsWith('.'));
  expect(visible(join(project, 'node_modules'))).toEqual(['commander', 'twgl.js', 'v4l2-canvas', 'ws']);
  expect(visible(packageFolder).sort()).toEqual(['LICENSE', 'README.md', 'dist', 'package.json']);
});

test('every entry point imports in plain Node, and exports the public names alone', async () => {
  const { exports } = JSON.parse(readFileSync(join(packageFolder, 'package.json'), 'utf8'));
  const entries = Object.keys(exports).filter((entry) => entry !== './package.json');
  const names = await inNode(`
    const names = {};
    for (const entry of ${JSON.stringify(entries)}) names[entry] = Object.keys(await import('v4l2-canvas' + entry.slice(1)));
    console.log(JSON.stringify(names));`);
  const main = [
    'FrameError',
    'convert',
    'createRenderer',
    'createTextureConverter',
    'findFormat',
    'formats',
    'frameLayout',
    'fromRosImage',
    'fromVideoFrame',
  ];
  expect(names).toEqual({
    '.': main,
    './webgl2': ['createRenderer'],
    './element': ['V4l2CanvasElement'],
    './files': ['openClip'],
    './testing': ['compare', 'encode', 'testPattern'],
    './server': ['createStream'],
    './puppeteer': ['gpuLaunchOptions', 'openRenderer'],
    './standalone': [...main, 'V4l2CanvasElement'].sort(),
  });
});

test('convert works in plain Node', async () => {
  const data = await inNode(`import { convert } from 'v4l2-canvas';
    console.log(JSON.stringify([...convert(${frameSource}, { chromaFilter: 'nearest' }).data]));`);
  expect(errorOf(data)).toBeLessThanOrEqual(1);
});

test('publint finds nothing', async () => {
  expect(await runTool(project, 'publint', ['run', tarball, '--strict'])).toContain('All good');
});

test('arethetypeswrong finds nothing for ES modules', async () => {
  const report = await runTool(project, 'attw', [tarball, '--profile', 'esm-only', '--no-definitely-typed']);
  expect(report).toContain('v4l2-canvas/element');
});

const consumer = `
import { convert, createRenderer, createTextureConverter, type Frame, FrameError } from 'v4l2-canvas';
import type { V4l2CanvasElement } from 'v4l2-canvas/element';
import 'v4l2-canvas/element';
import { openClip } from 'v4l2-canvas/files';
import { findFormat } from 'v4l2-canvas/standalone';
import { compare, encode, testPattern } from 'v4l2-canvas/testing';

const frame: Frame = ${frameSource};
const element = document.querySelector('v4l2-canvas')!;
element satisfies V4l2CanvasElement;
element.draw(frame);
element.draw({ data: frame.data });
element.draw(await (await openClip(new Blob([]), { skip: 4 })).frame(element.frameCount ?? 0));
compare(convert(encode(testPattern(2, 2), { pixelFormat: 'NV12' })), await element.readPixels()).psnr satisfies number;
element.frameWidth = findFormat('NV12')!.depth;
element.addEventListener('error', (event) => event.error instanceof FrameError && event.message);
(await element.readPixels({ type: 'float32' })).data satisfies Float32Array;
// @ts-expect-error
element.chromaFilter = 'blurry';

const renderer = await createRenderer(new OffscreenCanvas(1, 1), { fit: 'contain' });
new ImageData((await renderer.readPixels()).data, convert(frame).width);
// @ts-expect-error
renderer.draw({ pixelFormat: 'NV12' });

export const upload = (device: GPUDevice, texture: GPUTexture) => createTextureConverter(device).convert(frame, texture);
`;

const withWebGpu = `${consumer}
const device = await (await navigator.gpu.requestAdapter())!.requestDevice();
upload(device, device.createTexture({ size: [4, 1], format: 'rgba8unorm', usage: GPUTextureUsage.RENDER_ATTACHMENT }));
// @ts-expect-error
createTextureConverter('device');
`;

const withPuppeteer = `
import puppeteer from 'puppeteer-core';
import { gpuLaunchOptions, openRenderer } from 'v4l2-canvas/puppeteer';

await puppeteer.launch(gpuLaunchOptions());
const gpu = await openRenderer({ backend: 'webgpu', launch: { timeout: 1 } });
(await gpu.render(${frameSource}, { type: 'float32' })).data satisfies Float32Array;
`;

// @webgpu/types clashes with a DOM library that has WebGPU, as TypeScript's own now does. @types/web is pinned to one without.
const olderDom = (...others) => ({ lib: ['es2022'], types: ['@types/web', ...others] });

test.each([
  ["with TypeScript's own WebGPU types", withWebGpu, { module: 'nodenext', types: [] }, []],
  ['with no WebGPU types', consumer, olderDom(), []],
  ['with @webgpu/types', withWebGpu, olderDom('@webgpu/types'), []],
  ['with puppeteer-core', withPuppeteer, { module: 'nodenext', types: ['@types/node'] }, ['puppeteer-core']],
])('a strict TypeScript project compiles %s', async (_, source, options, packages) => {
  const strict = { strict: true, skipLibCheck: false, exactOptionalPropertyTypes: true };
  const compilerOptions = { ...strict, module: 'preserve', target: 'es2022', noEmit: true, ...options };
  const files = { 'main.ts': source, 'tsconfig.json': JSON.stringify({ compilerOptions, files: ['main.ts'] }) };
  expect(await runTool(await newProject(files, [...options.types, ...packages]), 'tsc', [])).toBe('');
});
