// Steps along a row of floats, four at a time, on the same terms as those in `whole.ts`.

function add(a: v128, b: v128): v128 {
  return f32x4.add(a, b);
}

function sub(a: v128, b: v128): v128 {
  return f32x4.sub(a, b);
}

function mul(a: v128, b: v128): v128 {
  return f32x4.mul(a, b);
}

/** `a·x + b·y` */
function weigh(a: v128, x: v128, b: v128, y: v128): v128 {
  return add(mul(a, x), mul(b, y));
}

export function widen(out: usize, size: usize, codes: usize, black: f32, gain: f32): void {
  const zero = f32x4.splat(black);
  const gains = f32x4.splat(gain);
  for (const end = out + size; out < end; out += 16, codes += 8)
    v128.store(out, mul(sub(f32x4.convert_i32x4_s(v128.load16x4_u(codes)), zero), gains));
}

export function levels(row: usize, size: usize, black: f32, even: f32, odd: f32): void {
  const zero = f32x4.splat(black);
  const gains = f32x4(even, odd, even, odd);
  for (const end = row + size; row < end; row += 16) v128.store(row, mul(sub(v128.load(row), zero), gains));
}

export function blend(out: usize, size: usize, a: usize, aWeight: f32, b: usize, bWeight: f32): void {
  const wa = f32x4.splat(aWeight);
  const wb = f32x4.splat(bWeight);
  for (let i: usize = 0; i < size; i += 16) v128.store(out + i, weigh(wa, v128.load(a + i), wb, v128.load(b + i)));
}

export function divide(out: usize, size: usize, by: usize): void {
  for (let i: usize = 0; i < size; i += 16) v128.store(out + i, f32x4.div(v128.load(out + i), v128.load(by + i)));
}

function spread(bytes: usize, swizzle: v128): v128 {
  return f32x4.convert_i32x4_s(i8x16.swizzle(v128.load(bytes), swizzle));
}

export function reduce(out: usize, size: usize, step: i32, a: usize, aWeight: f32, b: usize, bWeight: f32): void {
  // An index past the vector's end gives 0.
  const swizzle = v128.or(i32x4(0, step, 2 * step, 3 * step), i32x4.splat(-256));
  const wa = f32x4.splat(aWeight);
  const wb = f32x4.splat(bWeight);
  for (const end = out + size; out < end; out += 16, a += 4 * step, b += 4 * step)
    v128.store(out, add(v128.load(out), weigh(wa, spread(a, swizzle), wb, spread(b, swizzle))));
}

/** `[a0 + a2, b0 + b2, a1 + a3, b1 + b3]` */
function fold(a: v128, b: v128): v128 {
  return add(f32x4.shuffle(a, b, 0, 4, 1, 5), f32x4.shuffle(a, b, 2, 6, 3, 7));
}

function product(a: usize, b: usize): v128 {
  return mul(v128.load(a), v128.load(b));
}

/** Each of four pixels takes its taps four at a time. `pitch` is the bytes of one pixel's weights. */
export function resample(out: usize, size: usize, row: usize, starts: usize, weights: usize, pitch: usize): void {
  for (const end = out + size; out < end; out += 16, starts += 16, weights += 4 * pitch) {
    let sum = v128.load(out);
    for (let tap: usize = 0; tap < pitch; tap += 16) {
      const from = row + tap;
      const by = weights + tap;
      const left = fold(
        product(from + 4 * load<u32>(starts), by),
        product(from + 4 * load<u32>(starts, 4), by + pitch),
      );
      const right = fold(
        product(from + 4 * load<u32>(starts, 8), by + 2 * pitch),
        product(from + 4 * load<u32>(starts, 12), by + 3 * pitch),
      );
      sum = add(sum, add(f32x4.shuffle(left, right, 0, 1, 4, 5), f32x4.shuffle(left, right, 2, 3, 6, 7)));
    }
    v128.store(out, sum);
  }
}

function pair(a: usize, b: usize): v128 {
  return add(v128.load(a), v128.load(b));
}

