import { expect, test } from 'vitest';
import { TEXT_BOX } from '../../demo/scene/charts';
import { createScene, LOOP_SECONDS } from '../../demo/scene/scene';
import { encode } from '../../src/encode/index';
import { referencePicture } from '../reference/picture';
import { psnrAgainst } from '../support/screens';

const card = createScene()(0);

/** Returns part of the test card as RGB codes, encoded with the `truth` settings and decoded with `assumed`. */
function decodedRegion([x, y, width, height], truth, assumed, options) {
  const frame = { ...encode(card, { pixelFormat: 'NV12', ...truth }), ...assumed, crop: { x, y, width, height } };
  const { data } = referencePicture(frame, options);
  return Array.from({ length: width * height }, (_, i) => [0, 1, 2].map((c) => Math.round(255 * data[4 * i + c])));
}

test('the picture depends on the time alone, moves and loops', () => {
  const sceneAt = createScene(160, 90);
  const bytesAt = (seconds) => Buffer.from(sceneAt(seconds).data);
  const first = bytesAt(1);
  expect(bytesAt(1.1).equals(first)).toBe(false);
  expect(bytesAt(1).equals(first)).toBe(true);
  expect(bytesAt(1 + LOOP_SECONDS).equals(first)).toBe(true);
});

test.each([
  [33, 19],
  [323, 255],
  [900, 90],
])('fills %i×%i with opaque pixels', (width, height) => {
  const { data } = createScene(width, height)(2);
  expect(data.length).toBe(4 * width * height);
  expect(data.every((code, i) => i % 4 < 3 || code === 255)).toBe(true);
  expect(Math.max(...data.subarray(-4, -1))).toBeLessThan(128);
});

// biome-ignore format: two boxes on opposite sides of the dial
test.each([
  ['center', 'left', [250, 137, 56, 2], [334, 137, 56, 2]],
  ['left', 'center', [250, 137, 56, 2], [334, 137, 56, 2]],
  ['left', 'top-left', [319, 68, 2, 56], [319, 152, 2, 56]],
  ['bottom', 'center', [319, 68, 2, 56], [319, 152, 2, 56]],
])('%s siting read as %s tints the two sides of the dial apart', (truth, wrong, ...sides) => {
  function imbalance(assumed) {
    const [a, b] = sides.map((box) => {
      const pixels = decodedRegion(box, { chromaSiting: truth }, { chromaSiting: assumed });
      const crests = pixels.filter(([red, green, blue]) => 0.299 * red + 0.587 * green + 0.114 * blue > 170);
      return crests.reduce((sum, [red, , blue]) => sum + red - blue, 0) / crests.length;
    });
    return Math.abs(a - b);
  }
  expect(imbalance(truth)).toBeLessThan(15);
  expect(imbalance(wrong)).toBeGreaterThan(80);
});

test.each([
  ['601', '709', 'red', 395, 0],
  ['709', '601', 'green', 245, 1],
])('%s read as %s hides the patch in the %s bar', (truth, wrong, _, left, channel) => {
  function contrast(assumed) {
    const row = decodedRegion([left + 20, 294, 24, 1], { ycbcrEncoding: truth }, { ycbcrEncoding: assumed });
    return row[0][channel] - row[23][channel];
  }
  expect(contrast(truth)).toBeGreaterThan(17);
  expect(contrast(wrong)).toBeLessThan(3);
});

test.each([22, 472])('full range read as limited hides the four steps from x = %i', (left) => {
  const levels = (quantization) =>
    new Set(decodedRegion([left, 328, 146, 1], { quantization: 'full' }, { quantization }).map(([, green]) => green))
      .size;
  expect(levels('full')).toBe(5);
  expect(levels('limited')).toBe(1);
});

test('guided chroma plainly beats bilinear on the text', () => {
  const [x, y, width, height] = TEXT_BOX;
  const rows = Array.from({ length: height }, (_, row) =>
    Array.from({ length: width }, (_, column) => [
      ...card.data.subarray(4 * ((y + row) * card.width + x + column)).subarray(0, 3),
    ]),
  );
  const psnr = (chromaFilter) =>
    psnrAgainst(rows, { data: decodedRegion(TEXT_BOX, {}, {}, { chromaFilter }).flatMap((rgb) => [...rgb, 255]) });
  expect(psnr('guided') - psnr('bilinear')).toBeGreaterThan(6);
});
