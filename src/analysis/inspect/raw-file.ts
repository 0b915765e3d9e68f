import { frameLayout } from '../../formats/layout.js';
import type { PreparedFrame } from './prepared-frame.js';

/**
 * Returns the name and bytes of a raw file for frame number `index`. The planes are stored back to back with their row
 * padding, and the name states their layout in the form that `hintsFromName` parses.
 */
export function rawFile({ frame: { width, height }, plan, planes }: PreparedFrame, index: number) {
  const format = { pixelFormat: plan.format.info.name, width, height, packing: plan.settings.packing };
  const strides = plan.layout.map((plane) => plane.bytesPerLine);
  const isImpliedBy = (bytesPerLine: number[]) =>
    frameLayout({ ...format, bytesPerLine: bytesPerLine[0] }).planes.every(
      (plane, i) => plane.bytesPerLine === strides[i],
    );
  const stridesInName = [[], strides.slice(0, 1)].find(isImpliedBy) ?? strides;

  const layout = frameLayout({ ...format, bytesPerLine: strides });
  const bytes = new Uint8Array(layout.size);
  for (const [i, plane] of planes.entries()) bytes.set(plane, layout.planes[i]?.offset);
  const stride = stridesInName.length > 0 ? `_stride${stridesInName.join()}` : '';
  const packing = format.packing ? `_${format.packing}` : '';
  return { name: `frame${index}_${width}x${height}${stride}${packing}_${format.pixelFormat}.raw`, bytes };
}
