// Where a frame's planes are in its buffers.

import { layouts } from './layouts';

/** Each plane's `stride`, `rows` and `offset`, and the bytes `needed` from that offset. */
export function placePlanes({ pixelFormat, width, height, bytesPerLine, offsets }, bufferPerPlane) {
  const given = [bytesPerLine ?? []].flat();
  let next = 0;
  return layouts[pixelFormat].planes.map((plane, p) => {
    const rowBytes = plane.rowBytes(width);
    const rows = plane.rows(height);
    const stride = given[p] ?? Math.max(rowBytes, Math.ceil((given[0] ?? 0) * plane.strideRatio));
    const offset = offsets?.[p] ?? (bufferPerPlane ? 0 : next);
    next = offset + stride * rows;
    return { stride, rows, offset, needed: plane.tiled ? stride * rows : stride * (rows - 1) + rowBytes };
  });
}

/** The placed planes, each with `byte(at)`. Reading past a plane throws, so that a slip here cannot pass as NaN. */
export function openPlanes(frame) {
  const buffers = [frame.data].flat();
  const bufferPerPlane = buffers.length > 1;
  return placePlanes(frame, bufferPerPlane).map((plane, p) => {
    const bytes = buffers[bufferPerPlane ? p : 0].subarray(plane.offset, plane.offset + plane.needed);
    const byte = (at) => {
      if (bytes[at] === undefined) throw new RangeError(`${frame.pixelFormat} plane ${p} has no byte ${at}`);
      return bytes[at];
    };
    return { ...plane, byte };
  });
}
