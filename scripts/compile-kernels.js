// A Vite plug-in that compiles the AssemblyScript in kernels/ to WebAssembly. With it,
// `import code from 'virtual:kernels'` gives the binary as a base64 string.

import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const ID = 'virtual:kernels';
const projectPath = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));
const SOURCES = ['kernels/fixed-point.ts', 'kernels/floating-point.ts'];
const FLAGS = '-O3 --converge --enable simd --runtime stub --noAssert --importMemory --outFile binary'.split(' ');

async function compile() {
  const { main } = await import('assemblyscript/asc');
  let binary;
  const { error, stderr } = await main([...SOURCES, '--baseDir', projectPath(''), ...FLAGS], {
    writeFile(_, contents) {
      binary = contents;
    },
  });
  if (error) throw new Error(`The kernels do not compile.\n${stderr}`);
  return binary;
}

/** Caches the binary on disk, because the compiler takes seconds to start and every build and test run needs it. */
async function compileWithCache() {
  const hash = createHash('sha256').update(`${FLAGS}`);
  for (const input of [...SOURCES, 'node_modules/assemblyscript/package.json'])
    hash.update(readFileSync(projectPath(input)));
  const cacheFile = projectPath(`node_modules/.cache/kernels-${hash.digest('hex').slice(0, 16)}.wasm`);
  if (!existsSync(cacheFile)) {
    mkdirSync(projectPath('node_modules/.cache'), { recursive: true });
    // Renaming is atomic, so a concurrent build never reads a half-written file.
    writeFileSync(`${cacheFile}.${process.pid}`, await compile());
    renameSync(`${cacheFile}.${process.pid}`, cacheFile);
  }
  return readFileSync(cacheFile);
}

/** @returns {import('vite').Plugin} */
export const compileKernels = () => ({
  name: 'compile-kernels',
  resolveId: (id) => (id === ID ? `\0${ID}` : undefined),
  async load(id) {
    if (id !== `\0${ID}`) return undefined;
    for (const source of SOURCES) this.addWatchFile(projectPath(source));
    return `export default '${(await compileWithCache()).toString('base64')}';`;
  },
});
