import { once } from 'node:events';
import { createServer } from 'node:http';
import { gzipSync } from 'node:zlib';
import { expect, onTestFinished, test } from 'vitest';
import { openClip } from '../../src/readers/clip';
import { urlSource } from '../../src/readers/url-source';
import { filled, join } from '../support/recordings';

const SIDE = 200;
const pictures = Array.from({ length: 6 }, (_, i) => filled(SIDE * SIDE, 1).map((_, at) => (at + i) % 251));
const FILES = {
  raw: join(pictures, filled(9, 0)),
  y4m: join(
    `YUV4MPEG2 W${SIDE} H${SIDE} Cmono\n`,
    pictures.flatMap((bytes) => ['FRAME\n', bytes]),
    'FRAME\nabc',
  ),
};
const grey = { pixelFormat: 'GREY', width: SIDE, height: SIDE };

async function serve(handler) {
  const server = createServer(handler);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}/file`;
}

function ranges(bytes, { maxBytes = bytes.length, total = true } = {}) {
  return serve((request, response) => {
    const [start, last] = request.headers.range.slice(6).split('-');
    const part = bytes.subarray(+start, last ? +last + 1 : undefined).subarray(0, maxBytes);
    const range = total && { 'content-range': `bytes ${start}-${+start + part.length - 1}/${bytes.length}` };
    response.writeHead(206, { 'content-length': part.length, ...range }).end(part);
  });
}

const SERVERS = {
  ranges: (bytes) => ranges(bytes),
  'ranges with no Content-Range to see': (bytes) => ranges(bytes, { total: false }),
  'short ranges': (bytes) => ranges(bytes, { maxBytes: 30000 }),
  'no ranges': (bytes) => serve((_, response) => response.end(bytes)),
  'no length': (bytes) => serve((_, response) => response.writeHead(200).end(bytes)),
  gzip: (bytes) => serve((_, response) => response.setHeader('content-encoding', 'gzip').end(gzipSync(bytes))),
  'data:': (bytes) => `data:;base64,${Buffer.from(bytes).toString('base64')}`,
};

test.each(Object.keys(SERVERS))('frames in any order, and the end: %s', async (server) => {
  for (const bytes of Object.values(FILES)) {
    const source = await urlSource(await SERVERS[server](bytes));
    const clip = await openClip(source, grey);
    const order = [0, 1, 4, 2, 5, 5];
    const frames = await Promise.all(order.map((index) => clip.frame(index)));
    expect(frames.map(({ frame }, i) => Buffer.compare(frame.data, pictures[order[i]]))).toEqual(order.map(() => 0));
    await expect(clip.frame(6)).rejects.toThrow(/6 whole frames.*cut off/);
    expect([source.size, clip.frameCount, clip.frameCountIsExact]).toEqual([bytes.length, 6, true]);
  }
});

test('the first frame of an endless response is read, and aborting ends it', async () => {
  let [sent, closed] = [0, undefined];
  const url = await serve((_, response) => {
    closed = once(response, 'close');
    const more = () => {
      sent += pictures[0].length;
      response.write(pictures[0], (error) => error || more());
    };
    more();
  });
  const abortController = new AbortController();
  const clip = await openClip(await urlSource(url, abortController.signal), { ...grey, height: 2000 });
  expect((await clip.frame(0)).frame.data.length).toBe(400000);
  expect(clip.frameCountIsExact).toBe(false);
  abortController.abort();
  await closed;
  expect(sent).toBeLessThan(2 ** 25);
});

test('failures name the URL and the cause', async () => {
  const answer = (status) => serve((_, response) => response.writeHead(status).end('sorry'));
  await expect(urlSource(await answer(404))).rejects.toThrow(/\/file: HTTP 404/);
  await expect(openClip(await urlSource(await answer(416)), grey)).rejects.toThrow(/empty/);
  const cut = await serve((_, response) =>
    response.writeHead(200, { 'content-length': 99 }).write('a', () => response.destroy()),
  );
  await expect(urlSource(cut)).rejects.toThrow(/\/file: the (connection was cut|request failed)/);
});
