// Turns a frame into a raw file whose name states its layout, so that the file can be opened again.

import { frameLayout } from '../../formats/layout.js';
import { hintsFromName } from '../../readers/file-name.js';
import type { PreparedFrame } from './prepared-frame.js';

/** File systems allow 255 bytes in a name, and a character can take several. */
const MAX_PREFIX_LENGTH = 60;

/** Puts the words of `sourceName` in front of `name`, leaving out any that would change the layout that it states. */
function withSourceName(name: string, sourceName: string): string {
  const layoutIn = (candidate: string) => JSON.stringify(hintsFromName(candidate));
  const words = sourceName.replace(/\.raw$/i, '').match(/[\p{L}\p{N}]+/gu) ?? [];
  let prefix = '';
  // The last words are the file's own name, which matters more than its folders do.
  for (const word of words.toReversed()) {
    const longer = `${word}-${prefix}`;
    if (longer.length <= MAX_PREFIX_LENGTH && layoutIn(longer + name) === layoutIn(name)) prefix = longer;
  }
  return prefix + name;
}

/**
 * Returns the name and bytes of a raw file for frame number `index`. The planes are stored back to back with their row
 * padding. The bytes end where the source's do, so a frame that is cut short gives a file that is cut short.
 *
 * @param sourceName The name of the frame's own file. If it is given, the new name starts with it.
 */
export function rawFile({ frame, plan, planes, presentBytes }: PreparedFrame, index: number, sourceName = '') {
  const { width, height } = frame;
  const format = { pixelFormat: plan.format.info.name, width, height, packing: plan.settings.packing };
  const strides = plan.layout.map((plane) => plane.bytesPerLine);
  const isImpliedBy = (bytesPerLine: number[]) =>
    frameLayout({ ...format, bytesPerLine: bytesPerLine[0] }).planes.every(
      (plane, i) => plane.bytesPerLine === strides[i],
    );
  const stridesInName = [[], strides.slice(0, 1)].find(isImpliedBy) ?? strides;

  const layout = frameLayout({ ...format, bytesPerLine: strides });
  const bytes = new Uint8Array(layout.size);
  let length = 0;
  for (const [i, plane] of planes.entries()) {
    const available = (presentBytes ?? Number.POSITIVE_INFINITY) - (plan.layout[i]?.offset ?? 0);
    const present = plane.subarray(0, Math.max(available, 0));
    const offset = layout.planes[i]?.offset ?? 0;
    bytes.set(present, offset);
    length = offset + present.length;
    if (present.length < plane.length) break;
  }

  const stride = stridesInName.length > 0 ? `_stride${stridesInName.join()}` : '';
  const packing = format.packing ? `_${format.packing}` : '';
  const name = `frame${index}_${width}x${height}${stride}${packing}_${format.pixelFormat}.raw`;
  return { name: withSourceName(name, sourceName), bytes: bytes.subarray(0, length) };
}
