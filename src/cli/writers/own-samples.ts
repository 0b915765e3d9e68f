// A YUV or grey frame's own codes as planes, where they are its picture.

import { isDeepStrictEqual } from 'node:util';
import { type CodeRange, codeRange } from '../../color/codes.js';
import type { Format } from '../../formats/format.js';
import { frameLayout } from '../../formats/layout.js';
import { createRowContext, wholeReader } from '../../renderer/backends/cpu/rows.js';
import type { Job } from '../../renderer/plan/job.js';
import { type OperationKind, usesOnly } from '../../renderer/plan/operations.js';
import type { Plan } from '../../renderer/plan/plan.js';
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

/** The operations that may be left to the program that reads the codes. */
const KEEP_THE_CODES: OperationKind[] = [
  'upsampleChroma',
  'codeMatrix',
  'constantLuminanceToRgb',
  'deinterlace',
  'maskInvalidDepth',
];

/** Whether, under harmless settings, the picture is just the codes inside the crop. */
export function isOwnPicture({ format, operations, hasAlpha, fieldLayout, picture }: Plan): boolean {
  const { model, views: eyes, divisors, components } = format;
  const hasCodes = (model === 'yuv' || model === 'luma') && eyes === 1 && !components[0].plane.packing.float;
  const isAligned = picture.x % divisors[0] === 0 && picture.y % (divisors[1] * fieldLayout.rowStep) === 0;
  const isAsStored = fieldLayout.mode === 'frame' || (fieldLayout.mode === 'weave' && fieldLayout.rowStep === 2);
  return hasCodes && isAligned && isAsStored && !hasAlpha && usesOnly(operations, KEEP_THE_CODES);
}

function rescale(row: Uint16Array, from: CodeRange, to: CodeRange, top: number): void {
  const scale = to.span / from.span;
  const offset = to.zero - from.zero * scale + 0.5;
  for (let x = 0; x < row.length; x++) row[x] = Math.min(Math.max(((row[x] ?? 0) * scale + offset) | 0, 0), top);
}

/**
 * The codes inside the crop in a planar `format` of the same subsampling. They are scaled only if its depth differs. An earlier
 * result that is `spent` is written over.
 */
export function ownSamples(job: Job, { info, components, divisors }: Format, reusable?: Uint8Array): Uint8Array {
  const { picture, settings, format: source } = job.plan;
  const { size } = frameLayout({ pixelFormat: info.name, width: picture.width, height: picture.height });
  const data = reusable?.length === size ? reusable : new Uint8Array(size);
  const work = createRowContext(job);
  const out = info.depth > 8 ? new Uint16Array(data.buffer) : data;
  let at = 0;
  for (const { channel, bits } of source.components.slice(0, components.length)) {
    const [across, down] = channel > 0 ? divisors : [1, 1];
    const row = work.kernels.row(Uint16Array, Math.ceil(picture.width / across));
    const read = wholeReader(work, channel, { left: picture.x / across, count: row.length }, bits);
    const from = codeRange(bits, settings.quantization, channel > 0);
    const to = codeRange(info.depth, settings.quantization, channel > 0);
    for (let y = 0; y < picture.height / down; y++, at += row.length) {
      read(picture.y / down + y, row);
      if (bits !== info.depth) rescale(row, from, to, 2 ** info.depth - 1);
      out.set(row, at);
    }
  }
  return data;
}
