// The CPU implementation of every kind of pass. The CPU back end draws only into 8-bit targets, so its intermediate
// pictures are 8-bit RGBA.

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
import { allocatePixelRow, type PixelRow, photositeRow } from './kernels.js';
import { applyOperations, combineIntoStep, foldScaleIntoGains } from './operations.js';
import { createRowContext, floatReader, planeRows, previousFrame, type RowContext } from './rows.js';
import { type BandSink, packRows, pixelSink, type RgbaRowSource, renderInBands } from './target.js';

function premultiply(words: Int32Array): void {
  const data = new Uint8ClampedArray(words.buffer, words.byteOffset, words.byteLength);
  for (let i = 0; i < data.length; i += 4) for (let c = i; c < i + 3; c++) data[c]! *= data[i + 3]! / 255;
}

function convertRows(context: RowContext, pass: Pass<'convert'>): RgbaRowSource {
  const { area } = pass;
  const { picture, hasAlpha } = context.plan;
  const readRow = pictureRows(context, pass.operations);
  // The conversion always produces full rows, so a narrower area is copied out of a temporary row.
  const fullRow = area.width < picture.width ? context.kernels.allocateRow(Int32Array, picture.width) : undefined;
  const part = fullRow?.subarray(area.x - picture.x, area.x - picture.x + area.width);
  return (y, out) => {
    readRow(area.y - picture.y + y, fullRow ?? out);
    if (part) out.set(part);
    if (hasAlpha && isPremultiplied(pass)) premultiply(out);
  };
}

/** A small negative black level, which makes a value halfway between two 8-bit values round up, as in the shader. */
const ROUND_HALF_UP_BLACK = -1 / 8;

/** Each output texel holds two adjacent 8-bit luma samples, then Cb and Cr. */
function repackRows(context: RowContext, { area }: Pass<'repack'>): RgbaRowSource {
  const [xAxis, yAxis] = context.plan.samplingBounds[0].chroma;
  const row = allocatePixelRow(context.kernels, area.width);
  const gain = 1 / (255 * codeUnit(context.plan));
  const count = xAxis.last - xAxis.first + 1;
  const luma = [0, 1].map((parity) =>
    floatReader(context, 0, { left: 2 * area.x + parity, count: area.width, step: 2 }, ROUND_HALF_UP_BLACK, gain),
  );
  const chroma = [1, 2].map((channel) =>
    floatReader(context, channel, { left: xAxis.first, count }, ROUND_HALF_UP_BLACK, gain),
  );
  return packRows(context.kernels, (y) => {
    for (const [parity, read] of luma.entries()) read(area.y + y, row[parity]!);
    if (yAxis.first + y <= yAxis.last)
      for (const [i, read] of chroma.entries()) read(yAxis.first + y, row[2 + i]!.subarray(0, count));
    return row;
  });
}

/** Each output texel holds one 2×2 Bayer cell: red, the first green, blue and the second green. */
function binRows(context: RowContext, pass: Pass<'bin'>): RgbaRowSource {
  const { kernels, plan } = context;
  const { area } = pass;
  const operations = foldScaleIntoGains(pass.operations);
  const demosaicIndex = operations.findIndex(({ kind }) => kind === 'demosaic');
  const photosites = applyOperations(context, operations.slice(0, demosaicIndex), readCodes(context));
  const laterOperations = operations.slice(demosaicIndex + 1);
  const applyLaterOperations = combineIntoStep(context, laterOperations, area.width);

  const cell = allocatePixelRow(kernels, area.width);
  const secondGreenCell = allocatePixelRow(kernels, area.width);
  const result: PixelRow = [cell[0], cell[1], cell[2], secondGreenCell[1]];
  const sites = bayerCellPositions(plan.format.red).map(([x, top], site) => {
    const read = photosites({ left: 2 * area.x + x, count: area.width, step: 2 }, 0);
    return { top, read, row: photositeRow(result[site]!) };
  });
  return packRows(kernels, (y) => {
    for (const { top, read, row } of sites) read(2 * (area.y + y) + top, row);
    if (laterOperations.length > 0) {
      // The later operations need complete colours, so each green is processed with the cell's red and blue.
      secondGreenCell[0].set(cell[0]);
      secondGreenCell[2].set(cell[2]);
      applyLaterOperations(cell);
      applyLaterOperations(secondGreenCell);
    }
    return result;
  });
}

function rejectGpuOnlyPass(_: RowContext, { kind }: Pass): never {
  throw new Error(`The planner gave the CPU a '${kind}' pass, which only a GPU runs.`);
}

type CpuPass<Kind extends PassKind> = (
  context: RowContext,
  pass: Pass<Kind>,
  input: (name: string) => ByteTexture,
) => RgbaRowSource;

const CPU_PASSES: { [Kind in PassKind]: CpuPass<Kind> } = {
  convert: convertRows,
  filter: filteredRows,
  repack: repackRows,
  bin: binRows,
  // The CPU's guided filter computes these results a few rows at a time, within the conversion.
  measureGuides: rejectGpuOnlyPass,
  fitChroma: rejectGpuOnlyPass,
};

const rowsOf = <Kind extends PassKind>(context: RowContext, pass: Pass<Kind>, input: (name: string) => ByteTexture) =>
  CPU_PASSES[pass.kind](context, pass, input);

/** Runs passes on the CPU. It reuses the previous draw's intermediate pictures, so a steady stream allocates none. */
export class CpuRunner {
  private intermediates = new Map<string, Pixels>();

  /** `target` receives the rows of the pass that writes to the target. */
  draw(job: Job, passes: readonly Pass[], target: BandSink): void {
    const reusable = this.intermediates;
    this.intermediates = new Map();
    for (const pass of passes) {
      const { output } = pass;
      const context = createRowContext(job);
      const rows = rowsOf(context, pass, (name) => this.bytesOf(job, pass.inputs[name]!));
      const sink = output.kind === 'target' ? target : pixelSink(this.allocate(output, reusable), pass.orientation);
      renderInBands(context.kernels, pass.area, rows, sink);
    }
  }

  destroy(): void {
    this.intermediates.clear();
  }

  private allocate({ name, width, height }: Intermediate, reusable: Map<string, Pixels>): Pixels {
    const existing = reusable.get(name);
    const hasSameSize = existing?.width === width && existing.height === height;
    const pixels = hasSameSize ? existing : (blankPixels({ width, height }, 'uint8') as Pixels);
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
