import { readFileSync } from 'node:fs';
import { Command } from 'commander';
import { describe, expect, test } from 'vitest';
import { CONTROLS } from '../../demo/panel/control';
import { parseUrlHash } from '../../demo/state/url-codec';
import { addFormatFlags, readFlags } from '../../src/cli/flags';
import { V4l2CanvasElement } from '../../src/element/index';
import { prepareJob } from '../../src/renderer/plan/job';
import { SETTINGS } from '../../src/settings/table';

// Each entry holds a setting's attribute name, the text of a value other than the default, and that value when parsed.
const PICTURE_SETTINGS = {
  pixelFormat: ['pixel-format', 'NV21', 'NV21'],
  width: ['frame-width', '6', 6],
  height: ['frame-height', '2', 2],
  bytesPerLine: ['bytes-per-line', '9,10', [9, 10]],
  offsets: ['offsets', '1,70', [1, 70]],
  packing: ['packing', 'msb14', 'msb14'],
  crop: ['crop', '1,0,1,2', { x: 1, y: 0, width: 1, height: 2 }],
  chromaSiting: ['chroma-siting', 'left', 'left'],
  colorspace: ['colorspace', '3', 3],
  transferFunction: ['transfer-function', '709', '709'],
  ycbcrEncoding: ['ycbcr-encoding', 'BT2020', 'bt2020'],
  quantization: ['quantization', 'full', 'full'],
  hsvEncoding: ['hsv-encoding', '256', '256'],
  field: ['field', 'seq_tb', 'seq_tb'],
  interlacedChroma: ['interlaced-chroma', 'field', 'field'],
  premultipliedAlpha: ['premultiplied-alpha', 'true', true],
  pixelAspect: ['pixel-aspect', '4:3', 4 / 3],
  rotation: ['rotation', '270', 270],
  flip: ['flip', 'true', true],
  alpha: ['alpha', 'keep', 'keep'],
  chromaFilter: ['chroma-filter', 'lanczos', 'lanczos'],
  colorManagement: ['color-management', 'full', 'full'],
  deinterlace: ['deinterlace', 'bob', 'bob'],
  demosaic: ['demosaic', 'none', 'none'],
  levels: ['levels', '5,50', { black: 5, white: 50 }],
  whiteBalance: ['white-balance', '2,1,1.5', [2, 1, 1.5]],
  colorMap: ['color-map', 'Turbo', 'turbo'],
};
const OTHER_SETTINGS = {
  backend: ['backend', 'cpu', 'cpu'],
  skip: ['skip', '12', 12],
  sizeImage: ['size-image', '40,20', [40, 20]],
  partial: ['partial', 'true', true],
  frameRate: ['frame-rate', '25/2', 12.5],
};
const ALL = Object.entries({ ...PICTURE_SETTINGS, ...OTHER_SETTINGS });

test('the cases in this file cover every setting', () => {
  expect([...ALL.map(([key]) => key), 'frameIndex'].sort()).toEqual(Object.keys(SETTINGS).sort());
});

describe.each(ALL)('%s', (key, [name, text, value]) => {
  test('has a flag, a link key and a control', async () => {
    const args = value === true ? [`--${name}`] : [`--${name}`, text];
    const flags = addFormatFlags(new Command().exitOverride()).parse(args, { from: 'user' }).opts();
    expect(await readFlags(flags)).toEqual({ [key]: value });
    expect(parseUrlHash(`#${name}=${text}`)).toMatchObject({
      link: { left: { settings: { [name]: text } } },
      problems: [],
    });
    expect(CONTROLS.filter((control) => control.name === name)).toHaveLength(1);
  });

  if (!(key in PICTURE_SETTINGS)) return;

  test('has an attribute, and is in the docs', () => {
    expect(V4l2CanvasElement.observedAttributes).toContain(name);
    expect(readFileSync(new URL('../../docs/api.md', import.meta.url), 'utf8')).toMatch(
      new RegExp(`^\\| [^|]*\`${key}\``, 'm'),
    );
  });

  test('invalidates the cached plan when it changes, even in place', () => {
    const frame = { pixelFormat: key === 'packing' ? 'Y10' : 'NV12', width: 4, height: 4, data: new Uint8Array(200) };
    const planNow = () => prepareJob(frame, frame).plan;
    let last = planNow();
    const expectNewPlan = () => {
      expect(planNow()).not.toBe(last);
      last = planNow();
      expect(planNow()).toBe(last);
    };
    frame[key] = structuredClone(value);
    expectNewPlan();
    for (const part of typeof value === 'object' ? Object.keys(value) : []) {
      frame[key][part] += 1;
      expectNewPlan();
    }
  });
});
