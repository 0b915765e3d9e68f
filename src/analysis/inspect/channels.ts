// Extracts one channel of a frame as a grey frame, so that the viewer can show that channel alone.

import { codeReader } from '../../formats/codes.js';
import type { Format } from '../../formats/format.js';
import type { Job } from '../../renderer/plan/job.js';
import { findOperation } from '../../renderer/plan/operations.js';
import type { Settings } from '../../settings/table.js';
import type { Frame } from '../../types.js';
import { sensorSettings } from './prepared-frame.js';
import { componentName, divisorsOf, PHOTOSITES, sampleRow } from './samples.js';

/** The names by which a viewer URL selects a channel. */
export const CHANNEL_IDS = ['y', 'cb', 'cr', 'r', 'g', 'b', 'h', 's', 'v', 'a', 'raw', 'gr', 'gb'] as const;

/**
 * Returns the names of the channels that can be shown alone: the stored ones, and for Bayer also each photosite colour.
 */
export function channelNames(format: Format): string[] {
  const stored = format.components.map(({ channel }) => componentName(format, channel));
  return format.model === 'bayer' ? [...stored, ...PHOTOSITES] : stored;
}

/** Returns the nearest index below `length` that has the given parity, from the same pair as `index` if possible. */
function withParity(index: number, parity: number, length: number): number {
  const paired = (index & ~1) | parity;
  return paired < length ? paired : Math.max(paired - 2, 0);
}

/**
 * Returns one channel as a grey frame of the picture's size, in which each sample fills the pixels that it covers. Grey
 * and Bayer frames keep their levels, and a linear frame is still converted to sRGB. For other formats, 0 is black and
 * the highest code value is white. Returns `undefined` if the format has no channel named `id`.
 */
export function channelFrame(job: Job, id: string): (Frame & Settings) | undefined {
  const { format, picture, settings, layout } = job.plan;
  const index = channelNames(format).findIndex((name) => name.toLowerCase() === id);
  const site = format.model === 'bayer' ? index - 1 : -1;
  const component = format.components[site < 0 ? index : 0];
  const [plane] = layout;
  // A floating-point format has only one channel, so there is nothing to extract.
  if (!component || !plane || component.plane.packing.float) return undefined;

  const { channel, bits } = component;
  const { width, height } = picture;
  const [divisorX] = divisorsOf(format, channel);
  const storedWidth = job.plan.samplingBounds[0].pixels[0][1] + 1;
  const columns = new Int32Array(width).map((_, i) =>
    site < 0
      ? Math.floor((picture.x + i) / divisorX)
      : withParity(picture.x + i, (site & 1) ^ format.red[0], storedWidth),
  );
  const codes = new Float64Array((columns.at(-1) ?? 0) + 1);
  const readRow = codeReader(job, channel, 0, codes.length);
  const data = new (bits > 8 ? Uint16Array : Uint8Array)(width * height);
  for (let y = 0, loadedRow = -1; y < height; y++) {
    const coveringRow = sampleRow(job.plan, channel, picture.y + y);
    const row = site < 0 ? coveringRow : withParity(coveringRow, (site >> 1) ^ format.red[1], plane.rows);
    if (row !== loadedRow) readRow(row, codes);
    loadedRow = row;
    for (let x = 0; x < width; x++) data[y * width + x] = codes[columns[x] ?? 0] ?? 0;
  }
  const { pixelAspect, rotation, flip } = settings;
  const grayFrame = { pixelFormat: bits > 8 ? 'Y16' : 'GREY', width, height, data, pixelAspect, rotation, flip };
  if (format.components.length > 1) return { ...grayFrame, levels: { black: 0, white: 2 ** bits - 1 } };
  const isLinear = settings.transferFunction === 'none' && findOperation(job.plan.operations, 'toSrgb');
  return { ...grayFrame, levels: sensorSettings(job.plan).levels, transferFunction: isLinear ? 'none' : undefined };
}
