// Vite plug-ins that make what a page fetches smaller. The viewer, which shows the shaders' source, is built without them.

import { readFileSync } from 'node:fs';

/** Shaders lose their comments and spaces. Blank lines stay, since the linker splits at them. */
export const compactShaders = () => ({
  name: 'compact-shaders',
  enforce: 'pre',
  load(id) {
    const [, path] = /^(.*\.(?:glsl|wgsl))\?raw$/.exec(id) ?? [];
    if (!path) return undefined;
    const definitions = readFileSync(path, 'utf8')
      .split(/\r?\n\r?\n/)
      .map((text) =>
        text
          .replace(/\/\/.*/g, '')
          .replace(/\s+/g, ' ')
          .replace(/(?<=\w) (?=[^\w@])|(?<=[,;(){}]) |(?<=[-+*/=<>&|?:]) (?=[\w(])/g, '')
          .trim(),
      );
    return `export default ${JSON.stringify(definitions.filter(Boolean).join('\n\n'))};`;
  },
});

const SHARED_BY_GPUS = /src\/(codegen\/|plan\/(passes|blocks|filter|grids|route)\.ts|backends\/(uploads|cache)\.ts)/;

/** WebGL2 gets its own copy of what it shares with WebGPU. Each is then one file, with nothing of the other's in it. */
export const separateBackends = () => ({
  name: 'separate-backends',
  enforce: 'pre',
  async resolveId(source, importer) {
    if (!/src\/backends\/webgl2\/|\?webgl2$/.test(importer)) return undefined;
    const found = await this.resolve(source, importer);
    return SHARED_BY_GPUS.test(found?.id) ? `${found.id}?webgl2` : found;
  },
});
