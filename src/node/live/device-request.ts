import { isWhole, mustBe } from '../../errors.js';
import type { FormatInfo } from '../../formats/format.js';
import { requireFormat } from '../../formats/lookup.js';
import { FIELDS } from '../../settings/enums.js';
import type { FrameFormat } from '../../types.js';

/** What to ask of a driver. It holds only numbers and names from our own tables, so no text of the user's is passed on. */
export interface DeviceRequest {
  format?: FormatInfo;
  width?: number;
  height?: number;
  strides: number[];
  field?: string;
}

const MAX_SIDE = 16384;
const MAX_STRIDE = 2 ** 24;

export function checkRequest({ pixelFormat, width, height, bytesPerLine, field }: Partial<FrameFormat>): DeviceRequest {
  for (const side of [width, height]) {
    if (side !== undefined && !(isWhole(side, 1) && side <= MAX_SIDE)) {
      throw mustBe('bad-size', 'Each side of --size', `a whole number from 1 to ${MAX_SIDE}`, side);
    }
  }
  const strides = [bytesPerLine ?? []].flat();
  if (strides.length > 3 || !strides.every((stride) => isWhole(stride, 1) && stride <= MAX_STRIDE)) {
    throw mustBe('bad-stride', '--stride', 'a whole number of bytes, or one for each plane', bytesPerLine);
  }
  const fieldName = Object.entries(FIELDS).find((entry) => entry.some((each) => each === field))?.[0];
  if (field && field !== 'default' && !fieldName) {
    throw mustBe('bad-option', '--field', `one of ${Object.keys(FIELDS).join(', ')}`, field);
  }
  const format = pixelFormat === undefined ? undefined : requireFormat(pixelFormat).info;
  return { format, width, height, strides, field: fieldName };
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
    ['format', request.format?.name ?? granted.pixelFormat, granted.pixelFormat],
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
