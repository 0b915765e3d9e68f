// The first passes of a scaled draw, as in `codegen/scaling.ts`.

import { cellSites } from '../../formats/format.js';
import { codeUnit, type Pass } from '../../plan/passes.js';
import { manager } from './color.js';
import { pictureRows } from './convert.js';
import { newRow } from './kernels.js';
import { floatReader, type Work } from './rows.js';
import { packed, type WordRows } from './target.js';

function premultiply(words: Int32Array): void {
  const data = new Uint8ClampedArray(words.buffer, words.byteOffset, words.byteLength);
  for (let i = 0; i < data.length; i += 4) for (let c = i; c < i + 3; c++) data[c]! *= data[i + 3]! / 255;
}

function convert(work: Work): WordRows {
  const paint = pictureRows(work);
  return (y, out) => {
    paint(y, out);
    if (work.plan.steps.alpha !== 'opaque') premultiply(out);
  };
}

/** A black level that makes a code halfway between two bytes round up, as it does in the shader. */
const TIES_UP = -1 / 8;

function repack(work: Work, { area }: Pass): WordRows {
  const [across, down] = work.plan.windows[0].chroma;
  const row = newRow(work.kernels, area.width);
  const [gain, count] = [1 / (255 * codeUnit(work.plan)), across.last - across.first + 1];
  const luma = [0, 1].map((nth) =>
    floatReader(work, 0, { left: 2 * area.x + nth, count: area.width, every: 2 }, TIES_UP, gain),
  );
  const chroma = [1, 2].map((channel) => floatReader(work, channel, { left: across.first, count }, TIES_UP, gain));
  return packed(work.kernels, (y) => {
    for (const [nth, read] of luma.entries()) read(area.y + y, row[nth]!);
    if (down.first + y <= down.last)
      for (const [i, read] of chroma.entries()) read(down.first + y, row[2 + i]!.subarray(0, count));
    return row;
  });
}

function bin(work: Work, { area }: Pass): WordRows {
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
  const manage = manager(work);
  return packed(work.kernels, (y) => {
    for (const [site, { top, read }] of sites.entries())
      read(2 * (area.y + y) + top, site === 3 ? other[1] : cell[site]!);
    if (manage) {
      // Each green is finished as a colour of its own, with the cell's red and blue.
      for (const channel of [0, 2]) other[channel]!.set(cell[channel]!);
      [cell, other].forEach(manage);
    }
    return [cell[0], cell[1], cell[2], other[1]];
  });
}

export const FROM_PLANES = { convert, repack, bin };
