// The settings that turn a sensor's codes into light.

import { FrameError, mustBe } from '../errors.js';
import type { SettingRow } from './rows.js';

/** The codes of black and white. An end that is left out is the range's own. */
export interface Levels {
  black?: number;
  white?: number;
}

/** Red, green and blue. */
export type Gains = readonly [number, number, number];

export function checkOrder(black: number, white: number): void {
  if (white > black) return;
  throw new FrameError('bad-option', `levels.white must be above levels.black; got black ${black} and white ${white}.`);
}

export const levels: SettingRow<Levels, Levels | undefined> = {
  shape: 'record',
  parts: ['black', 'white'],
  check(value, key) {
    if (value === undefined || value === null) return undefined;
    if (typeof value !== 'object' || Array.isArray(value))
      throw mustBe('bad-option', key, "{ black, white } or 'auto'", value);
    const { black, white } = value as Levels;
    for (const [name, code] of Object.entries({ black, white })) {
      if (code !== undefined && !Number.isFinite(code)) throw mustBe('bad-option', `${key}.${name}`, 'a number', code);
    }
    if (black !== undefined && white !== undefined) checkOrder(black, white);
    return { black, white };
  },
};

export const gains: SettingRow<Gains, Gains> = {
  shape: 'tuple',
  parts: ['red', 'green', 'blue'],
  check(value, key) {
    const given = (value ?? [1, 1, 1]) as Gains;
    if (given.length !== 3 || !Array.from(given).every((gain) => Number.isFinite(gain) && gain >= 0)) {
      throw mustBe('bad-option', key, "three gains, [red, green, blue], none below 0, or 'auto'", value);
    }
    return [given[0], given[1], given[2]];
  },
};
