import { isIntegerAtLeast, mustBe } from '../../errors.js';
import { findFormat, requireFormat } from '../../formats/lookup.js';
import type { Hints } from '../../readers/hints.js';
import { FIELDS } from '../../settings/enums.js';
import type { LayoutOverride } from '../../stream/server/read-as.js';
import type { FrameFormat } from '../../types.js';

/** What to ask of a driver. Only numbers and names from our own tables are passed on, and no text of the user's. */
export interface DeviceRequest {
  /** Our name, or a fourcc that is not ours. It only picks from the driver's list. */
  format?: string;
  width?: number;
  height?: number;
  strides: number[];
  field?: string;
  frameRate?: number;
}

const MAX_SIDE = 16384;
const MAX_STRIDE = 2 ** 24;
/** `v4l2-ctl` asks in thousandths, in 32 bits. */
const LEAST_RATE = 0.001;
const MOST_RATE = 1e6;

export function checkRequest(given: Hints, { readAs }: LayoutOverride): DeviceRequest {
  const { pixelFormat, width, height, bytesPerLine, field, frameRate } = given;
  for (const side of [width, height]) {
    if (side !== undefined && !(isIntegerAtLeast(side, 1) && side <= MAX_SIDE)) {
      throw mustBe('bad-size', 'Each side of --size', `a whole number from 1 to ${MAX_SIDE}`, side);
    }
  }
  const strides = [bytesPerLine ?? []].flat();
  if (strides.length > 3 || !strides.every((stride) => isIntegerAtLeast(stride, 1) && stride <= MAX_STRIDE)) {
    throw mustBe('bad-stride', '--stride', 'a whole number of bytes, or one for each plane', bytesPerLine);
  }
  const fieldName = Object.entries(FIELDS).find((entry) => entry.some((each) => each === field))?.[0];
  if (field && field !== 'default' && !fieldName) {
    throw mustBe('bad-option', '--field', `one of ${Object.keys(FIELDS).join(', ')}`, field);
  }
  if (frameRate !== undefined && !(frameRate >= LEAST_RATE && frameRate <= MOST_RATE)) {
    throw mustBe('bad-option', '--frame-rate', `from ${LEAST_RATE} to ${MOST_RATE}`, frameRate);
  }
  const isForeign =
    readAs && typeof pixelFormat === 'string' && /^\w{2,4} *(-BE)?$/.test(pixelFormat) && !findFormat(pixelFormat);
  const format = isForeign
    ? pixelFormat.replaceAll(' ', '')
    : pixelFormat === undefined
      ? undefined
      : requireFormat(pixelFormat).info.name;
  return { format, width, height, strides, field: fieldName, frameRate };
}

/** The argument of `--set-fmt-video`; empty if there is nothing to set. */
export function subOptions({ width, height, field, strides }: DeviceRequest, pixelformat: string | undefined): string {
  const pairs = [...Object.entries({ width, height, pixelformat, field }), ...strides.map((n) => ['bytesperline', n])];
  return pairs.flatMap(([name, value]) => (value === undefined ? [] : `${name}=${value}`)).join();
}

/** A sentence for each thing that the driver granted otherwise than it was asked. */
export function differences(request: DeviceRequest, granted: FrameFormat): string[] {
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
  return pairs.flatMap(([what, asked, got]) =>
    asked === got ? [] : `The driver granted the ${what} ${got}, not ${asked}.`,
  );
}
