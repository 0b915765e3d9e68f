// npm run docs:images: draws docs/images/guided.png, the test scene's text through NV12 under two chroma filters.

import { writeFileSync } from 'node:fs';
import { encode as encodePng } from 'fast-png';
import { TEXT_BOX } from '../../demo/scene/charts';
import { INK, PANEL } from '../../demo/scene/color';
import { label } from '../../demo/scene/lettering';
import { createScene } from '../../demo/scene/scene';
import { CARD, Surface } from '../../demo/scene/surface';
import { encode } from '../../src/encode/index';
import { convert } from '../../src/index';

const [ZOOM, GAP, HEAD] = [4, 4, 15];
const [x, y, width, height] = TEXT_BOX;
const frame = encode(createScene()(0), { pixelFormat: 'NV12' });

// A sheet of the card's size has one pixel to a unit.
const sheet = { ...CARD, data: new Uint8ClampedArray(4 * CARD.width * CARD.height) };
const surface = new Surface(sheet);
surface.flood(PANEL);
for (const [side, chromaFilter] of ['bilinear', 'guided'].entries()) {
  const left = GAP + side * (width + GAP);
  label(surface, chromaFilter.toUpperCase(), [left + width / 2, GAP], INK);
  const { data } = convert({ ...frame, crop: { x, y, width, height } }, { chromaFilter });
  for (let row = 0; row < height; row++)
    sheet.data.set(data.subarray(4 * row * width, 4 * (row + 1) * width), 4 * ((HEAD + row) * CARD.width + left));
}

const size = { width: ZOOM * (2 * width + 3 * GAP), height: ZOOM * (HEAD + height + GAP) };
const data = new Uint8Array(3 * size.width * size.height).map((_, i) => {
  const [column, row] = [(i / 3) % size.width, i / 3 / size.width].map((at) => Math.floor(at / ZOOM));
  return sheet.data[4 * (row * CARD.width + column) + (i % 3)];
});
writeFileSync(
  new URL('../../docs/images/guided.png', import.meta.url),
  encodePng({ ...size, data, channels: 3 }, { zlib: { level: 9 } }),
);
