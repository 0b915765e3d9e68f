import { readdir, readFile } from 'node:fs/promises';
import { extname, join, sep } from 'node:path';
import { pipeline } from 'node:stream/promises';
import type { ByteSource } from '../../sources/bytes.js';
import type { Route } from './server.js';

const TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript',
  '.css': 'text/css',
  '.svg': 'image/svg+xml',
  '.png': 'image/png',
};
const BINARY = 'application/octet-stream';
const CHUNK_BYTES = 2 ** 18;

function fixedRoute(type: string, body: Uint8Array): Route {
  return (_, response) => response.writeHead(200, { 'content-type': type, 'content-length': body.length }).end(body);
}

export const jsonRoute = (value: unknown, type = 'application/json') =>
  fixedRoute(type, Buffer.from(JSON.stringify(value)));

/** A built page's files, read now, so that no request's path ever reaches the disk. */
export async function pageRoutes(folder: string): Promise<Map<string, Route>> {
  const names = await readdir(folder, { recursive: true }).catch((): string[] => []);
  if (!names.includes('index.html')) throw new Error(`The viewer is missing from ${folder}. Run npm run build.`);
  const routes = new Map<string, Route>();
  for (const name of names.filter((each) => extname(each))) {
    const route = fixedRoute(TYPES[extname(name)] ?? BINARY, await readFile(join(folder, name)));
    routes.set(`/${name.replaceAll(sep, '/')}`, route);
    if (name === 'index.html') routes.set('/', route);
  }
  return routes;
}

/** The bytes from `start` up to `end` that a header asks for. Several ranges, or nonsense, may be ignored. */
function parseRange(header: string | undefined, size: number): { start: number; end: number } | undefined {
  const [, first, last] = /^bytes=(\d*)-(\d*)$/.exec(header ?? '') ?? [];
  if (!first) return last ? { start: Math.max(0, size - Number(last)), end: size } : undefined;
  if (last && Number(last) < Number(first)) return undefined;
  return { start: Number(first), end: last ? Math.min(Number(last) + 1, size) : size };
}

async function* chunksOf(source: ByteSource, start: number, end: number) {
  for (let at = start; at < end; at += CHUNK_BYTES) {
    const length = Math.min(CHUNK_BYTES, end - at);
    const chunk = await source.read(at, length);
    if (chunk.length < length) throw new Error('The file has shrunk.');
    yield chunk;
  }
}

/** A file of any size, whole or by ranges. */
export function bytesRoute(source: ByteSource): Route {
  return (request, response) => {
    const { size } = source;
    const range = parseRange(request.headers.range, size);
    const { start, end } = range ?? { start: 0, end: size };
    if (range && start >= end) return response.writeHead(416, { 'content-range': `bytes */${size}` }).end();
    response.writeHead(range ? 206 : 200, {
      'accept-ranges': 'bytes',
      'content-type': BINARY,
      'content-length': end - start,
      ...(range && { 'content-range': `bytes ${start}-${end - 1}/${size}` }),
    });
    return request.method === 'HEAD' ? response.end() : pipeline(chunksOf(source, start, end), response);
  };
}
