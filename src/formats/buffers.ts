// Handles a frame's `data`: checks that it is long enough, splits it into planes, and copies it.

import { FrameError, mustBe } from '../errors.js';
import type { Frame } from '../types.js';
import type { Format } from './format.js';
import { describeFrame, type PlacedPlane } from './layout.js';

/**
 * Returns a byte view of a buffer or of any view of one, and `undefined` for any other value. Buffers from another
 * realm, such as an iframe, are accepted, which is why this does not use `instanceof`.
 */
export function asBytes(data: unknown): Uint8Array | undefined {
  const isView = ArrayBuffer.isView(data);
  if (!isView && !Object.prototype.toString.call(data).endsWith('ArrayBuffer]')) return undefined;
  const buffer = isView ? data.buffer : (data as ArrayBufferLike);
  // A buffer that was detached, by a transfer or by WebAssembly memory growing, has length 0 and throws if viewed.
  if (buffer.byteLength === 0) return new Uint8Array();
  return isView ? new Uint8Array(buffer, data.byteOffset, data.byteLength) : new Uint8Array(buffer);
}

/** Returns a byte view of each buffer of a validated frame, at the buffer's full length. */
export const listBuffers = ({ data }: Pick<Frame, 'data'>) => [data].flat().flatMap((buffer) => asBytes(buffer) ?? []);

export const hasBufferPerPlane = ({ data }: Frame) => Array.isArray(data) && data.length > 1;

/** Returns the buffer length that a plane needs, in bytes. The last row needs no padding, unless the plane is tiled. */
const requiredLength = ({ offset, size, bytesPerLine, rowBytes, plane }: PlacedPlane) =>
  offset + size - (plane.tiling ? 0 : bytesPerLine - rowBytes);

/** Validates `frame.data` and returns one view for each plane, starting at the plane's first byte, without copying. */
export function viewPlanes(format: Format, frame: Frame, placed: readonly PlacedPlane[]): Uint8Array[] {
  const buffers: readonly unknown[] = Array.isArray(frame.data) ? frame.data : [frame.data];
  const isPerPlane = hasBufferPerPlane(frame);
  if (isPerPlane && buffers.length !== placed.length) {
    const rule = placed.length > 1 ? `one buffer, or ${placed.length}: one for each plane of` : 'one buffer for';
    throw new FrameError(
      'buffer-too-small',
      `data must be ${rule} ${format.info.name}; got a list of ${buffers.length}.`,
    );
  }
  return placed.map((layout, index) => {
    const name = isPerPlane ? `data[${index}]` : 'data';
    const buffer = buffers[isPerPlane ? index : 0];
    const bytes = asBytes(buffer);
    if (bytes && bytes.length >= requiredLength(layout)) {
      return bytes.subarray(layout.offset, layout.offset + layout.size);
    }

    const planes = isPerPlane ? [layout] : placed;
    const needed = Math.max(...planes.map(requiredLength));
    if (!bytes) throw mustBe('buffer-too-small', name, `an ArrayBuffer or a view of one, of ${needed} bytes`, buffer);
    const subject = `${isPerPlane ? `plane ${index} of ` : ''}${describeFrame(format, frame)}`;
    const strides = planes.map((plane) => plane.bytesPerLine).join(', ');
    const offsets = frame.offsets ? ` and offsets ${planes.map((plane) => plane.offset).join(', ')}` : '';
    throw new FrameError(
      'buffer-too-small',
      `${name} has ${bytes.length} bytes, but ${subject} with bytesPerLine ${strides}${offsets} needs ${needed}.`,
    );
  });
}

/**
 * Copies `buffers`. Each copy goes into the matching `reusable` buffer if that has the same length, because allocating
 * memory costs far more than copying into it.
 */
export function copyBuffers(buffers: readonly Uint8Array[], reusable?: readonly Uint8Array[]): Uint8Array[] {
  return buffers.map((bytes, index) => {
    const old = reusable?.[index];
    const copy = old?.length === bytes.length ? old : new Uint8Array(bytes.length);
    copy.set(bytes);
    return copy;
  });
}
