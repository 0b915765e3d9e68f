// A YUV or grey frame's own codes as planes, where they are its picture.

import { isDeepStrictEqual } from 'node:util';
import { codeRange } from '../../color/codes.js';
import { codeReader } from '../../formats/codes.js';
import type { Format } from '../../formats/format.js';
import { frameLayout } from '../../formats/layout.js';
import type { Job } from '../../plan/job.js';
import type { Plan } from '../../plan/plan.js';
import { type AllSettings, FILE, keysOf, LAYOUT_KEYS, SETTINGS, type SettingKey } from '../../settings/table.js';

/** Settings that only place or label the samples, or that {@link isOwnPicture} judges. Any other may change the picture. */
const HARMLESS = new Set<SettingKey>([
  ...LAYOUT_KEYS,
  ...keysOf(FILE),
  'packing',
  'crop',
  'chromaSiting',
  'colorspace',
  'transferFunction',
  'ycbcrEncoding',
  'quantization',
  'hsvEncoding',
  'field',
  'interlacedChroma',
  'premultipliedAlpha',
  'pixelAspect',
  'alpha',
  'colorManagement',
  'deinterlace',
]);

/** Whether all other settings are at their defaults. */
export const areHarmless = (settings: AllSettings) =>
  keysOf(SETTINGS).every(
    (key) =>
      HARMLESS.has(key) ||
      settings[key] === undefined ||
      isDeepStrictEqual(settings[key], SETTINGS[key].check(undefined, key)),
  );

/** Whether, under harmless settings, the picture is just the codes inside the crop. */
export function isOwnPicture({ format: { model, eyes, divisors, components }, steps, picture }: Plan): boolean {
  const hasCodes = (model === 'yuv' || model === 'luma') && eyes === 1 && !components[0].plane.packing.float;
  const isAligned = picture.x % divisors[0] === 0 && picture.y % (divisors[1] * steps.pitch) === 0;
  const isAsStored = steps.scan === 'frame' || (steps.scan === 'weave' && steps.pitch === 2);
  return hasCodes && isAligned && isAsStored && steps.alpha === 'opaque' && !steps.transfer;
}

/** The codes inside the crop in a planar `format` of the same subsampling. They are scaled only if its depth differs. */
export function ownSamples(job: Job, { info, components, divisors }: Format): Uint8Array {
  const { picture, settings, format: source } = job.plan;
  const data = new Uint8Array(
    frameLayout({ pixelFormat: info.name, width: picture.width, height: picture.height }).size,
  );
  const [top, isDeep] = [2 ** info.depth - 1, info.depth > 8];
  let at = 0;
  for (const { channel, bits } of source.components.slice(0, components.length)) {
    const [across, down] = channel > 0 ? divisors : [1, 1];
    const row = new Float64Array(Math.ceil(picture.width / across));
    const read = codeReader(job, channel, picture.x / across, row.length);
    const from = codeRange(bits, settings.quantization, channel > 0);
    const to = codeRange(info.depth, settings.quantization, channel > 0);
    const scale = to.span / from.span;
    const offset = to.zero - from.zero * scale + 0.5;
    for (let y = 0; y < picture.height / down; y++) {
      read(picture.y / down + y, row);
      for (let x = 0; x < row.length; x++) {
        const code = Math.min(Math.max(((row[x] ?? 0) * scale + offset) | 0, 0), top);
        data[at++] = code;
        if (isDeep) data[at++] = code >> 8;
      }
    }
  }
  return data;
}
