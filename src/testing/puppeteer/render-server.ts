// The local HTTP server through which `openRenderer` exchanges data with its headless page.

import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { buffer } from 'node:stream/consumers';
import { builtFilePath } from '../../util/package-files.js';

/** The data of the current render: the planes that the page fetches, and the pixels that it posts back. */
export interface RenderExchange {
  planes: readonly Uint8Array[];
  pixels?: Uint8Array;
}

/**
 * Serves a blank page and the library on the loopback address, which counts as a secure context, as WebGPU requires.
 * Frames and pixels travel through this server as binary data, because the browser's debugging protocol would encode
 * them as text. Every path starts with a random secret.
 */
export async function startRenderServer() {
  const library = await readFile(builtFilePath('v4l2-canvas.js'));
  const root = `/${randomUUID()}/`;
  const exchange: RenderExchange = { planes: [] };
  const server = createServer(async (request, response) => {
    const path = request.url?.startsWith(root) ? request.url.slice(root.length) : undefined;
    const send = (type: string, body: Uint8Array | string | undefined) =>
      response
        .writeHead(body === undefined ? 404 : 200, { 'content-type': type, 'cache-control': 'no-store' })
        .end(body);
    if (path === '') {
      const script = "import * as library from './library.js'; self.library = library;";
      send('text/html', `<!doctype html><script type="module">${script}</script>`);
    } else if (path === 'library.js') {
      send('text/javascript', library);
    } else if (path === 'pixels') {
      exchange.pixels = await buffer(request).catch(() => undefined);
      send('text/plain', '');
    } else {
      send('application/octet-stream', exchange.planes[Number(path)]);
    }
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}${root}`,
    exchange,
    close() {
      server.close();
      server.closeAllConnections();
    },
  };
}
