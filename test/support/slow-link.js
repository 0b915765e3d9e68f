import { once } from 'node:events';
import { connect, createServer } from 'node:net';

/** What a connection may have waiting, as a router's queue and TCP's window would allow. */
const QUEUE_BYTES = 2 ** 17;

/**
 * A proxy on loopback to `port`. All that comes back shares `link.megabits` a second, and each way takes half of `link.roundTrip`
 * milliseconds. Both may be changed at any time. `link.bytes` counts what has come back.
 */
export async function slowLink(port, { megabits, roundTrip = 0 }) {
  const link = { megabits, roundTrip, bytes: 0 };
  const sockets = new Set();
  let freeAt = 0;

  function carry(from, to, isLimited) {
    const queue = [];
    let [queued, timer] = [0, undefined];
    function deliver() {
      timer = undefined;
      while (queue[0]?.due <= performance.now()) {
        const { bytes } = queue.shift();
        if (!bytes) return to.end();
        queued -= bytes.length;
        if (isLimited) link.bytes += bytes.length;
        to.write(bytes);
      }
      if (queued < QUEUE_BYTES + (link.megabits * 125 * link.roundTrip) / 2) from.resume();
      else from.pause();
      if (queue[0]) timer = setTimeout(deliver, queue[0].due - performance.now());
    }
    function add(bytes) {
      const now = performance.now();
      if (isLimited && bytes) freeAt = Math.max(freeAt, now) + bytes.length / (125 * link.megabits);
      queue.push({ bytes, due: (isLimited ? Math.max(freeAt, now) : now) + link.roundTrip / 2 });
      queued += bytes?.length ?? 0;
    }
    from.on('data', (chunk) => {
      // Timers are no finer than a millisecond.
      const step = Math.ceil(125 * link.megabits);
      for (let at = 0; at < chunk.length; at += step) add(chunk.subarray(at, at + step));
      clearTimeout(timer);
      deliver();
    });
    from.on('end', () => {
      add(undefined);
      if (!timer) deliver();
    });
    from.on('error', () => to.destroy());
    sockets.add(from.on('close', () => sockets.delete(from)));
  }

  const server = createServer({ noDelay: true }, (near) => {
    const far = connect({ host: '127.0.0.1', port, noDelay: true });
    carry(near, far, false);
    carry(far, near, true);
    near.on('close', () => far.destroy());
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return Object.assign(link, {
    url: `http://127.0.0.1:${server.address().port}/`,
    close() {
      server.close();
      for (const socket of sockets) socket.destroy();
    },
  });
}
