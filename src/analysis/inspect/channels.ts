import { codeReader } from '../../formats/codes.js';
import type { Format } from '../../formats/format.js';
import type { Job } from '../../renderer/plan/job.js';
import { findOperation } from '../../renderer/plan/operations.js';
import type { Settings } from '../../settings/table.js';
import type { Frame } from '../../types.js';
import { sensorSettings } from './prepared-frame.js';
import { componentName, divisorsOf, PHOTOSITES, sampleRow } from './samples.js';

/** Every channel's name in a link. */
export const CHANNEL_IDS = ['y', 'cb', 'cr', 'r', 'g', 'b', 'h', 's', 'v', 'a', 'raw', 'gr', 'gb'] as const;

/** The channels that a format can show alone. */
export function channelNames(format: Format): string[] {
  const stored = format.components.map(({ channel }) => componentName(format, channel));
  return format.model === 'bayer' ? [...stored, ...PHOTOSITES] : stored;
}

/** The nearest of `0 … length − 1` with this parity, in the same pair if there is one. */
function withParity(index: number, parity: number, length: number): number {
  const paired = (index & ~1) | parity;
  return paired < length ? paired : Math.max(paired - 2, 0);
}

/**
 * One channel's codes as a grey frame of the picture's size, in which a sample fills the pixels that it covers. Grey and Bayer
 * keep their levels and a linear frame its curve; otherwise 0 is black and the top code white. `undefined` if the format has no
 * such channel.
 */
export function channelFrame(job: Job, id: string): (Frame & Settings) | undefined {
  const { format, picture, settings, layout } = job.plan;
  const index = channelNames(format).findIndex((name) => name.toLowerCase() === id);
  const site = format.model === 'bayer' ? index - 1 : -1;
  const component = format.components[site < 0 ? index : 0];
  const [plane] = layout;
  // Floats are their format's one channel already.
  if (!component || !plane || component.plane.packing.float) return undefined;

  const { channel, bits } = component;
  const { width, height } = picture;
  const [across] = divisorsOf(format, channel);
  const stored = job.plan.samplingBounds[0].pixels[0][1] + 1;
  const columns = new Int32Array(width).map((_, i) =>
    site < 0 ? Math.floor((picture.x + i) / across) : withParity(picture.x + i, (site & 1) ^ format.red[0], stored),
  );
  const codes = new Float64Array((columns.at(-1) ?? 0) + 1);
  const readRow = codeReader(job, channel, 0, codes.length);
  const data = new (bits > 8 ? Uint16Array : Uint8Array)(width * height);
  for (let y = 0, loaded = -1; y < height; y++) {
    const own = sampleRow(job.plan, channel, picture.y + y);
    const row = site < 0 ? own : withParity(own, (site >> 1) ^ format.red[1], plane.rows);
    if (row !== loaded) readRow(row, codes);
    loaded = row;
    for (let x = 0; x < width; x++) data[y * width + x] = codes[columns[x] ?? 0] ?? 0;
  }
  const { pixelAspect, rotation, flip } = settings;
  const shown = { pixelFormat: bits > 8 ? 'Y16' : 'GREY', width, height, data, pixelAspect, rotation, flip };
  if (format.components.length > 1) return { ...shown, levels: { black: 0, white: 2 ** bits - 1 } };
  const isLinear = settings.transferFunction === 'none' && findOperation(job.plan.operations, 'toSrgb');
  return { ...shown, levels: sensorSettings(job.plan).levels, transferFunction: isLinear ? 'none' : undefined };
}
