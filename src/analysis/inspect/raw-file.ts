import { frameLayout } from '../../formats/layout.js';
import type { PreparedFrame } from './prepared-frame.js';

/** A frame's planes back to back with their row padding, and a name that states their layout to `hintsFromName`. */
export function rawFile({ frame: { width, height }, plan, planes }: PreparedFrame, index: number) {
  const format = { pixelFormat: plan.format.info.name, width, height, packing: plan.settings.packing };
  const strides = plan.layout.map((plane) => plane.bytesPerLine);
  const isImpliedBy = (bytesPerLine: number[]) =>
    frameLayout({ ...format, bytesPerLine: bytesPerLine[0] }).planes.every(
      (plane, i) => plane.bytesPerLine === strides[i],
    );
  const stated = [[], strides.slice(0, 1)].find(isImpliedBy) ?? strides;

  const layout = frameLayout({ ...format, bytesPerLine: strides });
  const bytes = new Uint8Array(layout.size);
  for (const [i, plane] of planes.entries()) bytes.set(plane, layout.planes[i]?.offset);
  const stride = stated.length > 0 ? `_stride${stated.join()}` : '';
  const packing = format.packing ? `_${format.packing}` : '';
  return { name: `frame${index}_${width}x${height}${stride}${packing}_${format.pixelFormat}.raw`, bytes };
}
