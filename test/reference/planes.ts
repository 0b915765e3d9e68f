// Where a frame's planes are in its buffers.

import { layoutOf } from './layouts';

/** Each plane's `stride`, `rows` and `offset`, and the bytes `needed` from that offset. */
export function placePlanes(frame, bufferPerPlane) {
  const { width, height, bytesPerLine, offsets } = frame;
  const { planes, strideInBytes = (stride) => stride } = layoutOf(frame);
  const given = [bytesPerLine ?? []]
    .flat()
    .map((stride, p) => strideInBytes(stride, planes[p]?.rowBytes(width, height)));
  let next = 0;
  return planes.map((plane, p) => {
    const rowBytes = plane.rowBytes(width, height);
    const rows = plane.rows(height, width);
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
    return { ...plane, height: frame.height, byte };
  });
}
