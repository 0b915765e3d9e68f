import { expect, test } from 'vitest';
import { prepareJob } from '../../src/renderer/plan/job';
import { rememberSettings } from '../../src/settings/remember';

const TABLE = { matrix: { shape: 'tuple' }, grid: { shape: 'record', parts: ['width', 'gains'] } };

test('a change to any item of a long list is detected, even inside a record', () => {
  const settings = { matrix: [1, 2, 3, 4, 5, 6, 7, 8, 9], grid: { width: 4, gains: new Float32Array(48) } };
  const isSame = rememberSettings(TABLE, settings);
  for (const list of [settings.matrix, settings.grid.gains]) {
    for (const i of list.keys()) {
      list[i] += 1;
      expect(isSame(settings), `item ${i}`).toBe(false);
      list[i] -= 1;
    }
  }
  expect(isSame(settings)).toBe(true);
  expect(isSame(structuredClone(settings))).toBe(true);
  expect(isSame({ ...settings, matrix: [...settings.matrix, 10] })).toBe(false);
  expect(isSame({ matrix: settings.matrix })).toBe(false);
});

test('a list that is far too long is rejected without being copied', () => {
  const frame = { pixelFormat: 'GREY', width: 1, height: 1, data: new Uint8Array(1), offsets: [0] };
  prepareJob(frame);
  expect(() => prepareJob({ ...frame, offsets: new Array(2 ** 32 - 1) })).toThrow(/offsets must be/);
});
