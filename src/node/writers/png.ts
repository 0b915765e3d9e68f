import { encode } from 'fast-png';
import { convert } from '../../backends/cpu/convert.js';
import type { Wishes, Writer } from './writer.js';

/** One frame as RGBA. */
export const pngWriter =
  ({ options, depth }: Wishes): Writer =>
  (frame) => {
    if (depth !== 16) return [encode(convert(frame, options))];
    const { width, height, data: floats } = convert(frame, { ...options, type: 'float32' });
    const data = new Uint16Array(floats.length).map((_, i) => Math.round(65535 * (floats[i] ?? 0)));
    return [encode({ width, height, data, depth })];
  };
