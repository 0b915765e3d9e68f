import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { here } from '../harness.js';

export const rowBytesOf = ({ pixelFormat = 'YUYV', width }) => (pixelFormat === 'YUYV' ? 2 : 1.25) * width;
export const bytesOf = (format) => rowBytesOf(format) * format.height;

/** The built command, fed through a pipe. */
export async function startBridge({ pixelFormat = 'YUYV', width, height }, origin) {
  const flags = `--format ${pixelFormat} --size ${width}x${height} --port 0 --no-open --allow-origin ${origin}`;
  const child = spawn(process.execPath, [here('../../dist/cli.js'), 'view', '-', ...flags.split(' ')], {
    stdio: ['pipe', 'pipe', 'ignore'],
  });
  child.stdin.on('error', () => {});
  const [url] = await once(child.stdout, 'data');
  return {
    url: String(url).trim(),
    send: (bytes) => new Promise((resolve) => child.stdin.write(bytes, resolve)),
    close: () => child.kill(),
  };
}

/** Waves that move, under noise of 3 codes. */
function scene(format, phase) {
  const [bytes, rowBytes] = [Buffer.alloc(bytesOf(format)), rowBytesOf(format)];
  const wave = Float32Array.from({ length: 2 * rowBytes }, (_, i) => 128 + 70 * Math.sin(i / 400 + phase));
  for (let at = 0, y = 0; y < format.height; y++) {
    for (let x = 0; x < rowBytes; x++) bytes[at++] = wave[x + y] + 10 * (Math.random() - 0.5);
  }
  return bytes;
}

/** Sixteen bars across the top sixteenth of the picture, which spell a number at any size. */
function stamp(bytes, format, number) {
  const rowBytes = rowBytesOf(format);
  for (let bit = 0; bit < 16; bit++) {
    const level = (number >> bit) & 1 ? 235 : 16;
    bytes.fill(
      rowBytes === 2 * format.width ? Buffer.of(level, 128) : level,
      (bit * rowBytes) / 16,
      ((bit + 1) * rowBytes) / 16,
    );
  }
  for (let y = 1; y < format.height / 16; y++) bytes.copyWithin(y * rowBytes, 0, rowBytes);
}

/**
 * Runs `use(url)` while sending numbered frames to `server` at up to `rate` fps. Resolves to the result of `use` and
 * the time at which each frame was sent.
 */
export async function withSource(server, format, rate, use) {
  // An alternative transport may still be sending an earlier frame, so buffers are reused only after many frames.
  const scenes = [0, 1, 2, 3].map((phase) => scene(format, phase));
  const buffers = Array.from({ length: Math.min(64, Math.floor(2 ** 28 / bytesOf(format))) }, (_, i) =>
    Buffer.from(scenes[i % 4]),
  );
  const sentAt = [];
  let running = true;
  const source = (async () => {
    for (let number = 0, due = performance.now(); running && number < 2 ** 16; number++) {
      const bytes = buffers[number % buffers.length];
      stamp(bytes, format, number);
      sentAt.push(Date.now());
      await server.send(bytes, number);
      due = Math.max(due + 1000 / rate, performance.now() - 50);
      await sleep(due - performance.now());
    }
  })();
  try {
    return { result: await use(server.url), sentAt };
  } finally {
    running = false;
    server.close();
    await source;
  }
}
