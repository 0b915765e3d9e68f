// Loads the WebAssembly SIMD kernels in `kernels/`, and wraps them in the `SimdKernels` interface. The WebAssembly
// memory holds only a few rows at a time, so it never needs to grow.

import code from 'virtual:kernels';
import { planGathers } from './gathers.js';
import type { ByteRows, SimdKernels } from './kernels.js';

/** 256 pages of 64 KiB are 16 MiB, which is enough for the widest rows. A page that is never touched costs nothing. */
const MEMORY_PAGES = 256;
/** The padding after each row, into which a kernel's last vector may run. Rows are also aligned to this size. */
const ROW_PADDING_BYTES = 64;
/**
 * Source rows are copied into the heap in bands of about this size. That is large enough to need few copies, and small
 * enough for a band to be still in the processor's cache when it is read.
 */
const BAND_BYTES = 2 ** 14;

/** The functions that `kernels/` exports. The compiler cannot check this list against the AssemblyScript. */
type WasmExport =
  | 'unpack'
  | 'blendRows'
  | 'upsample2x'
  | 'yuvToRgba'
  | 'toFloat'
  | 'applyBlackLevelAndGains'
  | 'weightedSum'
  | 'divide'
  | 'accumulateRows'
  | 'resample'
  | 'demosaic'
  | 'applyMatrix'
  | 'applyLut'
  | 'packRgba';

interface WasmInstance {
  wasm: Record<WasmExport, (...numbers: number[]) => void>;
  heap: Uint8Array<ArrayBuffer>;
}

/**
 * The instance is `undefined` until its first use, and `null` if the page's security policy forbids WebAssembly or the
 * engine lacks SIMD.
 */
let instance: WasmInstance | null | undefined;

function instantiate(): WasmInstance | null {
  try {
    const module = new WebAssembly.Module(Uint8Array.from(atob(code), (character) => character.charCodeAt(0)));
    const memory = new WebAssembly.Memory({ initial: MEMORY_PAGES, maximum: MEMORY_PAGES });
    const { exports } = new WebAssembly.Instance(module, { env: { memory } });
    return { wasm: exports as WasmInstance['wasm'], heap: new Uint8Array(memory.buffer) };
  } catch {
    return null;
  }
}

/**
 * Resets the WebAssembly heap and returns the SIMD kernels, or `undefined` if they are not available. Rows that were
 * allocated after an earlier call become invalid.
 */
