// Draws the pictures of docs/troubleshooting.md into docs/images/. Each picture is one really encoded frame of the test
// scene, converted with the wrong settings on the left and with the page's fix on the right.

import { writeFileSync } from 'node:fs';
import { encode as encodePng } from 'fast-png';
import { INK, PANEL } from '../../demo/scene/color';
import { label } from '../../demo/scene/lettering';
import { createScene } from '../../demo/scene/scene';
import { CARD, Surface } from '../../demo/scene/surface';
import type { Rect } from '../../src/geometry';
import { convert, type DrawOptions, type Frame, type Pixels } from '../../src/index';
import { encode } from '../../src/testing/index';

interface Symptom {
  /** The frame, described wrongly or incompletely. */
  frame: Frame;
  /** The frame fields and draw options that the page gives as the fix. */
  fix: Partial<Frame> & DrawOptions;
  /** The part of the scene to show, if not the default one. */
  crop?: Rect;
}

/** The margins of a picture, in pixels. */
const GAP = 4;
const HEADING_HEIGHT = 15;

/** This part has colour bars, black and white. Its flat areas keep the PNG small. */
const COLOR_BARS: Rect = { x: 16, y: 268, width: 304, height: 80 };
const TOP_LEFT: Rect = { x: 16, y: 0, width: 168, height: 94 };
const BALL: Rect = { x: 460, y: 36, width: 160, height: 136 };

/** Each call makes a new scene, because a scene overwrites its last picture. */
const sceneAt = (seconds: number) => createScene()(seconds);

const srgbToLinear = (value: number) => (value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4);

/** Simulates a sensor with no ISP: its output is linear, has a black level, and is most sensitive to green. */
function rawSensorFrame(): Frame {
  const sensitivity = [0.35, 0.7, 0.4, 1];
  const blackLevel = 64 / 1023;
  const data = Float32Array.from(sceneAt(0).data, (code, index) =>
    Math.min(1, blackLevel + sensitivity[index % 4] * srgbToLinear(code / 255)),
  );
  return encode({ ...CARD, data }, { pixelFormat: 'SRGGB10' });
}

/** Takes the odd rows from a later moment than the even rows, as an interlaced camera does. */
function interlacedFrame(): Frame {
  const picture = sceneAt(0);
  const later = sceneAt(0.15);
  const rowBytes = 4 * CARD.width;
  for (let row = 1; row < CARD.height; row += 2) {
    picture.data.set(later.data.subarray(row * rowBytes, (row + 1) * rowBytes), row * rowBytes);
  }
  return encode(picture, { pixelFormat: 'YUYV' });
}

const scene = sceneAt(0);
const paddedStride = 2 * CARD.width + 4;
/** A decoder rounds 360 rows up to 368, a multiple of its 16-row macroblocks. */
const paddedOffsets = [0, CARD.width * 368];

const SYMPTOMS: Record<string, Symptom> = {
  green: {
    frame: rawSensorFrame(),
    fix: { transferFunction: 'none', levels: 'auto', whiteBalance: 'auto' },
  },
  sheared: {
    frame: { ...encode(scene, { pixelFormat: 'YUYV', bytesPerLine: paddedStride }), bytesPerLine: undefined },
    fix: { bytesPerLine: paddedStride },
  },
  purple: {
    frame: { ...encode(scene, { pixelFormat: 'UYVY' }), pixelFormat: 'YUYV' },
    fix: { pixelFormat: 'UYVY' },
  },
  'displaced-color': {
    frame: { ...encode(scene, { pixelFormat: 'NV12', offsets: paddedOffsets }), offsets: undefined },
    fix: { offsets: paddedOffsets },
    crop: TOP_LEFT,
  },
  'washed-out': {
    frame: { ...encode(scene, { pixelFormat: 'YUYV', quantization: 'limited' }), quantization: 'full' },
    fix: { quantization: 'limited' },
  },
  dark: {
    frame: { ...encode(scene, { pixelFormat: 'Y10' }), pixelFormat: 'Y12' },
    fix: { levels: 'auto' },
  },
  combed: {
    frame: interlacedFrame(),
    fix: { field: 'interlaced', deinterlace: 'bob' },
    crop: BALL,
  },
};

/** Copies `picture` into the RGBA pixels `target`, with its top left corner at `left`, `top`. */
function paste(target: Pixels, picture: Pixels, left: number, top: number): void {
  const rowBytes = 4 * picture.width;
  for (let row = 0; row < picture.height; row++) {
    const source = picture.data.subarray(row * rowBytes, (row + 1) * rowBytes);
    target.data.set(source, 4 * ((top + row) * target.width + left));
  }
}

function drawSideBySide({ frame, fix, crop = COLOR_BARS }: Symptom): Uint8Array {
  // On a surface of the card's size, one layout unit is one pixel, which keeps the lettering sharp.
  const card = { ...CARD, data: new Uint8ClampedArray(4 * CARD.width * CARD.height) };
  const surface = new Surface(card);
  surface.flood(PANEL);

  const sides = [
    { heading: 'WRONG', picture: convert({ ...frame, crop }) },
    { heading: 'RIGHT', picture: convert({ ...frame, ...fix, crop }, fix) },
  ];
  for (const [index, { heading, picture }] of sides.entries()) {
    const left = GAP + index * (crop.width + GAP);
    label(surface, heading, [left + crop.width / 2, GAP], INK);
    paste(card, picture, left, HEADING_HEIGHT);
  }

  const width = 2 * crop.width + 3 * GAP;
  const height = HEADING_HEIGHT + crop.height + GAP;
  const rgb = new Uint8Array(3 * width * height);
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      const offset = 4 * (y * CARD.width + x);
      rgb.set(card.data.subarray(offset, offset + 3), 3 * (y * width + x));
    }
  }
  return encodePng({ width, height, data: rgb, channels: 3 }, { zlib: { level: 9 } });
}

for (const [name, symptom] of Object.entries(SYMPTOMS)) {
  writeFileSync(new URL(`../../docs/images/${name}.png`, import.meta.url), drawSideBySide(symptom));
}
