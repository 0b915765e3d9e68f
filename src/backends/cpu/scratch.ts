// The first passes of a scaled draw, as in `codegen/conversion.ts`.

import { codeReader } from '../../formats/codes.js';
import { cellSites } from '../../plan/grids.js';
import type { Job } from '../../plan/job.js';
import { codeUnit, type Pass } from '../../plan/passes.js';
import type { Pixels } from '../../types.js';
import { applyMatrix, manage, newRow, storeBytes } from './color.js';
import { convertInto } from './convert.js';

function convert(job: Job, { turn }: Pass, out: Pixels): void {
  const { data } = convertInto(job, out, turn);
  if (job.plan.steps.alpha === 'opaque') return;
  for (let i = 0; i < data.length; i += 4) for (let c = i; c < i + 3; c++) data[c]! *= data[i + 3]! / 255;
}

function repack(job: Job, { area }: Pass, { width, height, data }: Pixels): void {
  const [across, down] = job.plan.windows[0].chroma;
  const scale = 1 / codeUnit(job.plan);
  const codes = new Float64Array(2 * width);
  /** Writes `count` texels of row `y`, each from the next `step` codes. */
  const store = (y: number, channel: number, count: number, from: number, step: number) => {
    for (let at = 4 * y * width + channel, end = at + 4 * count; at < end; at += 4, from += step)
      data[at] = (scale * codes[from]! + 0.5) | 0;
  };
  const samples = across.last - across.first + 1;
  const luma = codeReader(job, 0, 2 * area.x, codes.length);
  const chroma = [1, 2].map((channel) => codeReader(job, channel, across.first, samples));
  for (let y = 0; y < height; y++) {
    luma(area.y + y, codes);
    for (const nth of [0, 1]) store(y, nth, width, nth, 2);
    if (down.first + y > down.last) continue;
    chroma.forEach((read, i) => {
      read(down.first + y, codes);
      store(y, 2 + i, samples, 0, 1);
    });
  }
}

function bin(job: Job, { area }: Pass, { width, height, data }: Pixels): void {
  const { plan } = job;
  const { whiteBalance, levels } = plan.settings;
  const read = codeReader(job, 0, 2 * area.x, 2 * width);
  const lines = [new Float64Array(2 * width), new Float64Array(2 * width)];
  const [cell, other] = [newRow(width), newRow(width)];
  const sites = cellSites(plan.format.red);
  for (let y = 0; y < height; y++) {
    for (const [i, line] of lines.entries()) read(2 * (area.y + y) + i, line);
    // Each green is finished as a colour of its own, with the cell's red and blue.
    for (const [green, row] of [[3, other] as const, [1, cell] as const]) {
      for (const [channel, site] of [0, green, 2].entries()) {
        const [[left, top], values, gain] = [sites[site]!, row[channel]!, whiteBalance[channel]!];
        const [line, black] = [lines[top]!, levels.zero];
        for (let x = 0; x < width; x++) values[x] = (line[2 * x + left]! - black) * gain;
      }
      applyMatrix(row, plan.matrix);
      manage(row, plan);
    }
    storeBytes([cell[0], cell[1], cell[2], other[1]], data, { start: y * width, step: 1 });
  }
}

export const FROM_PLANES = { convert, repack, bin };
