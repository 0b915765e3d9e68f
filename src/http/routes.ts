// Routes whose responses never change: JSON values, and the files of the built viewer.

import { readdir, readFile } from 'node:fs/promises';
import { extname, join, sep } from 'node:path';
import type { Route } from './respond.js';

const CONTENT_TYPES: Record<string, string> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript',
  '.css': 'text/css',
  '.svg': 'image/svg+xml',
  '.png': 'image/png',
};
export const BINARY_TYPE = 'application/octet-stream';

function fixedRoute(type: string, body: Uint8Array): Route {
  return (_, response) => response.writeHead(200, { 'content-type': type, 'content-length': body.length }).end(body);
}

export const jsonRoute = (value: unknown, type = 'application/json') =>
  fixedRoute(type, Buffer.from(JSON.stringify(value)));

/** Returns a route for each file of a built page. Files are read up front, so no request path reaches the disk. */
export async function pageRoutes(folder: string): Promise<Map<string, Route>> {
  const names = await readdir(folder, { recursive: true }).catch((): string[] => []);
  if (!names.includes('index.html')) throw new Error(`The viewer is missing from ${folder}. Run npm run build.`);
  const routes = new Map<string, Route>();
  for (const name of names.filter((entry) => extname(entry))) {
    const route = fixedRoute(CONTENT_TYPES[extname(name)] ?? BINARY_TYPE, await readFile(join(folder, name)));
    routes.set(`/${name.replaceAll(sep, '/')}`, route);
    if (name === 'index.html') routes.set('/', route);
  }
  return routes;
}
