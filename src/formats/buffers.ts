import { FrameError, mustBe } from '../errors.js';
import type { Frame } from '../types.js';
import type { Format } from './format.js';
import { describeFrame, type PlacedPlane } from './layout.js';

/** A view of any kind of bytes, or `undefined` for anything else. Buffers from other realms count. */
export function asBytes(data: unknown): Uint8Array | undefined {
  const isView = ArrayBuffer.isView(data);
  if (!isView && !Object.prototype.toString.call(data).endsWith('ArrayBuffer]')) return undefined;
  const buffer = isView ? data.buffer : (data as ArrayBufferLike);
  // A detached buffer, as after a transfer or a WASM memory's growth, is empty and cannot be viewed.
  if (buffer.byteLength === 0) return new Uint8Array();
  return isView ? new Uint8Array(buffer, data.byteOffset, data.byteLength) : new Uint8Array(buffer);
}

/** A checked frame's buffers, whole. */
export const listBuffers = ({ data }: Pick<Frame, 'data'>) => [data].flat().flatMap((buffer) => asBytes(buffer) ?? []);

export const hasBufferPerPlane = ({ data }: Frame) => Array.isArray(data) && data.length > 1;

/** Where a plane's image ends: its last row needs no padding, unless it is tiled. */
const endOf = ({ offset, size, bytesPerLine, rowBytes, plane }: PlacedPlane) =>
  offset + size - (plane.tiling ? 0 : bytesPerLine - rowBytes);

/** Checks `data`, and gives a view of each plane from its first byte. Nothing is copied. */
export function viewPlanes(format: Format, frame: Frame, placed: readonly PlacedPlane[]): Uint8Array[] {
  const buffers: readonly unknown[] = Array.isArray(frame.data) ? frame.data : [frame.data];
  const each = hasBufferPerPlane(frame);
  if (each && buffers.length !== placed.length) {
    const rule = placed.length > 1 ? `one buffer, or ${placed.length}: one for each plane of` : 'one buffer for';
    throw new FrameError(
      'buffer-too-small',
      `data must be ${rule} ${format.info.name}; got a list of ${buffers.length}.`,
    );
  }
  return placed.map((layout, index) => {
    const name = each ? `data[${index}]` : 'data';
    const buffer = buffers[each ? index : 0];
    const bytes = asBytes(buffer);
    if (bytes && bytes.length >= endOf(layout)) return bytes.subarray(layout.offset, layout.offset + layout.size);

    const planes = each ? [layout] : placed;
    const needed = Math.max(...planes.map(endOf));
    if (!bytes) throw mustBe('buffer-too-small', name, `an ArrayBuffer or a view of one, of ${needed} bytes`, buffer);
    const what = `${each ? `plane ${index} of ` : ''}${describeFrame(format, frame)}`;
    const strides = planes.map((plane) => plane.bytesPerLine).join(', ');
    const offsets = frame.offsets ? ` and offsets ${planes.map((plane) => plane.offset).join(', ')}` : '';
    throw new FrameError(
      'buffer-too-small',
      `${name} has ${bytes.length} bytes, but ${what} with bytesPerLine ${strides}${offsets} needs ${needed}.`,
    );
  });
}

/** Copies buffers, into those of `spent` where the lengths match: new memory costs far more than the copy does. */
export function copyBuffers(buffers: readonly Uint8Array[], reusable?: readonly Uint8Array[]): Uint8Array[] {
  return buffers.map((bytes, index) => {
    const old = reusable?.[index];
    const copy = old?.length === bytes.length ? old : new Uint8Array(bytes.length);
    copy.set(bytes);
    return copy;
  });
}
