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

function term(terms: usize, nth: usize): v128 {
  return v128.load16_splat(terms + 2 * nth);
}

function level(a: v128, b: v128, offset: v128): v128 {
  return i16x8.shr_s(i16x8.add(i16x8.add(a, b), offset), 5);
}

export function paint(out: usize, size: usize, ys: usize, us: usize, vs: usize, terms: usize): void {
  const ky = term(terms, 0);
  const shared = term(terms, 1);
  const rv = term(terms, 2);
  const gu = term(terms, 3);
  const gv = term(terms, 4);
  const bu = term(terms, 5);
  const r0 = term(terms, 6);
  const g0 = term(terms, 7);
  const b0 = term(terms, 8);
  const opaque = i16x8.splat(255);
  for (let i: usize = 0; i < size; i += 16, out += 32) {
    const y = i16x8.q15mulr_sat_s(v128.load(ys + i), ky);
    const u = v128.load(us + i);
    const v = v128.load(vs + i);
    const side = v128.and(y, shared);
    const red = level(side, i16x8.q15mulr_sat_s(v, rv), r0);
    const green = level(y, i16x8.add(i16x8.q15mulr_sat_s(u, gu), i16x8.q15mulr_sat_s(v, gv)), g0);
    const blue = level(side, i16x8.q15mulr_sat_s(u, bu), b0);
    // Narrowing clamps.
    const rb = i8x16.narrow_i16x8_u(red, blue);
    const ga = i8x16.narrow_i16x8_u(green, opaque);
    const rg = i8x16.shuffle(rb, ga, 0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23);
    const ba = i8x16.shuffle(rb, ga, 8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31);
    v128.store(out, i16x8.shuffle(rg, ba, 0, 8, 1, 9, 2, 10, 3, 11));
    v128.store(out, i16x8.shuffle(rg, ba, 4, 12, 5, 13, 6, 14, 7, 15), 16);
  }
}
