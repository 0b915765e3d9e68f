import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { bytesSource } from '../../src/readers/byte-source';
import { openClip } from '../../src/readers/clip';
import { HEIGHT, RECORDED, WIDTH, Y4M } from '../fixtures/outside/interlaced.js';
import { backends, useBrowser } from '../support/browser';

const browser = useBrowser();
const { frame } = await (await openClip(bytesSource(Y4M))).frame(0);

describe.each(Object.entries(JSON.parse(readFileSync(RECORDED, 'utf8'))))(
  'an interlaced Y4M, %s',
  (chromaFilter, column) => {
    test.each(backends)("has FFmpeg's chroma on %s", async (backend) => {
      const { data } = await browser.render(backend, frame, { chromaFilter, type: 'float32' });
      const luma = (126 - 16) / 219;
      column.split(' ').forEach((code, i) => {
        const at = 4 * ((i % HEIGHT) * WIDTH + WIDTH / 2);
        const ours = 128 + 224 * (i < HEIGHT ? (data[at + 2] - luma) / 1.772 : (data[at] - luma) / 1.402);
        expect(Math.abs(ours - code), `row ${i}`).toBeLessThanOrEqual(1);
      });
    });
  },
);
