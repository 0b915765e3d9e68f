// Vite plug-ins that make what a page fetches smaller. The viewer, which shows the shaders' source, is built without them.

import { readFileSync } from 'node:fs';

const squeeze = (text) =>
  text
    .replace(/\/\/.*/g, '')
    .replace(/\s+/g, ' ')
    .replace(/(?<=\w) (?=[^\w@])|(?<=[,;(){}]) |(?<=[-+*/=<>&|?:]) (?=[\w(])/g, '')
    .trim();

/** In the order that minifiers hand them out, so that they compress well beside a script's. */
const SHORT_NAMES = 'etnriaoscludfpmhgvbyxSCwTE';

/** Gives a squeezed GLSL function's parameters and locals one letter each. A local must not hide a global. */
function shortenLocals(text) {
  if (!text.includes('){')) return text;
  const declared = text.matchAll(/\b(?:float|int|i?vec\d|mat\w+|[A-Z]\w+) (\w+)(?=[=,);])/g);
  const names = [...new Set([...declared].map(([, name]) => name))];
  if (names.length > SHORT_NAMES.length) throw new Error(`Too many locals to shorten in ${text}`);
  return text.replace(/(?<![.\w])\w+/g, (word) => SHORT_NAMES[names.indexOf(word)] ?? word);
}

/** Shaders lose what only a reader needs. Blank lines stay, since the linker splits at them. */
export const compactShaders = () => ({
  name: 'compact-shaders',
  enforce: 'pre',
  load(id) {
    const [, path, language] = /^(.*\.(glsl|wgsl))\?raw$/.exec(id) ?? [];
    if (!path) return undefined;
    const definitions = readFileSync(path, 'utf8')
      .split(/\r?\n\r?\n/)
      .map(squeeze)
      .filter(Boolean);
    const compact = language === 'glsl' ? definitions.map(shortenLocals) : definitions;
    return `export default ${JSON.stringify(compact.join('\n\n'))};`;
  },
  // A uniform's note is only ever printed as a comment.
  transform(code, id) {
    if (!id.includes('src/codegen/')) return undefined;
    return code.replace(/(\brow\('i?vec4', '[^']+', )('[^']*'|"[^"]*")/g, "$1''");
  },
});

const SHARED_BY_GPUS =
  /src\/(codegen\/|color\/(maps|transfer)\.ts|plan\/(passes|scaling|filter|grids|route)\.ts|backends\/(uploads|cache)\.ts)/;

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
