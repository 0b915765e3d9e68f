import { readdir, readFile } from 'node:fs/promises';
import { extname, join, sep } from 'node:path';
import type { Route } from './answer.js';

const TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript',
  '.css': 'text/css',
  '.svg': 'image/svg+xml',
  '.png': 'image/png',
};
export const BINARY = 'application/octet-stream';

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
