// The CPU code of every kind of pass. The CPU draws only into 8-bit targets, so its intermediates are RGBA bytes.

import { bayerCellPositions } from '../../../formats/format.js';
import type { Pixels } from '../../../types.js';
import type { Job } from '../../plan/job.js';
import { isPremultiplied, type Pass, type PassKind } from '../../plan/passes.js';
import { codeUnit } from '../../plan/plan.js';
import type { Intermediate, Resource } from '../../plan/resources.js';
import { blankPixels } from '../backend.js';
import { pictureRows } from './convert.js';
import { type ByteTexture, filteredRows } from './filter.js';
import { readCodes } from './floating-point.js';
import { newRow, type PixelRow, photositeRow } from './kernels.js';
import { applyOperations, foldScaleIntoGains, rowStep } from './operations.js';
import { createRowContext, floatReader, planeRows, previousFrame, type RowContext } from './rows.js';
import { type BandSink, packed, sendBands, type WordRows, wordSink } from './target.js';

function premultiply(words: Int32Array): void {
  const data = new Uint8ClampedArray(words.buffer, words.byteOffset, words.byteLength);
  for (let i = 0; i < data.length; i += 4) for (let c = i; c < i + 3; c++) data[c]! *= data[i + 3]! / 255;
}

function convert(work: RowContext, pass: Pass<'convert'>): WordRows {
  const { area } = pass;
  const { picture, hasAlpha } = work.plan;
  const paint = pictureRows(work, pass.operations);
  // Rows are always converted whole, so a narrower area is copied out of one.
  const whole = area.width < picture.width ? work.kernels.row(Int32Array, picture.width) : undefined;
  const part = whole?.subarray(area.x - picture.x, area.x - picture.x + area.width);
  return (y, out) => {
    paint(area.y - picture.y + y, whole ?? out);
    if (part) out.set(part);
    if (hasAlpha && isPremultiplied(pass)) premultiply(out);
  };
}

/** A black level that makes a code halfway between two bytes round up, as it does in the shader. */
const TIES_UP = -1 / 8;

function repack(work: RowContext, { area }: Pass<'repack'>): WordRows {
  const [across, down] = work.plan.samplingBounds[0].chroma;
  const row = newRow(work.kernels, area.width);
  const gain = 1 / (255 * codeUnit(work.plan));
  const count = across.last - across.first + 1;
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

function bin(work: RowContext, pass: Pass<'bin'>): WordRows {
  const { kernels, plan } = work;
  const { area } = pass;
  const operations = foldScaleIntoGains(pass.operations);
  const demosaic = operations.findIndex(({ kind }) => kind === 'demosaic');
  const photosites = applyOperations(work, operations.slice(0, demosaic), readCodes(work));
  const later = operations.slice(demosaic + 1);
  const finish = rowStep(work, later, area.width);

  const cell = newRow(kernels, area.width);
  const other = newRow(kernels, area.width);
  const result: PixelRow = [cell[0], cell[1], cell[2], other[1]];
  const sites = bayerCellPositions(plan.format.red).map(([x, top], site) => {
    const read = photosites({ left: 2 * area.x + x, count: area.width, every: 2 }, 0);
    return { top, read, row: photositeRow(result[site]!) };
  });
  return packed(kernels, (y) => {
    for (const { top, read, row } of sites) read(2 * (area.y + y) + top, row);
    if (later.length > 0) {
      // Each green is finished as a colour of its own, with the cell's red and blue.
      other[0].set(cell[0]);
      other[2].set(cell[2]);
      finish(cell);
      finish(other);
    }
    return result;
  });
}

function onlyOnGpu(_: RowContext, { kind }: Pass): never {
  throw new Error(`The planner gave the CPU a '${kind}' pass, which only a GPU runs.`);
}

type CpuPass<Kind extends PassKind> = (
  work: RowContext,
  pass: Pass<Kind>,
  input: (name: string) => ByteTexture,
) => WordRows;

const CPU_PASSES: { [Kind in PassKind]: CpuPass<Kind> } = {
  convert,
  filter: filteredRows,
  repack,
  bin,
  // The CPU's guided filter computes these results a few rows at a time, within the conversion.
  measureGuides: onlyOnGpu,
  fitChroma: onlyOnGpu,
};

const rowsOf = <Kind extends PassKind>(work: RowContext, pass: Pass<Kind>, input: (name: string) => ByteTexture) =>
  CPU_PASSES[pass.kind](work, pass, input);

/** Runs passes on the CPU. It keeps the last draw's intermediates, so that a steady stream allocates nothing. */
export class CpuRunner {
  private intermediates = new Map<string, Pixels>();

  /** `target` receives the rows of the pass that writes to the target. */
  draw(job: Job, passes: readonly Pass[], target: BandSink): void {
    const reusable = this.intermediates;
    this.intermediates = new Map();
    for (const pass of passes) {
      const { output } = pass;
      const work = createRowContext(job);
      const rows = rowsOf(work, pass, (name) => this.bytesOf(job, pass.inputs[name]!));
      const sink = output.kind === 'target' ? target : wordSink(this.allocate(output, reusable), pass.orientation);
      sendBands(work.kernels, pass.area, rows, sink);
    }
  }

  destroy(): void {
    this.intermediates.clear();
  }

  private allocate({ name, width, height }: Intermediate, reusable: Map<string, Pixels>): Pixels {
    const old = reusable.get(name);
    const fits = old?.width === width && old.height === height;
    const pixels = fits ? old : (blankPixels({ width, height }, 'uint8') as Pixels);
    this.intermediates.set(name, pixels);
    return pixels;
  }

  private bytesOf(job: Job, resource: Resource): ByteTexture {
    const step = resource.texel.bytes;
    if (resource.kind === 'plane') {
      return { ...planeRows(resource.frame === 'current' ? job : previousFrame(job), resource.index), step };
    }
    const { data } = resource.kind === 'table' ? resource : this.intermediates.get(resource.name)!;
    const stride = step * resource.width;
    return { data: new Uint8Array(data.buffer, data.byteOffset, data.byteLength), step, rowBytes: stride, stride };
  }
}
