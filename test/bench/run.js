// Node 20 cannot run TypeScript by itself. The first argument names a script in this folder.
import { fileURLToPath } from 'node:url';
import { runnerImport } from 'vite';
import { compileKernels } from '../../scripts/compile-kernels.js';

const [name] = process.argv.splice(2, 1);
await runnerImport(fileURLToPath(new URL(`${name}.ts`, import.meta.url)), { plugins: [compileKernels()] });
