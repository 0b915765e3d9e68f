import { once } from 'node:events';
import { createServer } from 'node:http';
import { expect, onTestFinished, test } from 'vitest';
import { urlSource } from '../../src/readers/url-source';

const SIZE = 100_000;

/** Serves ranges of a file whose bytes and ETag are all `file.version`. */
async function serve(file, { weak = false, refusesIfMatch = false }) {
  const server = createServer(({ headers, socket }, response) => {
    // To a page, a refused preflight looks like this.
    if (refusesIfMatch && headers['if-match']) return socket.destroy();
    const [, first, last] = /(\d+)-(\d*)/.exec(headers.range);
    const [start, end] = [Number(first), Number(last || SIZE - 1)];
    const etag = `${weak ? 'W/' : ''}"${file.version}"`;
    response.writeHead(206, { etag, 'content-range': `bytes ${start}-${end}/${SIZE}` });
    response.end(Buffer.alloc(end + 1 - start, file.version));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  return urlSource(`http://127.0.0.1:${server.address().port}/file`);
}

test.each([
  ['ignores', false],
  ['does not allow', true],
])('a change is noticed from a server that %s If-Match', async (_, refusesIfMatch) => {
  const file = { version: 1 };
  const source = await serve(file, { refusesIfMatch });
  expect([...(await source.read(SIZE - 2, 2))]).toEqual([1, 1]);
  file.version = 2;
  await expect(source.read(0, SIZE)).rejects.toThrow(/has changed since it was opened/);
});

test('a weak ETag, which can never match, is not sent in If-Match', async () => {
  const source = await serve({ version: 1 }, { weak: true, refusesIfMatch: true });
  expect([source.version, ...(await source.read(SIZE - 1, 1))]).toEqual([undefined, 1]);
});
