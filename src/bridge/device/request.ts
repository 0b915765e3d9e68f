// Validates the format that the user requests from a device, and compares it with the format that the driver grants.

import { isIntegerAtLeast, mustBe } from '../../errors.js';
import { findFormat, requireFormat } from '../../formats/lookup.js';
import type { Hints } from '../../readers/hints.js';
import { FIELDS } from '../../settings/enums.js';
import type { LayoutOverride } from '../../stream/server/read-as.js';
import type { FrameFormat } from '../../types.js';

/**
 * The format to request from a driver. Only numbers and names from our own tables reach `v4l2-ctl`, never text that the
 * user typed.
 */
export interface DeviceRequest {
  /** A name from the format table, or an unsupported fourcc. It is only used to search the driver's list. */
  format?: string;
  width?: number;
  height?: number;
  strides: number[];
  field?: string;
  frameRate?: number;
}

const MAX_SIDE = 16384;
const MAX_STRIDE = 2 ** 24;
/** `v4l2-ctl` passes the frame rate in thousandths, as a 32-bit integer. */
const MIN_FRAME_RATE = 0.001;
const MAX_FRAME_RATE = 1e6;

export function checkRequest(hints: Hints, { readAs }: LayoutOverride): DeviceRequest {
  const { pixelFormat, width, height, bytesPerLine, field, frameRate } = hints;
  for (const side of [width, height]) {
    if (side !== undefined && !(isIntegerAtLeast(side, 1) && side <= MAX_SIDE)) {
      throw mustBe('bad-size', 'Each side of --size', `a whole number from 1 to ${MAX_SIDE}`, side);
    }
  }
  const strides = [bytesPerLine ?? []].flat();
  if (strides.length > 3 || !strides.every((stride) => isIntegerAtLeast(stride, 1) && stride <= MAX_STRIDE)) {
    throw mustBe('bad-stride', '--stride', 'a whole number of bytes, or one for each plane', bytesPerLine);
  }
  const fieldName = Object.entries(FIELDS).find((entry) => entry.some((nameOrNumber) => nameOrNumber === field))?.[0];
  if (field && field !== 'default' && !fieldName) {
    throw mustBe('bad-option', '--field', `one of ${Object.keys(FIELDS).join(', ')}`, field);
  }
  if (frameRate !== undefined && !(frameRate >= MIN_FRAME_RATE && frameRate <= MAX_FRAME_RATE)) {
    throw mustBe('bad-option', '--frame-rate', `from ${MIN_FRAME_RATE} to ${MAX_FRAME_RATE}`, frameRate);
  }
  const isUnknownFourcc =
    readAs && typeof pixelFormat === 'string' && /^\w{2,4} *(-BE)?$/.test(pixelFormat) && !findFormat(pixelFormat);
  let format: string | undefined;
  if (isUnknownFourcc) format = pixelFormat.replaceAll(' ', '');
  else if (pixelFormat !== undefined) format = requireFormat(pixelFormat).info.name;
  return { format, width, height, strides, field: fieldName, frameRate };
}

/** Returns the argument of `--set-fmt-video`, which is empty if there is nothing to set. */
export function setFormatArgument(
  { width, height, field, strides }: DeviceRequest,
  pixelformat: string | undefined,
): string {
  const pairs = [...Object.entries({ width, height, pixelformat, field }), ...strides.map((n) => ['bytesperline', n])];
  return pairs.flatMap(([name, value]) => (value === undefined ? [] : `${name}=${value}`)).join();
}

/** Returns a warning for each property that the driver granted differently from the request. */
export function describeDifferences(request: DeviceRequest, granted: FrameFormat): string[] {
  const strides = [granted.bytesPerLine ?? []].flat();
  const pairs = [
    ['format', request.format ?? granted.pixelFormat, granted.pixelFormat],
    [
      'size',
      `${request.width ?? granted.width}×${request.height ?? granted.height}`,
      `${granted.width}×${granted.height}`,
    ],
    ['stride', request.strides.slice(0, strides.length).join(), strides.slice(0, request.strides.length).join()],
    ['field', request.field ?? granted.field, granted.field ?? request.field],
  ];
  return pairs.flatMap(([property, requested, actual]) =>
    requested === actual ? [] : `The driver granted the ${property} ${actual}, not ${requested}.`,
  );
}
