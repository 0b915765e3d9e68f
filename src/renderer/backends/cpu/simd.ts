// The kernels in WebAssembly. Only a few rows at a time are in its memory, which therefore never grows.

import code from 'virtual:kernels';
import { gathersOf } from './gathers.js';
import type { ByteRows, SimdKernels } from './kernels.js';

/** 16 MiB: enough for the widest rows. A page that is never touched costs nothing. */
const PAGES = 256;
/** Room for a kernel to run on past a row's end. */
const SLACK = 64;
/** Rows are copied in about this many bytes at a time: few copies, and still in the processor's cache when they are read. */
const BAND_BYTES = 2 ** 14;

type Name =
  | Exclude<keyof SimdKernels, 'row' | 'unpacker' | 'reducer' | 'transform' | 'mapper'>
  | 'unpack'
  | 'reduce'
  | 'matrix'
  | 'lookUp';

interface Machine {
  wasm: Record<Name, (...numbers: number[]) => void>;
  heap: Uint8Array<ArrayBuffer>;
}

/** `null` once it has been refused: by a page's policy, or by an engine with no SIMD. */
let machine: Machine | null | undefined;

function start(): Machine | null {
  try {
    const module = new WebAssembly.Module(Uint8Array.from(atob(code), (letter) => letter.charCodeAt(0)));
    const memory = new WebAssembly.Memory({ initial: PAGES, maximum: PAGES });
    const { exports } = new WebAssembly.Instance(module, { env: { memory } });
    return { wasm: exports as Machine['wasm'], heap: new Uint8Array(memory.buffer) };
  } catch {
    return null;
  }
}

/** Kernels that have the whole memory, and so end the rows of any before them. */
export function openSimd(): SimdKernels | undefined {
  if (machine === undefined) machine = start();
  if (!machine) return undefined;
  const { wasm, heap } = machine;
  let free = 0;

  const row: SimdKernels['row'] = (Type, length) => {
    const from = free;
    free += SLACK * Math.ceil((length * Type.BYTES_PER_ELEMENT) / SLACK + 1);
    return new Type(heap.fill(0, from, free).buffer, from, length);
  };

  const stages = new Map<Uint8Array, (y: number) => number>();
  /** What says where a row is, having copied its band in unless that is among the last `count`. A plane's channels share it. */
  function stage({ data, rowBytes, stride }: ByteRows, count: number) {
    if (!stages.has(data)) {
      const rows = Math.ceil(BAND_BYTES / stride);
      const length = (rows - 1) * stride + rowBytes;
      const slots = Array.from({ length: count }, () => ({ band: -1, bytes: row(Uint8Array, length) }));
      stages.set(data, (y) => {
        const band = Math.floor(y / rows);
        const slot = slots[band % count]!;
        const from = band * rows * stride;
        if (slot.band !== band) slot.bytes.set(data.subarray(from, from + length));
        slot.band = band;
        return slot.bytes.byteOffset + (y % rows) * stride;
      });
    }
    return stages.get(data)!;
  }

  return {
    row,
    unpacker(rows, pattern, bits) {
      const rowAt = stage(rows, 2);
      const { period, step } = pattern;
      const gathers = gathersOf(pattern, bits).map((gather, i, all) => {
        const words = row(Uint16Array, gather.words.length);
        words.set(gather.words);
        return { ...gather, words: words.byteOffset, adds: Number(all[i - 1]?.sample === gather.sample) };
      });
      return (y, out) => {
        const bytes = rowAt(y);
        const end = out.byteOffset + out.byteLength;
        for (const { sample, start, words, down, mask, adds } of gathers)
          wasm.unpack(out.byteOffset + 2 * sample, end, 2 * period, bytes + start, step, words, down, mask, adds);
      };
    },
    mix: (out, a, b, share) => wasm.mix(out.byteOffset, out.byteLength, a.byteOffset, b.byteOffset, 4 * share),
    double: (out, from, even, odd) =>
      wasm.double(
        out.byteOffset,
        out.byteLength,
        from.byteOffset + 2 * even.first,
        4 * even.share,
        from.byteOffset + 2 * odd.first,
        4 * odd.share,
      ),
    paint: (out, y, u, v, terms) =>
      wasm.paint(out.byteOffset, y.byteLength, y.byteOffset, u.byteOffset, v.byteOffset, terms.byteOffset),
    widen: (out, codes, black, gain) => wasm.widen(out.byteOffset, out.byteLength, codes.byteOffset, black, gain),
    levels: (values, black, even, odd) => wasm.levels(values.byteOffset, values.byteLength, black, even, odd),
    blend: (out, a, aWeight, b, bWeight) =>
      wasm.blend(out.byteOffset, out.byteLength, a.byteOffset, aWeight, b.byteOffset, bWeight),
    divide: (out, by) => wasm.divide(out.byteOffset, out.byteLength, by.byteOffset),
    reducer(rows, left, step) {
      const rowAt = stage(rows, 16);
      return (out, a, aWeight, b, bWeight) =>
        wasm.reduce(out.byteOffset, out.byteLength, step, rowAt(a) + left, aWeight, rowAt(b) + left, bWeight);
    },
    resample: (out, from, { starts, weights, pitch }) =>
      wasm.resample(out.byteOffset, out.byteLength, from.byteOffset, starts.byteOffset, weights.byteOffset, 4 * pitch),
    demosaic([a, b, c], lines, first, phase, smooth, sharp) {
      const starts = lines.map((line) => line.byteOffset + 4 * first);
      wasm.demosaic(a!.byteOffset, b!.byteOffset, c!.byteOffset, a!.byteLength, ...starts, phase, smooth, sharp);
    },
    transform(matrix) {
      const pivot = Math.fround(-(matrix[0][3] ?? 0) / matrix[0][0]);
      const terms = row(Float32Array, 48);
      for (const [i, term] of matrix.flatMap(([x, y, z, offset = 0]) => [x, y, z, offset + x * pivot]).entries())
        terms.fill(term, 4 * i, 4 * i + 4);
      return ([a, b, c]) =>
        wasm.matrix(a.byteOffset, b.byteOffset, c.byteOffset, a.byteLength, terms.byteOffset, pivot);
    },
    mapper(table) {
      const own = row(Float32Array, table.length);
      own.set(table);
      return (values) => wasm.lookUp(values.byteOffset, values.byteLength, own.byteOffset);
    },
    pack: (out, [r, g, b, a]) =>
      wasm.pack(out.byteOffset, out.byteLength, r.byteOffset, g.byteOffset, b.byteOffset, a.byteOffset),
  };
}