export function openSimdKernels(): SimdKernels | undefined {
  if (instance === undefined) instance = instantiate();
  if (!instance) return undefined;
  const { wasm, heap } = instance;
  let heapTop = 0;

  const allocate: SimdKernels['allocateRow'] = (Type, length) => {
    const from = heapTop;
    heapTop += ROW_PADDING_BYTES * Math.ceil((length * Type.BYTES_PER_ELEMENT) / ROW_PADDING_BYTES + 1);
    return new Type(heap.fill(0, from, heapTop).buffer, from, length);
  };

  const stagedPlanes = new Map<Uint8Array, (y: number) => number>();
  /**
   * Returns a function that gives the heap address of row `y`. It copies the row's band into the heap unless one of the
   * `slotCount` slots already holds it. All the channels of a plane share these slots.
   */
  function stagePlane({ data, rowBytes, stride }: ByteRows, slotCount: number) {
    if (!stagedPlanes.has(data)) {
      const bandRows = Math.ceil(BAND_BYTES / stride);
      const length = (bandRows - 1) * stride + rowBytes;
      const slots = Array.from({ length: slotCount }, () => ({ band: -1, bytes: allocate(Uint8Array, length) }));
      stagedPlanes.set(data, (y) => {
        const band = Math.floor(y / bandRows);
        const slot = slots[band % slotCount]!;
        const from = band * bandRows * stride;
        if (slot.band !== band) slot.bytes.set(data.subarray(from, from + length));
        slot.band = band;
        return slot.bytes.byteOffset + (y % bandRows) * stride;
      });
    }
    return stagedPlanes.get(data)!;
  }

  return {
    allocateRow: allocate,
    createUnpacker(rows, packing, bits) {
      const rowAddress = stagePlane(rows, 2);
      const { samplesPerPeriod, bytesPerPeriod } = packing;
      const gathers = planGathers(packing, bits).map((gather, i, all) => {
        const laneTable = allocate(Uint16Array, gather.laneTable.length);
        laneTable.set(gather.laneTable);
        // The first gather for a vector of samples overwrites the output, and the others add their bits to it.
        const orIntoOutput = Number(all[i - 1]?.sample === gather.sample);
        return { ...gather, tableAddress: laneTable.byteOffset, orIntoOutput };
      });
      return (y, out) => {
        const bytes = rowAddress(y);
        const end = out.byteOffset + out.byteLength;
        for (const { sample, start, tableAddress, rightShift, mask, orIntoOutput } of gathers)
          wasm.unpack(
            out.byteOffset + 2 * sample,
            end,
            2 * samplesPerPeriod,
            bytes + start,
            bytesPerPeriod,
            tableAddress,
            rightShift,
            mask,
            orIntoOutput,
          );
      };
    },
    blendRows: (out, a, b, fraction) =>
      wasm.blendRows(out.byteOffset, out.byteLength, a.byteOffset, b.byteOffset, 4 * fraction),
    upsample2x: (out, source, even, odd) =>
      wasm.upsample2x(
        out.byteOffset,
        out.byteLength,
        source.byteOffset + 2 * even.index,
        4 * even.fraction,
        source.byteOffset + 2 * odd.index,
        4 * odd.fraction,
      ),
    yuvToRgba: (out, y, u, v, coefficients) =>
      wasm.yuvToRgba(out.byteOffset, y.byteLength, y.byteOffset, u.byteOffset, v.byteOffset, coefficients.byteOffset),
    toFloat: (out, codes, black, gain) => wasm.toFloat(out.byteOffset, out.byteLength, codes.byteOffset, black, gain),
    applyBlackLevelAndGains: (values, black, evenGain, oddGain) =>
      wasm.applyBlackLevelAndGains(values.byteOffset, values.byteLength, black, evenGain, oddGain),
    weightedSum: (out, a, aWeight, b, bWeight) =>
      wasm.weightedSum(out.byteOffset, out.byteLength, a.byteOffset, aWeight, b.byteOffset, bWeight),
    divide: (out, divisors) => wasm.divide(out.byteOffset, out.byteLength, divisors.byteOffset),
    createRowAccumulator(rows, left, step) {
      const rowAddress = stagePlane(rows, 16);
      return (out, a, aWeight, b, bWeight) =>
        wasm.accumulateRows(
          out.byteOffset,
          out.byteLength,
          step,
          rowAddress(a) + left,
          aWeight,
          rowAddress(b) + left,
          bWeight,
        );
    },
    resample: (out, source, { starts, weights, weightStride }) =>
      wasm.resample(
        out.byteOffset,
        out.byteLength,
        source.byteOffset,
        starts.byteOffset,
        weights.byteOffset,
        4 * weightStride,
      ),
    demosaic([a, b, c], lines, first, startsWithGreen, bilinearGain, correctionGain) {
      const starts = lines.map((line) => line.byteOffset + 4 * first);
      wasm.demosaic(
        a!.byteOffset,
        b!.byteOffset,
        c!.byteOffset,
        a!.byteLength,
        ...starts,
        startsWithGreen,
        bilinearGain,
        correctionGain,
      );
    },
    createMatrixStep(matrix) {
      // The pivot is the value of the first channel that cancels the first row's offset. The kernel subtracts it before
      // it multiplies, to preserve precision, and the offsets below compensate for that.
      const pivot = Math.fround(-(matrix[0][3] ?? 0) / matrix[0][0]);
      const coefficients = allocate(Float32Array, 48);
      for (const [i, coefficient] of matrix.flatMap(([x, y, z, offset = 0]) => [x, y, z, offset + x * pivot]).entries())
        coefficients.fill(coefficient, 4 * i, 4 * i + 4);
      return ([a, b, c]) =>
        wasm.applyMatrix(a.byteOffset, b.byteOffset, c.byteOffset, a.byteLength, coefficients.byteOffset, pivot);
    },
    createLutStep(table) {
      const heapTable = allocate(Float32Array, table.length);
      heapTable.set(table);
      return (values) => wasm.applyLut(values.byteOffset, values.byteLength, heapTable.byteOffset);
    },
    packRgba: (out, [r, g, b, a]) =>
      wasm.packRgba(out.byteOffset, out.byteLength, r.byteOffset, g.byteOffset, b.byteOffset, a.byteOffset),
  };
}
