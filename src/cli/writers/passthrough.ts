// Lets the Y4M writer copy a YUV or grey frame's code values into planes, without a lossy round trip through RGB. This
// passthrough is possible only if no setting changes the picture.

import { isDeepStrictEqual } from 'node:util';
import { type CodeRange, codeRange } from '../../color/codes.js';
import type { Format } from '../../formats/format.js';
import { frameLayout } from '../../formats/layout.js';
import { createRowContext, integerReader } from '../../renderer/backends/cpu/rows.js';
import type { Job } from '../../renderer/plan/job.js';
import { type OperationKind, usesOnly } from '../../renderer/plan/operations.js';
import type { Plan } from '../../renderer/plan/plan.js';
import { type AllSettings, FILE, keysOf, LAYOUT_KEYS, SETTINGS, type SettingKey } from '../../settings/table.js';

/**
 * The settings that only locate or describe the samples, or whose effect {@link canCopySamples} checks in the plan. Any
 * other setting may change the picture.
 */
const PASSTHROUGH_SETTINGS = new Set<SettingKey>([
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

/** Returns whether every setting outside {@link PASSTHROUGH_SETTINGS} has its default value. */
export const allowsPassthrough = (settings: AllSettings) =>
  keysOf(SETTINGS).every(
    (key) =>
      PASSTHROUGH_SETTINGS.has(key) ||
      settings[key] === undefined ||
      isDeepStrictEqual(settings[key], SETTINGS[key].check(undefined, key)),
  );

/** The operations that passthrough may skip, because the program that reads the Y4M file can do them. */
const DEFERRABLE_OPERATIONS: OperationKind[] = [
  'upsampleChroma',
  'codeMatrix',
  'constantLuminanceToRgb',
  'deinterlace',
  'maskInvalidDepth',
];

/**
 * Returns whether the stored samples inside the crop can stand for the picture. {@link allowsPassthrough} must hold
 * too.
 */
export function canCopySamples({ format, operations, hasAlpha, fieldLayout, picture }: Plan): boolean {
  const { model, views, divisors, components } = format;
  const hasCodes = (model === 'yuv' || model === 'luma') && views === 1 && !components[0].plane.packing.float;
  const isAligned = picture.x % divisors[0] === 0 && picture.y % (divisors[1] * fieldLayout.rowStep) === 0;
  const isAsStored = fieldLayout.mode === 'frame' || (fieldLayout.mode === 'weave' && fieldLayout.rowStep === 2);
  return hasCodes && isAligned && isAsStored && !hasAlpha && usesOnly(operations, DEFERRABLE_OPERATIONS);
}

function rescale(row: Uint16Array, from: CodeRange, to: CodeRange, maxCode: number): void {
  const scale = to.span / from.span;
  const offset = to.zero - from.zero * scale + 0.5;
  for (let x = 0; x < row.length; x++) row[x] = Math.min(Math.max(((row[x] ?? 0) * scale + offset) | 0, 0), maxCode);
}

/**
 * Returns the code values inside the crop, in a planar format with the same subsampling. They are rescaled only if its
 * bit depth differs. `reusable` is an earlier result that may be overwritten.
 */
export function copySamples(job: Job, { info, components, divisors }: Format, reusable?: Uint8Array): Uint8Array {
  const { picture, settings, format: source } = job.plan;
  const { size } = frameLayout({ pixelFormat: info.name, width: picture.width, height: picture.height });
  const data = reusable?.length === size ? reusable : new Uint8Array(size);
  const rowContext = createRowContext(job);
  const out = info.depth > 8 ? new Uint16Array(data.buffer) : data;
  let offset = 0;
  for (const { channel, bits } of source.components.slice(0, components.length)) {
    const [divisorX, divisorY] = channel > 0 ? divisors : [1, 1];
    const row = rowContext.kernels.allocateRow(Uint16Array, Math.ceil(picture.width / divisorX));
    const read = integerReader(rowContext, channel, { left: picture.x / divisorX, count: row.length }, bits);
    const from = codeRange(bits, settings.quantization, channel > 0);
    const to = codeRange(info.depth, settings.quantization, channel > 0);
    for (let y = 0; y < picture.height / divisorY; y++, offset += row.length) {
      read(picture.y / divisorY + y, row);
      if (bits !== info.depth) rescale(row, from, to, 2 ** info.depth - 1);
      out.set(row, offset);
    }
  }
  return data;
}
