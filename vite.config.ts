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

/** Progress in a terminal, what failed, and the totals. */
class ShortReport extends DefaultReporter {
  protected override printTestModule(): void {}
}

const inBrowser = { globalSetup: 'test/support/global-setup.ts', testTimeout: 60_000, hookTimeout: 60_000 };

/** What a plain `npm test` leaves to CI, so that it takes under four minutes. */
const SLOW_FILES = [
  'test/unit/{findings,guess,stream-reduce,clip-fwht,testing}.test.ts',
  'test/gpu/{element-in-page,hosts,large,no-wasm,outside,real-gpus,recovery,orientation,user-reports,video-frame,shared-context}.test.ts',
  'test/gpu/vivid-{colour,fields}.test.ts',
];
const exclude = [
  ...(process.env.npm_lifecycle_event === 'test' && !process.env.EVERY_BACKEND ? SLOW_FILES : []),
  // It is about the CPU back end, which the other stacks do not have.
  ...(process.env.GPU_STACK ? ['test/gpu/no-wasm.test.ts'] : []),
];

const tests: ViteUserConfig = {
  test: {
    // A software GPU takes every core that it can get, but a third worker fills the time that the others spend waiting.
    maxWorkers: 3,
    reporters: [new ShortReport()],
    projects: [
      {
        plugins: [compileKernels()],
        test: { name: 'unit', include: ['test/unit/**/*.test.ts'], exclude, testTimeout: 30_000, isolate: false },
      },
      { plugins: [compileKernels()], test: { name: 'gpu', include: ['test/gpu/**/*.test.ts'], exclude, ...inBrowser } },
      // One project, so that the two folders share one install of the package.
      {
        plugins: [compileKernels()],
        test: { name: 'e2e', include: ['test/{e2e,release}/**/*.test.ts'], ...inBrowser },
      },
    ],
  },
};

export default defineConfig(({ mode }) =>
  mergeConfig({ plugins: [compileKernels()] }, { library, standalone, test: tests }[mode] ?? demo),
);
