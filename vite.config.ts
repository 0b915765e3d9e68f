import { readFileSync } from 'node:fs';
import { defineConfig, mergeConfig, type ViteUserConfig } from 'vitest/config';
import { DefaultReporter } from 'vitest/node';
import { compileKernels } from './scripts/compile-kernels.js';

// The build inlines the parts of twgl.js that the library uses, so that a page can load `dist` with no bundler and no
// import map. Its licence goes into every file that contains it.
const twglLicence = readFileSync(new URL('node_modules/twgl.js/LICENSE.md', import.meta.url), 'utf8');
const postBanner = ({ moduleIds }: { moduleIds: string[] }) =>
  moduleIds.some((id) => id.includes('twgl.js')) ? `/*! Includes twgl.js.\n${twglLicence}*/` : '';

const library: ViteUserConfig = {
  build: {
    target: 'es2022',
    minify: false,
    lib: {
      entry: {
        index: 'src/index.ts',
        webgl2: 'src/webgl2.ts',
        element: 'src/element/index.ts',
        files: 'src/files.ts',
        testing: 'src/testing/index.ts',
        server: 'src/stream/server/create-stream.ts',
        puppeteer: 'src/testing/puppeteer/index.ts',
        cli: 'src/cli/main.ts',
      },
      formats: ['es'],
    },
    rolldownOptions: { external: [/^node:/, 'puppeteer-core', 'commander', 'ws'], output: { postBanner } },
  },
};

/** The library and the element in one minified file, for a plain <script type="module">. */
const standalone: ViteUserConfig = {
  build: {
    target: 'es2022',
    emptyOutDir: false,
    lib: { entry: { 'v4l2-canvas': 'src/standalone.ts' }, formats: ['es'] },
    rolldownOptions: { output: { minify: true, comments: false, postBanner } },
  },
};

const demo: ViteUserConfig = {
  root: 'demo',
  base: './',
  build: { outDir: '../dist/viewer', emptyOutDir: true, rolldownOptions: { output: { postBanner } } },
};

/** Reports progress, failures and totals. Pass `--reporter default` to see each file and its time. */
class ShortReport extends DefaultReporter {
  protected override printTestModule(): void {}
}

/** Test files that take too long for `npm test`. They make up the `-slow` projects. */
const SLOW_UNIT = [
  'test/unit/{findings,findings-correct,guess,stream-reduce,clip-fwht,testing,viewer-properties}.test.ts',
];
const SLOW_GPU = [
  'test/gpu/{element-in-page,hosts,large,no-wasm,orientation,outside,real-gpus,recovery}.test.ts',
  'test/gpu/{shared-context,user-reports,video-frame,vivid-colour,vivid-fields}.test.ts',
];

const inNode = { testTimeout: 30_000, isolate: false };
const inBrowser = { globalSetup: 'test/support/global-setup.ts', testTimeout: 60_000, hookTimeout: 60_000 };

const projects = [
  { name: 'unit', include: ['test/unit/*.test.ts'], exclude: SLOW_UNIT, ...inNode },
  { name: 'unit-slow', include: SLOW_UNIT, ...inNode },
  { name: 'gpu', include: ['test/gpu/*.test.ts'], exclude: SLOW_GPU, ...inBrowser },
  { name: 'gpu-slow', include: SLOW_GPU, ...inBrowser },
  { name: 'release', include: ['test/release/*.test.ts'], ...inBrowser },
  { name: 'e2e', include: ['test/e2e/*.test.ts'], ...inBrowser },
];

const tests: ViteUserConfig = {
  test: {
    // A software GPU takes every core that it can get, but a third worker fills the time that the others spend waiting.
    maxWorkers: 3,
    reporters: [new ShortReport()],
    projects: projects.map((test) => ({ plugins: [compileKernels()], test })),
  },
};

export default defineConfig(({ mode }) =>
  mergeConfig({ plugins: [compileKernels()] }, { library, standalone, test: tests }[mode] ?? demo),
);
