import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { brotliDecompressSync } from 'node:zlib';

const recordings = JSON.parse(
  brotliDecompressSync(readFileSync(new URL('../fixtures/fwht/recordings.json.br', import.meta.url))),
);

/** One of `fixtures/fwht/cases.ts`: its `stream`, which is `start`, `frames` and an end; and the `hashes` of v4l2-ctl's decoding. */
export function fwhtRecording(name) {
  const stream = Buffer.from(recordings[name].stream, 'hex');
  const frames = [];
  for (let at = 80; at + 32 < stream.length; at += frames.at(-1).length) {
    frames.push(stream.subarray(at, at + 32 + stream.readUInt32BE(at + 28)));
  }
  return { stream, start: stream.subarray(0, 80), frames, hashes: recordings[name].hashes };
}

export const hashOf = (bytes) => createHash('sha256').update(bytes).digest('hex');

export const largestError = (bytes, expected) =>
  bytes.length === expected.length
    ? bytes.reduce((most, byte, i) => Math.max(most, Math.abs(byte - expected[i])), 0)
    : Infinity;
