// The first passes of a scaled draw, as in `codegen/conversion.ts`.

import { cellSites } from '../../formats/format.js';
import type { Job } from '../../plan/job.js';
import { codeUnit, type Pass } from '../../plan/passes.js';
import { manager } from './color.js';
import { convertRows } from './convert.js';
import { newRow } from './kernels.js';
import { floatReader, startWork } from './rows.js';
import { packing, type RowSink } from './target.js';

function premultiply(words: Int32Array): Int32Array {
  const data = new Uint8ClampedArray(words.buffer, words.byteOffset, words.byteLength);
  for (let i = 0; i < data.length; i += 4) for (let c = i; c < i + 3; c++) data[c]! *= data[i + 3]! / 255;
  return words;
}

function convert(job: Job, _: Pass, out: RowSink): void {
  convertRows(job, job.plan.steps.alpha === 'opaque' ? out : (y, words) => out(y, premultiply(words)));
}

/** A black level that makes a code halfway between two bytes round up, as it does in the shader. */
const TIES_UP = -1 / 8;

function repack(job: Job, { area }: Pass, out: RowSink): void {
  const work = startWork(job);
  const [across, down] = job.plan.windows[0].chroma;
  const [row, sink] = [newRow(work.kernels, area.width), packing(work.kernels, area.width, out)];
  const [gain, count] = [1 / (255 * codeUnit(job.plan)), across.last - across.first + 1];
  const luma = [0, 1].map((nth) =>
    floatReader(work, 0, { left: 2 * area.x + nth, count: area.width, every: 2 }, TIES_UP, gain),
  );
  const chroma = [1, 2].map((channel) => floatReader(work, channel, { left: across.first, count }, TIES_UP, gain));
  for (let y = 0; y < area.height; y++) {
    for (const [nth, read] of luma.entries()) read(area.y + y, row[nth]!);
    if (down.first + y <= down.last)
      for (const [i, read] of chroma.entries()) read(down.first + y, row[2 + i]!.subarray(0, count));
    sink(y, row);
  }
}

function bin(job: Job, { area }: Pass, out: RowSink): void {
  const work = startWork(job);
  const { kernels, plan } = work;
  const { whiteBalance, levels } = plan.settings;
  const sites = cellSites(plan.format.red).map(([x, top], site) => {
    const columns = { left: 2 * area.x + x, count: area.width, every: 2 };
    return {
      top,
      read: floatReader(work, 0, columns, levels.zero, whiteBalance[site === 3 ? 1 : site]! / levels.span),
    };
  });
  const [cell, other] = [newRow(kernels, area.width), newRow(kernels, area.width)];
  const [manage, sink] = [manager(work), packing(kernels, area.width, out)];
  for (let y = 0; y < area.height; y++) {
    for (const [site, { top, read }] of sites.entries())
      read(2 * (area.y + y) + top, site === 3 ? other[1] : cell[site]!);
    if (manage) {
      // Each green is finished as a colour of its own, with the cell's red and blue.
      for (const channel of [0, 2]) other[channel]!.set(cell[channel]!);
      [cell, other].forEach(manage);
    }
    sink(y, [cell[0], cell[1], cell[2], other[1]]);
  }
}

export const FROM_PLANES = { convert, repack, bin };
