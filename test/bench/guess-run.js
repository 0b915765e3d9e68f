// Node 20 cannot run TypeScript by itself.
import { fileURLToPath } from 'node:url';
import { runnerImport } from 'vite';

await runnerImport(fileURLToPath(new URL('guess.ts', import.meta.url)));
