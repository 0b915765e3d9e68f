import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { extname, join } from 'node:path';
import { watchGpu } from './watch-gpu';

const types = { '': 'text/html', '.html': 'text/html', '.js': 'text/javascript', '.css': 'text/css' };

// Cross-origin isolation, without which there is no SharedArrayBuffer.
const isolation = { 'cross-origin-opener-policy': 'same-origin', 'cross-origin-embedder-policy': 'require-corp' };

/** A loopback server with an empty page at `/`, each entry point at `/lib/NAME.js`, and whatever `serve` adds. */
export async function startServer(libraryFolder) {
  const routes = new Map();
  const server = createServer((request, response) => {
    const route = routes.get(request.url.split('?')[0]);
    if (route) route(request, response);
    else response.writeHead(404).end();
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const origin = `http://127.0.0.1:${server.address().port}`;

  function serve(path, body, headers = {}) {
    const type = types[extname(path)] ?? 'application/octet-stream';
    routes.set(path, (request, response) => {
      const all = { 'content-type': type, 'cache-control': 'no-store', ...isolation, ...headers };
      for (const [name, value] of Object.entries(all)) response.setHeader(name, value);
      if (typeof body === 'function') body(request, response);
      else response.end(body);
    });
    return origin + path;
  }

  serve('/', '<!doctype html><meta charset="utf-8"><title>Test</title><body>');
  serve('/watch-gpu.js', `(${watchGpu})();`);
  for (const file of readdirSync(libraryFolder, { recursive: true })) {
    if (extname(file)) serve(`/lib/${file.replaceAll('\\', '/')}`, readFileSync(join(libraryFolder, file)));
  }

  function close() {
    server.close();
    server.closeAllConnections();
  }
  return { origin, serve, close };
}
