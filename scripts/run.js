// Runs a TypeScript file, which Node 20 cannot do by itself: `node scripts/run.js FILE [ARGUMENTS]`.

import { resolve } from 'node:path';
import { runnerImport } from 'vite';
import { compileKernels } from './compile-kernels.js';

const [file] = process.argv.splice(2, 1);
await runnerImport(resolve(file), { plugins: [compileKernels()] });
