import { codeReader } from '../../formats/codes.js';
import type { Job } from '../../plan/job.js';
import type { Window } from '../../plan/plan.js';
import type { Row } from './color.js';
import { cachedRows } from './rows.js';

/** Folds a position back into the crop. Mirroring about the edge pixel keeps a photosite's colour. */
function mirror(at: number, [first, last]: readonly [number, number]): number {
  const once = last - Math.abs(last - first - Math.abs(at - first));
  return Math.min(first + Math.abs(once - first), last);
}

/** Red, green and blue codes above the black level, across the picture. `shaders/demosaic.glsl` has the same arithmetic. */
export function demosaicer(job: Job, { pixels: [across, down] }: Window): (y: number, out: Row) => void {
  const { picture, settings, format, steps } = job.plan;
  const { width } = picture;
  const [redX, redY] = format.red;
  const codes = new Float64Array(across[1] - across[0] + 1);
  const read = codeReader(job, 0, across[0], codes.length);

  // Two more photosites on each side spare the filter any test for the edge.
  const columns = new Int32Array(width + 4).map((_, i) => mirror(picture.x + i - 2, across));
  const photosites = cachedRows(columns.length, (y, out) => {
    read(y, codes);
    const row = (y ^ redY) & 1;
    const [even, odd] = [settings.whiteBalance[row + redX]!, settings.whiteBalance[row + 1 - redX]!];
    for (let i = 0, left = across[0], black = settings.levels.zero; i < columns.length; i++) {
      const x = columns[i]!;
      out[i] = (codes[x - left]! - black) * (x & 1 ? odd : even);
    }
  });

  // Malvar's filter is the bilinear one, plus this much of a correction.
  const smooth = steps.demosaic === 'none' ? 0 : 1;
  const sharp = steps.demosaic === 'malvar' ? 1 / 8 : 0;
  return (y, out) => {
    const line = (offset: number) => photosites(mirror(y + offset, down));
    const [up2, up, here, below, below2] = [line(-2), line(-1), line(0), line(1), line(2)];
    const blueRow = (y ^ redY) & 1;
    const [rowColour, green, otherColour] = [out[blueRow ? 2 : 0], out[1], out[blueRow ? 0 : 2]];
    const phase = picture.x ^ redX ^ blueRow;
    for (let x = 0, i = 2; x < width; x++, i++) {
      const own = here[i]!;
      const nearX = here[i - 1]! + here[i + 1]!;
      const nearY = up[i]! + below[i]!;
      const farX = here[i - 2]! + here[i + 2]!;
      const farY = up2[i]! + below2[i]!;
      const corners = up[i - 1]! + up[i + 1]! + below[i - 1]! + below[i + 1]!;
      if ((x ^ phase) & 1) {
        rowColour[x] = (smooth * nearX) / 2 + sharp * (5 * own - farX + farY / 2 - corners);
        green[x] = own;
        otherColour[x] = (smooth * nearY) / 2 + sharp * (5 * own - farY + farX / 2 - corners);
      } else {
        const laplacian = 4 * own - farX - farY;
        rowColour[x] = own;
        green[x] = (smooth * (nearX + nearY)) / 4 + sharp * laplacian;
        otherColour[x] = (smooth * corners) / 4 + sharp * 1.5 * laplacian;
      }
    }
  };
}
