// The kernels in WebAssembly. Only a few rows at a time are in its memory, which therefore never grows.

import code from 'virtual:kernels';
import { gathersOf } from './gathers.js';
import type { ByteRows, Kernels } from './kernels.js';

/** 16 MiB: enough for the widest rows. A page that is never touched costs nothing. */
const PAGES = 256;
/** Room for a kernel to run on past a row's end. */
const SLACK = 64;

type Name = Exclude<keyof Kernels, 'row' | 'unpacker' | 'reducer' | 'transform'> | 'unpack' | 'reduce' | 'matrix';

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

const at = (row: ArrayBufferView | undefined) => row!.byteOffset;

/** Kernels that have the whole memory, and so end the rows of any before them. */
export function openSimd(): Kernels | undefined {
  if (machine === undefined) machine = start();
  if (!machine) return undefined;
  const { wasm, heap } = machine;
  let free = 0;

  const row: Kernels['row'] = (Type, length) => {
    const from = free;
    free += SLACK * Math.ceil((length * Type.BYTES_PER_ELEMENT) / SLACK + 1);
    return new Type(heap.fill(0, from, free).buffer, from, length);
  };

  const stages = new Map<Uint8Array, (y: number) => number>();
  /** What copies a row in, unless it is among the last so many, and says where it is. Channels of one plane share that. */
  function stage({ data, rowBytes, stride }: ByteRows, count: number) {
    if (!stages.has(data)) {
      const slots = Array.from({ length: count }, () => ({ y: -1, bytes: row(Uint8Array, rowBytes) }));
      stages.set(data, (y) => {
        const slot = slots[y % count]!;
        if (slot.y !== y) slot.bytes.set(data.subarray(y * stride, y * stride + rowBytes));
        slot.y = y;
        return at(slot.bytes);
      });
    }
    return stages.get(data)!;
  }

  return {
    row,
    unpacker(rows, pattern, bits) {
      const [rowAt, { period, step }] = [stage(rows, 2), pattern];
      const gathers = gathersOf(pattern, bits).map((gather, i, all) => {
        const words = row(Uint16Array, gather.words.length);
        words.set(gather.words);
        return { ...gather, words: at(words), adds: Number(all[i - 1]?.sample === gather.sample) };
      });
      return (y, out) => {
        const [bytes, end] = [rowAt(y), at(out) + out.byteLength];
        for (const { sample, start, words, down, mask, adds } of gathers)
          wasm.unpack(at(out) + 2 * sample, end, 2 * period, bytes + start, step, words, down, mask, adds);
      };
    },
    mix: (out, a, b, quarters) => wasm.mix(at(out), out.byteLength, at(a), at(b), quarters),
    double: (out, from, even, odd) =>
      wasm.double(
        at(out),
        out.byteLength,
        at(from) + 2 * even.first,
        even.quarters,
        at(from) + 2 * odd.first,
        odd.quarters,
      ),
    paint: (out, y, u, v, terms) => wasm.paint(at(out), y.byteLength, at(y), at(u), at(v), at(terms)),
    widen: (out, codes, black, even, odd) => wasm.widen(at(out), out.byteLength, at(codes), black, even, odd),
    blend: (out, a, aWeight, b, bWeight) => wasm.blend(at(out), out.byteLength, at(a), aWeight, at(b), bWeight),
    divide: (out, by) => wasm.divide(at(out), out.byteLength, at(by)),
    reducer(rows, left, step) {
      const rowAt = stage(rows, 16);
      return (out, a, aWeight, b, bWeight) =>
        wasm.reduce(at(out), out.byteLength, step, rowAt(a) + left, aWeight, rowAt(b) + left, bWeight);
    },
    resample: (out, from, { starts, weights, pitch }) =>
      wasm.resample(at(out), out.byteLength, at(from), at(starts), at(weights), 4 * pitch),
    demosaic([a, b, c], lines, first, phase, smooth, sharp) {
      const starts = lines.map((line) => at(line) + 4 * first);
      wasm.demosaic(at(a), at(b), at(c), a!.byteLength, ...starts, phase, smooth, sharp);
    },
    transform(matrix) {
      const pivot = Math.fround(-(matrix[0][3] ?? 0) / matrix[0][0]);
      const terms = row(Float32Array, 48);
      for (const [i, term] of matrix.flatMap(([x, y, z, offset = 0]) => [x, y, z, offset + x * pivot]).entries())
        terms.fill(term, 4 * i, 4 * i + 4);
      return ([a, b, c]) => wasm.matrix(at(a), at(b), at(c), a.byteLength, at(terms), pivot);
    },
    pack: (out, [r, g, b, a]) => wasm.pack(at(out), out.byteLength, at(r), at(g), at(b), at(a)),
  };
}
