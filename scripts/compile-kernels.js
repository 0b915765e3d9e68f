// A Vite plug-in. `import code from 'virtual:kernels'` gives the AssemblyScript in kernels/ as WebAssembly, in base64.

import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const ID = 'virtual:kernels';
const at = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));
const SOURCES = ['kernels/fixed-point.ts', 'kernels/floating-point.ts'];
const FLAGS = '-O3 --converge --enable simd --runtime stub --noAssert --importMemory --outFile binary'.split(' ');

async function compile() {
  const { main } = await import('assemblyscript/asc');
  let binary;
  const { error, stderr } = await main([...SOURCES, '--baseDir', at(''), ...FLAGS], {
    writeFile(_, contents) {
      binary = contents;
    },
  });
  if (error) throw new Error(`The kernels do not compile.\n${stderr}`);
  return binary;
}

/** The compiler takes seconds to start, and every build and test run comes here. */
async function compiled() {
  const hash = createHash('sha256').update(`${FLAGS}`);
  for (const input of [...SOURCES, 'node_modules/assemblyscript/package.json']) hash.update(readFileSync(at(input)));
  const cached = at(`node_modules/.cache/kernels-${hash.digest('hex').slice(0, 16)}.wasm`);
  if (!existsSync(cached)) {
    mkdirSync(at('node_modules/.cache'), { recursive: true });
    writeFileSync(`${cached}.${process.pid}`, await compile());
    renameSync(`${cached}.${process.pid}`, cached);
  }
  return readFileSync(cached);
}

/** @returns {import('vite').Plugin} */
export const compileKernels = () => ({
  name: 'compile-kernels',
  resolveId: (id) => (id === ID ? `\0${ID}` : undefined),
  async load(id) {
    if (id !== `\0${ID}`) return undefined;
    for (const source of SOURCES) this.addWatchFile(at(source));
    return `export default '${(await compiled()).toString('base64')}';`;
  },
});
