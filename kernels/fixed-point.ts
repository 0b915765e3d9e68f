// Steps along a row of 16-bit whole numbers, eight at a time, in AssemblyScript. `src/renderer/backends/cpu/kernels.ts` says what each does.
// A `usize` is an address. All run on to the end of their last vector, for which every row has room.

/** One `gather` is a swizzle that brings each lane its two bytes, and then a factor that moves its bits to the top. */
export function unpack(
  out: usize,
  end: usize,
  outStep: usize,
  bytes: usize,
  step: usize,
  gather: usize,
  down: i32,
  mask: i16,
  adds: bool,
): void {
  const swizzle = v128.load(gather);
  const factors = v128.load(gather, 16);
  const masks = i16x8.splat(mask);
  for (; out < end; out += outStep, bytes += step) {
    const top = i16x8.mul(i8x16.swizzle(v128.load(bytes), swizzle), factors);
    const bits = v128.and(i16x8.shr_u(top, down), masks);
    v128.store(out, adds ? v128.or(bits, v128.load(out)) : bits);
  }
}

function between(a: usize, b: usize, quarters: v128): v128 {
  const from = v128.load(a);
  return i16x8.add(from, i16x8.mul(i16x8.shr_s(i16x8.sub(v128.load(b), from), 2), quarters));
}

export function mix(out: usize, size: usize, a: usize, b: usize, quarters: i16): void {
  const share = i16x8.splat(quarters);
  for (let i: usize = 0; i < size; i += 16) v128.store(out + i, between(a + i, b + i, share));
}

function lowPairs(a: v128, b: v128): v128 {
  return i16x8.shuffle(a, b, 0, 8, 1, 9, 2, 10, 3, 11);
}

function highPairs(a: v128, b: v128): v128 {
  return i16x8.shuffle(a, b, 4, 12, 5, 13, 6, 14, 7, 15);
}

export function double(out: usize, size: usize, even: usize, evenQuarters: i16, odd: usize, oddQuarters: i16): void {
  const evenShare = i16x8.splat(evenQuarters);
  const oddShare = i16x8.splat(oddQuarters);
  for (const end = out + size; out < end; out += 32, even += 16, odd += 16) {
    const evens = between(even, even + 2, evenShare);
    const odds = between(odd, odd + 2, oddShare);
    v128.store(out, lowPairs(evens, odds));
    v128.store(out, highPairs(evens, odds), 16);
  }
}

function dot(pairs: v128, weights: v128): v128 {
  return i32x4.dot_i16x8_s(pairs, weights);
}

/** The whole part of `luma + chroma`, which have 20 bits after the point, and beside it the top 16 bits of `other`. */
function beside(luma: v128, chroma: v128, other: v128): v128 {
  return i16x8.shuffle(i32x4.shr_s(i32x4.add(luma, chroma), 20), other, 0, 9, 2, 11, 4, 13, 6, 15);
}

export function paint(out: usize, size: usize, ys: usize, us: usize, vs: usize, terms: usize): void {
  const unit = v128.load16_splat(terms);
  const neutral = v128.load16_splat(terms, 2);
  const ofGreen = v128.load32_splat(terms, 4);
  const ofOthers = v128.load32_splat(terms, 8);
  const red = v128.load32_splat(terms, 12);
  const green = v128.load32_splat(terms, 16);
  const blue = v128.load32_splat(terms, 20);
  for (let i: usize = 0; i < size; i += 16, out += 32) {
    const y = v128.load(ys + i);
    const u = i16x8.sub(v128.load(us + i), neutral);
    const v = i16x8.sub(v128.load(vs + i), neutral);
    const y0 = lowPairs(y, unit);
    const y1 = highPairs(y, unit);
    const uv0 = lowPairs(u, v);
    const uv1 = highPairs(u, v);
    const g0 = i32x4.shr_s(i32x4.add(dot(y0, ofGreen), dot(uv0, green)), 4);
    const g1 = i32x4.shr_s(i32x4.add(dot(y1, ofGreen), dot(uv1, green)), 4);
    const luma0 = dot(y0, ofOthers);
    const luma1 = dot(y1, ofOthers);
    // Narrowing clamps, and so makes alpha of `unit`.
    const rg = i8x16.narrow_i16x8_u(beside(luma0, dot(uv0, red), g0), beside(luma1, dot(uv1, red), g1));
    const ba = i8x16.narrow_i16x8_u(beside(luma0, dot(uv0, blue), unit), beside(luma1, dot(uv1, blue), unit));
    v128.store(out, lowPairs(rg, ba));
    v128.store(out, highPairs(rg, ba), 16);
  }
}
