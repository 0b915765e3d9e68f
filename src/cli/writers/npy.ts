// Writes the stored code values of frames as a NumPy array. Its shape is (rows, columns), with a last axis for the
// channels if there are several, and a first axis for the frames if there are several.

import { checkCrop } from '../../formats/layout.js';
import type { Rect } from '../../geometry.js';
import { type NpyType, npyHeader } from '../../readers/containers/npy-header.js';
import { createRowContext, integerReader, planeRows } from '../../renderer/backends/cpu/rows.js';
import { type Job, prepareJob } from '../../renderer/plan/job.js';
import { allowsPassthrough } from './passthrough.js';
import type { FrameWriter, WriterOptions } from './writer.js';

const FLOAT_BYTES = 4;

/** Copies floats as bytes, because the sample readers replace a NaN or a negative value with 0. */
function copyFloats(job: Job, { x, y, width, height }: Rect): Uint8Array {
  const { data, stride } = planeRows(job, 0);
  const rowBytes = FLOAT_BYTES * width;
  const out = new Uint8Array(rowBytes * height);
  for (let row = 0; row < height; row++) {
    const start = (y + row) * stride + FLOAT_BYTES * x;
    out.set(data.subarray(start, start + rowBytes), row * rowBytes);
  }
  return out;
}

/** Returns each pixel's code values in channel order. A chroma sample is repeated for every pixel that it covers. */
function interleaveCodes(job: Job, { x, y, width, height }: Rect, type: NpyType): Uint8Array {
  const { components, divisors } = job.plan.format;
  const context = createRowContext(job);
  const channels = components.length;
  const out = new (type === 'u1' ? Uint8Array : Uint16Array)(width * height * channels);
  for (const { channel, bits } of components) {
    const [divisorX, divisorY] = channel === 1 || channel === 2 ? divisors : [1, 1];
    const left = Math.floor(x / divisorX);
    const columns = Int32Array.from({ length: width }, (_, i) => Math.floor((x + i) / divisorX) - left);
    const codes = context.kernels.allocateRow(Uint16Array, Math.ceil((x + width) / divisorX) - left);
    const read = integerReader(context, channel, { left, count: codes.length }, bits);
    for (let row = 0, offset = channel; row < height; row++) {
      read(Math.floor((y + row) / divisorY), codes);
      for (let i = 0; i < width; i++, offset += channels) out[offset] = codes[columns[i] ?? 0] ?? 0;
    }
  }
  return new Uint8Array(out.buffer);
}

function sampleType({ plan: { format } }: Job): NpyType {
  if (format.components[0].plane.packing.float) return 'f4';
  return format.info.depth > 8 ? 'u2' : 'u1';
}

/** Returns a writer for one NPY file. All of its frames must have the same size and data type. */
export function npyWriter({ options, depth, onWarning }: WriterOptions): FrameWriter {
  let firstLayout: string | undefined;
  let frameCount = 0;

  return (frame, index) => {
    if (depth || options.deinterlace === 'bob' || !allowsPassthrough({ ...frame, ...options }))
      onWarning('An NPY file holds the stored code values, so no setting but --crop changes it.');
    const job = prepareJob(frame);
    const { components, views } = job.plan.format;
    const crop = checkCrop(frame);
    const area = { ...crop, width: crop.width * views };
    const type = sampleType(job);
    const shape = [area.height, area.width, ...(components.length > 1 ? [components.length] : [])];
    const layout = `(${shape.join(', ')}) of ${type}`;
    firstLayout ??= layout;
    if (layout !== firstLayout) {
      throw new Error(
        `Frame ${index} has the shape ${layout}, but it comes after frames of ${firstLayout}, and an NPY file has one shape. ` +
          'Select one part with --frames, or write a numbered series such as f%03d.npy.',
      );
    }
    const data = type === 'f4' ? copyFloats(job, area) : interleaveCodes(job, area, type);
    // The number of frames in a pipe is not known in advance, so each further frame updates the header.
    if (++frameCount === 1) return [npyHeader(type, shape), data];
    return [data, { newHeader: npyHeader(type, [frameCount, ...shape]) }];
  };
}