/** Works out each pixel both as a green photosite and as the other kind, and keeps the one that it is. */
export function demosaic(
  rowColour: usize,
  green: usize,
  otherColour: usize,
  size: usize,
  up2: usize,
  up: usize,
  here: usize,
  below: usize,
  below2: usize,
  phase: i32,
  smoothness: f32,
  sharpness: f32,
): void {
  const isGreen = i32x4(-phase, phase - 1, -phase, phase - 1);
  const half = f32x4.splat(0.5);
  const smooth = f32x4.splat(smoothness / 2);
  const sharp = f32x4.splat(sharpness);
  for (let i: usize = 0; i < size; i += 16) {
    const own = v128.load(here + i);
    const nearX = mul(smooth, pair(here + i - 4, here + i + 4));
    const nearY = mul(smooth, pair(up + i, below + i));
    const corners = mul(half, add(pair(up + i - 4, up + i + 4), pair(below + i - 4, below + i + 4)));
    // How far the photosite stands above the next of its own colour, each way.
    const twice = add(own, own);
    const peakX = mul(sharp, sub(twice, pair(here + i - 8, here + i + 8)));
    const peakY = mul(sharp, sub(twice, pair(up2 + i, below2 + i)));
    const peakDiagonal = mul(sharp, sub(twice, corners));
    const peak = add(peakX, peakY);
    const twiceDiagonal = add(peakDiagonal, peakDiagonal);
    const alongX = add(add(nearX, twiceDiagonal), sub(peakX, mul(half, peakY)));
    const alongY = add(add(nearY, twiceDiagonal), sub(peakY, mul(half, peakX)));
    const diagonal = add(weigh(smooth, corners, half, peak), peak);
    v128.store(rowColour + i, v128.bitselect(alongX, own, isGreen));
    v128.store(green + i, v128.bitselect(own, add(mul(half, add(nearX, nearY)), peak), isGreen));
    v128.store(otherColour + i, v128.bitselect(alongY, diagonal, isGreen));
  }
}

function affine(x: v128, y: v128, z: v128, terms: usize): v128 {
  return add(
    weigh(v128.load(terms), x, v128.load(terms, 16), y),
    add(mul(v128.load(terms, 32), z), v128.load(terms, 48)),
  );
}

/** Each of the 12 `terms` fills a vector. `pivot` comes off the first channel, which keeps a narrow range of large codes exact. */
export function matrix(a: usize, b: usize, c: usize, size: usize, terms: usize, pivot: f32): void {
  const zero = f32x4.splat(pivot);
  for (let i: usize = 0; i < size; i += 16) {
    const x = sub(v128.load(a + i), zero);
    const y = v128.load(b + i);
    const z = v128.load(c + i);
    v128.store(a + i, affine(x, y, z, terms));
    v128.store(b + i, affine(x, y, z, terms + 64));
    v128.store(c + i, affine(x, y, z, terms + 128));
  }
}

/** The entry for the float at `at`, and the next one. */
function entries(table: usize, at: usize): v128 {
  return v128.load64_zero(table + 4 * (load<u32>(at) >> 15));
}

export function lookUp(row: usize, size: usize, table: usize): void {
  const fraction = i32x4.splat(0x7fff);
  const step = f32x4.splat(1.0 / 0x8000);
  for (const end = row + size; row < end; row += 16) {
    const left = i64x2.shuffle(entries(table, row), entries(table, row + 4), 0, 2);
    const right = i64x2.shuffle(entries(table, row + 8), entries(table, row + 12), 0, 2);
    const from = f32x4.shuffle(left, right, 0, 2, 4, 6);
    const share = mul(f32x4.convert_i32x4_s(v128.and(v128.load(row), fraction)), step);
    v128.store(row, add(from, mul(share, sub(f32x4.shuffle(left, right, 1, 3, 5, 7), from))));
  }
}

/** A float from 2²³ up has no fraction, so adding that leaves the rounded code in the lowest byte. */
function code(at: usize, top: v128, shift: v128): v128 {
  return add(f32x4.pmin(f32x4.pmax(f32x4.splat(0), mul(v128.load(at), top)), top), shift);
}

export function pack(out: usize, size: usize, r: usize, g: usize, b: usize, a: usize): void {
  const top = f32x4.splat(255);
  const shift = f32x4.splat(2 ** 23);
  for (let i: usize = 0; i < size; i += 16) {
    const low = v128.or(v128.xor(code(r + i, top, shift), shift), i32x4.shl(code(g + i, top, shift), 8));
    const high = v128.or(i32x4.shl(code(b + i, top, shift), 16), i32x4.shl(code(a + i, top, shift), 24));
    v128.store(out + i, v128.or(low, high));
  }
}
