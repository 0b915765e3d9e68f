// The types and validation of `levels` and `whiteBalance`, the two settings that adjust raw sensor data.

import { FrameError, mustBe } from '../errors.js';
import type { SettingRow } from './rows.js';

/** The code values (sample values) that are shown as black and as white. `white` must be greater than `black`. */
export interface Levels {
  /** The code value that is shown as black. The default is the bottom of the format's range. */
  black?: number;
  /** The code value that is shown as white. The default is the top of the format's range. */
  white?: number;
}

/** The white balance gains for red, green and blue. Each is a linear factor of at least 0. */
export type Gains = readonly [number, number, number];

/** Throws a `FrameError` unless the white level is above the black level. */
export function checkLevelOrder(black: number, white: number): void {
  if (white > black) return;
  throw new FrameError('bad-option', `levels.white must be above levels.black; got black ${black} and white ${white}.`);
}

export const levels: SettingRow<Levels, Levels | undefined> = {
  shape: 'record',
  parts: ['black', 'white'],
  check(value, key) {
    if (value === undefined || value === null) return undefined;
    if (typeof value !== 'object' || Array.isArray(value)) {
      throw mustBe('bad-option', key, "{ black, white } or 'auto'", value);
    }
    const { black, white } = value as Levels;
    for (const [name, code] of Object.entries({ black, white })) {
      if (code !== undefined && !Number.isFinite(code)) throw mustBe('bad-option', `${key}.${name}`, 'a number', code);
    }
    if (black !== undefined && white !== undefined) checkLevelOrder(black, white);
    return { black, white };
  },
};

export const gains: SettingRow<Gains, Gains> = {
  shape: 'tuple',
  parts: ['red', 'green', 'blue'],
  check(value, key) {
    const rgb = (value ?? [1, 1, 1]) as Gains;
    if (rgb.length !== 3 || !Array.from(rgb).every((gain) => Number.isFinite(gain) && gain >= 0)) {
      throw mustBe('bad-option', key, "three gains, [red, green, blue], each at least 0, or 'auto'", value);
    }
    return [rgb[0], rgb[1], rgb[2]];
  },
};
