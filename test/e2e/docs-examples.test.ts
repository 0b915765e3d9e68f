import { expect, test } from 'vitest';
import { docPages, examplesIn } from '../support/doc-examples';
import { INSTALL_TIMEOUT, newProject, runTool } from '../support/installed';

/** What the examples take from the program around them. */
const surroundings = `
declare const canvas: HTMLCanvasElement, file: File, device: GPUDevice, data: Uint8Array<ArrayBuffer>;
declare const width: number, height: number;
declare const renderer: import('v4l2-canvas').Renderer;
declare const frame: import('v4l2-canvas').Frame & { data: typeof data };
declare const instance: {
  exports: { memory: WebAssembly.Memory; decode(): void; plane(index: number): number; stride(index: number): number };
};
`;

const mistakes = `
import 'v4l2-canvas/element';
document.createElement('v4l2-canvas').draw({ data });
export const good = <v4l2-canvas key="a" className="b" crop="0,0,2,2" levels={{ white: 9 }} flip onerror={(event) => event.message} />;
// @ts-expect-error
export const bad = <v4l2-canvas chromaFilter="blurry" />;
`;

test('every example in the docs compiles under strict TypeScript', { timeout: INSTALL_TIMEOUT }, async () => {
  // The examples in CONTRIBUTING.md are fragments of the source.
  const examples = docPages
    .filter((page) => page !== '../CONTRIBUTING.md')
    .flatMap((page) =>
      examplesIn(page).map(({ language, code }, i) => [
        `${page.replace('../', '')}-${i}.${language.replace('j', 't')}`,
        code,
      ]),
    );
  expect(examples.length).toBeGreaterThan(10);
  const compilerOptions = {
    strict: true,
    noEmit: true,
    skipLibCheck: true,
    module: 'preserve',
    moduleDetection: 'force',
    target: 'es2022',
    jsx: 'react-jsx',
    types: ['node'],
  };
  const files = {
    ...Object.fromEntries(examples),
    'mistakes.tsx': mistakes,
    'surroundings.d.ts': surroundings,
    'tsconfig.json': JSON.stringify({ compilerOptions }),
  };
  const types = ['node', 'react', 'three', 'express'].map((name) => `@types/${name}`);
  const project = await newProject(files, [...types, 'vitest', 'puppeteer-core', 'playwright-core']);
  expect(await runTool(project, 'tsc', [])).toBe('');
});
