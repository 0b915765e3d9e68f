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

const tests: ViteUserConfig = {
  test: { include: ['test/**/*.test.ts'] },
};

export default defineConfig(({ mode }) => ({ library, test: tests })[mode] ?? demo);
