import '../../../src/element/index';
import { StreamClient } from '../../../src/stream/client/client';

const sleep = (ms) => new Promise((resolve) => setTimeout(resolve, ms));

/** A frame's number is encoded in 16 stripes along its top, one per bit, so that it can be read from the screen. */
const numberOf = (lumaAt) =>
  Array.from({ length: 16 }, (_, bit) => (lumaAt(bit) > 128 ? 2 ** bit : 0)).reduce((a, b) => a + b);
const numberIn = (bytes, width) => numberOf((bit) => bytes[((2 * bit + 1) * width) / 16]);

/** Each transport calls `onFrame(bytes)` until `signal` aborts. If it can, it awaits the result before reading on. */
const TRANSPORTS = {
  async 'streamed fetch'(url, size, onFrame, signal) {
    const reader = (await fetch(`${url}push`, { signal })).body.getReader({ mode: 'byob' });
    for (let bytes = new Uint8Array(size); ; await onFrame(bytes)) {
      for (let at = 0; at < size; ) {
        const { value } = await reader.read(bytes.subarray(at));
        at += value.length;
        bytes = new Uint8Array(value.buffer);
      }
    }
  },
  async 'a fetch for each frame'(url, _, onFrame, signal, width) {
    for (let after = -1; ; ) {
      const bytes = new Uint8Array(
        await (await fetch(`${url}next?${after}&${Math.random()}`, { signal })).arrayBuffer(),
      );
      after = numberIn(bytes, width);
      await onFrame(bytes);
    }
  },
  'WebSocket, pushed'(url, _, onFrame, signal) {
    const socket = Object.assign(new WebSocket(url.replace('http', 'ws')), { binaryType: 'arraybuffer' });
    socket.addEventListener('message', ({ data }) => onFrame(new Uint8Array(data)), { signal });
    signal.addEventListener('abort', () => socket.close());
  },
  bridge(url, _, onFrame, signal) {
    const client = new StreamClient(`${url}stream`, { onFrame: ({ frame }) => onFrame(frame.data[0]), onStatus() {} });
    signal.addEventListener('abort', () => client.close());
  },
};

function busy(ms) {
  for (const end = performance.now() + ms; performance.now() < end; );
}

/** Logs each frame's arrival time and number, for each of `count` streams. The page spends `workMs` on a frame. */
async function receive(transport, url, size, width, { seconds, count = 1, workMs = 0 }) {
  const signal = AbortSignal.timeout(1000 * seconds);
  const logs = Array.from({ length: count }, () => []);
  for (const log of logs) {
    const onFrame = (bytes) => {
      busy(workMs);
      log.push([Date.now(), numberIn(bytes, width)]);
    };
    TRANSPORTS[transport](url, size, onFrame, signal, width)?.catch(() => {});
  }
  await sleep(1000 * seconds);
  return logs;
}

/** Logs each frame that a real element shows: its time, its number as read from the picture, and its received width. */
async function watch(url, { seconds, workMs = 0, attributes = {}, readEvery = 1 }) {
  const element = document.body.appendChild(document.createElement('v4l2-canvas'));
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  const context = new OffscreenCanvas(16, 1).getContext('2d', { willReadFrequently: true });
  context.imageSmoothingEnabled = false;
  const log = [];
  let width;
  const { parse } = JSON;
  JSON.parse = (text) => {
    const message = parse(text);
    width = message.format?.width ?? width;
    return message;
  };
  element.addEventListener('frame', () => {
    // Reading back stalls the page.
    if (log.length % readEvery) return log.push([Date.now(), null, width]);
    const [start, canvas] = [performance.now(), element.shadowRoot.querySelector('canvas')];
    context.drawImage(canvas, 0, 0, canvas.width, canvas.height / 16, 0, 0, 16, 1);
    const { data } = context.getImageData(0, 0, 16, 1);
    busy(workMs - (performance.now() - start));
    log.push([Date.now(), numberOf((bit) => data[4 * bit + 1]), width]);
  });
  element.src = `${url}stream`;
  await sleep(1000 * seconds);
  element.remove();
  return log;
}

globalThis.bench = { receive, watch };
