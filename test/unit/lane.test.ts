import { once } from 'node:events';
import { createServer } from 'node:http';
import { expect, onTestFinished, test } from 'vitest';
import { Lane } from '../../src/stream/client/lane';
import { LANE_TYPE } from '../../src/stream/protocol';

const message = (length, level) =>
  Buffer.concat([Buffer.from(Uint32Array.of(length).buffer), Buffer.alloc(length, level)]);

test('a message stays intact while the next arrives, so that a frozen frame needs no copy', async () => {
  const server = createServer();
  onTestFinished(() => server.close().closeAllConnections());
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const lane = new Lane(new URL(`http://127.0.0.1:${server.address().port}/stream`));
  onTestFinished(() => lane.close());
  const [, response] = await once(server, 'request');
  response.writeHead(200, { 'content-type': LANE_TYPE }).write(message(0));
  await expect.poll(() => lane.ready).toBe(true);

  const summary = (bytes) => [bytes.length, ...new Set(bytes)];
  response.write(message(1000, 1));
  let last = await lane.read();
  for (let level = 2; level < 6; level++) {
    const reading = lane.read();
    expect(summary(last)).toEqual([1000, level - 1]);
    response.write(message(1000, level));
    const next = await reading;
    expect([summary(last), summary(next)]).toEqual([
      [1000, level - 1],
      [1000, level],
    ]);
    last = next;
  }
});
