// Steps along a row of 16-bit whole numbers, eight at a time, in AssemblyScript. `src/backends/cpu/kernels.ts` says what each does.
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

export function double(out: usize, size: usize, even: usize, evenQuarters: i16, odd: usize, oddQuarters: i16): void {
  const evenShare = i16x8.splat(evenQuarters);
  const oddShare = i16x8.splat(oddQuarters);
  for (const end = out + size; out < end; out += 32, even += 16, odd += 16) {
    const evens = between(even, even + 2, evenShare);
    const odds = between(odd, odd + 2, oddShare);
    v128.store(out, i16x8.shuffle(evens, odds, 0, 8, 1, 9, 2, 10, 3, 11));
    v128.store(out, i16x8.shuffle(evens, odds, 4, 12, 5, 13, 6, 14, 7, 15), 16);
  }
}

/** Eight of one colour, from two halves of luma's terms and of chroma's pairs. */
function colour(lowY: v128, highY: v128, lowUv: v128, highUv: v128, weights: v128): v128 {
  const low = i32x4.add(lowY, i32x4.dot_i16x8_s(lowUv, weights));
  const high = i32x4.add(highY, i32x4.dot_i16x8_s(highUv, weights));
  return i16x8.narrow_i32x4_s(i32x4.shr_s(low, 20), i32x4.shr_s(high, 20));
}

/** `luma` and the three colours are each a pair of 16-bit weights. */
export function paint(
  out: usize,
  size: usize,
  ys: usize,
  us: usize,
  vs: usize,
  luma: i32,
  shared: i32,
  offset: i32,
  neutral: i16,
  red: i32,
  green: i32,
  blue: i32,
): void {
  const ky = i32x4.splat(luma);
  const mask = i32x4.splat(shared);
  const base = i32x4.splat(offset);
  const centre = i16x8.splat(neutral);
  const kr = i32x4.splat(red);
  const kg = i32x4.splat(green);
  const kb = i32x4.splat(blue);
  const opaque = i16x8.splat(255);
  for (let i: usize = 0; i < size; i += 16, out += 32) {
    const u = i16x8.sub(v128.load(us + i), centre);
    const v = i16x8.sub(v128.load(vs + i), centre);
    const lowUv = i16x8.shuffle(u, v, 0, 8, 1, 9, 2, 10, 3, 11);
    const highUv = i16x8.shuffle(u, v, 4, 12, 5, 13, 6, 14, 7, 15);
    const lowY = i32x4.dot_i16x8_s(v128.load16x4_u(ys + i), ky);
    const highY = i32x4.dot_i16x8_s(v128.load16x4_u(ys + i, 8), ky);
    const lowSide = i32x4.add(v128.and(lowY, mask), base);
    const highSide = i32x4.add(v128.and(highY, mask), base);
    // Narrowing clamps.
    const rb = i8x16.narrow_i16x8_u(
      colour(lowSide, highSide, lowUv, highUv, kr),
      colour(lowSide, highSide, lowUv, highUv, kb),
    );
    const ga = i8x16.narrow_i16x8_u(colour(i32x4.add(lowY, base), i32x4.add(highY, base), lowUv, highUv, kg), opaque);
    const rg = i8x16.shuffle(rb, ga, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23);
    const ba = i8x16.shuffle(rb, ga, 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31);
    v128.store(out, i16x8.shuffle(rg, ba, 0, 8, 1, 9, 2, 10, 3, 11));
    v128.store(out, i16x8.shuffle(rg, ba, 4, 12, 5, 13, 6, 14, 7, 15), 16);
  }
}
