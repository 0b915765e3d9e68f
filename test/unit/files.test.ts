import { once } from 'node:events';
import { createServer } from 'node:http';
import { expect, onTestFinished, test } from 'vitest';
import { openClip } from '../../src/files';
import { countingY4m, servedFile } from '../support/served-file';

async function urlOf(handler) {
  const server = createServer(handler);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}`;
}

const y4m = countingY4m(3, 10);

test.each([
  ['a view', () => y4m],
  ['an ArrayBuffer', () => Uint8Array.from(y4m).buffer],
  ['a Blob', () => new Blob([y4m])],
  ['a URL', async () => new URL(await urlOf(servedFile(y4m).handler))],
  ["a URL's text", () => urlOf((_, response) => response.end(y4m))],
])('openClip opens %s, and each frame owns its bytes', async (_, make) => {
  const clip = await openClip(await make());
  const frames = await Promise.all([2, 0, 1].map(clip.frame));
  expect(clip).toMatchObject({ frameCount: 3, frameRate: 30000 / 1001, warnings: [] });
  expect(frames).toMatchObject(Array(3).fill({ pixelFormat: 'GREY', width: 320, height: 240 }));
  expect(frames.map(({ data }) => data[0])).toEqual([12, 10, 11]);
  structuredClone(0, { transfer: [frames[1].data.buffer] });
  expect((await clip.frame(0)).data[0]).toBe(10);
  clip.close();
  await expect(clip.frame(0)).rejects.toThrow(/closed/);
});

test("hints, and a file's name, give the layout of raw frames", async () => {
  const file = new File([Uint8Array.of(9, 1, 2, 9, 3, 4, 9, 5)], 'cam_2x1.grey');
  const clip = await openClip(file, { skip: 1, sizeImage: 3, quantization: 'limited' });
  expect(await clip.frame(1)).toMatchObject({ width: 2, quantization: 'limited', data: Uint8Array.of(3, 4) });
  expect(clip.warnings.join()).toMatch(/cut off/);
  await expect(clip.frame(2)).rejects.toMatchObject({ code: 'no-such-frame' });
});

test('closing ends a response that is still open, and so does a failure to open', async () => {
  const file = servedFile(new Uint8Array(2 ** 18).fill(80), { ranges: false });
  const url = await urlOf(file.handler);
  await expect(openClip(url)).rejects.toThrow(/does not state its.*Give the hints/);
  (await openClip(url, { pixelFormat: 'GREY', width: 2, height: 2 })).close();
  await expect.poll(() => file.open, { timeout: 20_000 }).toBe(0);
});

test('a source that cannot be opened gets an error that says why', async () => {
  const stream = await urlOf((_, response) =>
    response.setHeader('content-type', 'application/vnd.v4l2-canvas.stream+json').end('{}'),
  );
  await expect(openClip(stream)).rejects.toThrow(/live stream/);
  await expect(openClip('capture.raw')).rejects.toThrow(/openAsBlob/);
  await expect(openClip({ path: 'a' })).rejects.toThrow(/must be a Blob, a File, a URL or bytes/);
  await expect(openClip(y4m, { skip: -1 })).rejects.toMatchObject({ name: 'FrameError', code: 'bad-option' });
  await expect(openClip(new Blob([]))).rejects.toThrow(/empty/);
});
