import { defineConfig, type ViteUserConfig } from 'vitest/config';

const library: ViteUserConfig = {
  build: {
    target: 'es2022',
    minify: false,
    lib: { entry: { index: 'src/index.ts' }, formats: ['es'] },
    rolldownOptions: { external: ['twgl.js'] },
  },
};

const demo: ViteUserConfig = { root: 'demo', base: './' };

const inBrowser = { globalSetup: 'test/support/global-setup.ts', testTimeout: 60_000, hookTimeout: 60_000 };

const tests: ViteUserConfig = {
  test: {
    // Each worker has a browser, and a software GPU takes every core that it can get.
    maxWorkers: 2,
    projects: [
      { test: { name: 'unit', include: ['test/unit/**/*.test.ts'], testTimeout: 30_000 } },
      { test: { name: 'gpu', include: ['test/gpu/**/*.test.ts'], ...inBrowser } },
      { test: { name: 'e2e', include: ['test/e2e/**/*.test.ts'], ...inBrowser } },
    ],
  },
};

export default defineConfig(({ mode }) => ({ library, test: tests })[mode] ?? demo);
