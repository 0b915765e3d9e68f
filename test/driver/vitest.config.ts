import { defineConfig } from 'vitest/config';
import { compileKernels } from '../../scripts/compile-kernels.js';

// Apart from the main configuration, so that `npm test` never boots a guest.
export default defineConfig({
  plugins: [compileKernels()],
  test: {
    include: ['test/driver/*.test.ts'],
    globalSetup: 'test/support/global-setup.ts',
    testTimeout: 120_000,
    hookTimeout: 600_000,
    reporters: 'verbose',
    expect: { poll: { timeout: 40_000, interval: 200 } },
  },
});
