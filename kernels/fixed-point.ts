// The fixed-point row kernels of the CPU back end, in AssemblyScript with WebAssembly SIMD. Each vector holds eight
// 16-bit samples. `src/renderer/backends/cpu/kernels.ts` documents the kernels, and `simd.ts` beside it calls them by
// name.
//
// A `usize` parameter is an address or a length, in bytes. Every kernel processes complete vectors, so it can run past
// the end of a row. Rows are allocated with padding for this.

/**
 * Carries out one gather (see `gathers.ts`) along a row. `laneTable` points to two vectors. The first is a swizzle that
 * loads two source bytes into each lane. The second holds a power of two for each lane, and multiplying by it moves the
 * lane's bits to the top, because WebAssembly cannot shift each lane by a different amount.
 */
export function unpack(
  out: usize,
  end: usize,
  outStep: usize,
  bytes: usize,
  inStep: usize,
  laneTable: usize,
  rightShift: i32,
  mask: i16,
  orIntoOutput: bool,
): void {
  const swizzle = v128.load(laneTable);
  const factors = v128.load(laneTable, 16);
  const masks = i16x8.splat(mask);
  for (; out < end; out += outStep, bytes += inStep) {
    const leftAligned = i16x8.mul(i8x16.swizzle(v128.load(bytes), swizzle), factors);
    const bits = v128.and(i16x8.shr_u(leftAligned, rightShift), masks);
    v128.store(out, orIntoOutput ? v128.or(bits, v128.load(out)) : bits);
  }
}

/** Interpolates from the vector at `a` towards the vector at `b`, by a weight of 0 to 4 quarters. */
function lerpQuarters(a: usize, b: usize, quarters: v128): v128 {
  const first = v128.load(a);
  return i16x8.add(first, i16x8.mul(i16x8.shr_s(i16x8.sub(v128.load(b), first), 2), quarters));
}

export function blendRows(out: usize, byteLength: usize, a: usize, b: usize, quarters: i16): void {
  const weight = i16x8.splat(quarters);
  for (let i: usize = 0; i < byteLength; i += 16) v128.store(out + i, lerpQuarters(a + i, b + i, weight));
}

function interleaveLow(a: v128, b: v128): v128 {
  return i16x8.shuffle(a, b, 0, 8, 1, 9, 2, 10, 3, 11);
}

function interleaveHigh(a: v128, b: v128): v128 {
  return i16x8.shuffle(a, b, 4, 12, 5, 13, 6, 14, 7, 15);
}

export function upsample2x(
  out: usize,
  byteLength: usize,
  even: usize,
  evenQuarters: i16,
  odd: usize,
  oddQuarters: i16,
): void {
  const evenWeight = i16x8.splat(evenQuarters);
  const oddWeight = i16x8.splat(oddQuarters);
  for (const end = out + byteLength; out < end; out += 32, even += 16, odd += 16) {
    const evens = lerpQuarters(even, even + 2, evenWeight);
    const odds = lerpQuarters(odd, odd + 2, oddWeight);
    v128.store(out, interleaveLow(evens, odds));
    v128.store(out, interleaveHigh(evens, odds), 16);
  }
}

function dot(pairs: v128, weights: v128): v128 {
  return i32x4.dot_i16x8_s(pairs, weights);
}

/**
 * Returns the integer part of `luma + chroma` in the even 16-bit lanes, and the top 16 bits of each 32-bit lane of
 * `other` in the odd lanes. `luma` and `chroma` have 20 fractional bits.
 */
function sumAndInterleave(luma: v128, chroma: v128, other: v128): v128 {
  return i16x8.shuffle(i32x4.shr_s(i32x4.add(luma, chroma), 20), other, 0, 9, 2, 11, 4, 13, 6, 15);
}

/** `fixedPointCoefficients` in `fixed-point-simd.ts` describes the layout of `coefficients`. */
export function yuvToRgba(
  out: usize,
  byteLength: usize,
  yRow: usize,
  uRow: usize,
  vRow: usize,
  coefficients: usize,
): void {
  const unit = v128.load16_splat(coefficients);
  const neutral = v128.load16_splat(coefficients, 2);
  const lumaForGreen = v128.load32_splat(coefficients, 4);
  const lumaForRedBlue = v128.load32_splat(coefficients, 8);
  const chromaForRed = v128.load32_splat(coefficients, 12);
  const chromaForGreen = v128.load32_splat(coefficients, 16);
  const chromaForBlue = v128.load32_splat(coefficients, 20);
  for (let i: usize = 0; i < byteLength; i += 16, out += 32) {
    const y = v128.load(yRow + i);
    const u = i16x8.sub(v128.load(uRow + i), neutral);
    const v = i16x8.sub(v128.load(vRow + i), neutral);
    const y0 = interleaveLow(y, unit);
    const y1 = interleaveHigh(y, unit);
    const uv0 = interleaveLow(u, v);
    const uv1 = interleaveHigh(u, v);
    // Shifting by 4 leaves 16 fractional bits, so the integer part of green is in the top half of each lane.
    const g0 = i32x4.shr_s(i32x4.add(dot(y0, lumaForGreen), dot(uv0, chromaForGreen)), 4);
    const g1 = i32x4.shr_s(i32x4.add(dot(y1, lumaForGreen), dot(uv1, chromaForGreen)), 4);
    const luma0 = dot(y0, lumaForRedBlue);
    const luma1 = dot(y1, lumaForRedBlue);
    // Narrowing saturates to 0..255. That clamps the colours, and turns `unit` (8192) into an opaque alpha.
    const rg = i8x16.narrow_i16x8_u(
      sumAndInterleave(luma0, dot(uv0, chromaForRed), g0),
      sumAndInterleave(luma1, dot(uv1, chromaForRed), g1),
    );
    const ba = i8x16.narrow_i16x8_u(
      sumAndInterleave(luma0, dot(uv0, chromaForBlue), unit),
      sumAndInterleave(luma1, dot(uv1, chromaForBlue), unit),
    );
    v128.store(out, interleaveLow(rg, ba));
    v128.store(out, interleaveHigh(rg, ba), 16);
  }
}
