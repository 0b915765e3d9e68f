// The floating-point row kernels of the CPU back end. Each vector holds four 32-bit floats. The conventions at the top
// of `fixed-point.ts` apply here too.

function add(a: v128, b: v128): v128 {
  return f32x4.add(a, b);
}

function sub(a: v128, b: v128): v128 {
  return f32x4.sub(a, b);
}

function mul(a: v128, b: v128): v128 {
  return f32x4.mul(a, b);
}

/** Returns `a·x + b·y`. */
function sumOfProducts(a: v128, x: v128, b: v128, y: v128): v128 {
  return add(mul(a, x), mul(b, y));
}

export function toFloat(out: usize, byteLength: usize, codes: usize, black: f32, gain: f32): void {
  const blackLevel = f32x4.splat(black);
  const gains = f32x4.splat(gain);
  for (const end = out + byteLength; out < end; out += 16, codes += 8)
    v128.store(out, mul(sub(f32x4.convert_i32x4_s(v128.load16x4_u(codes)), blackLevel), gains));
}

export function applyBlackLevelAndGains(row: usize, byteLength: usize, black: f32, evenGain: f32, oddGain: f32): void {
  const blackLevel = f32x4.splat(black);
  const gains = f32x4(evenGain, oddGain, evenGain, oddGain);
  for (const end = row + byteLength; row < end; row += 16) v128.store(row, mul(sub(v128.load(row), blackLevel), gains));
}

export function weightedSum(out: usize, byteLength: usize, a: usize, aWeight: f32, b: usize, bWeight: f32): void {
  const wa = f32x4.splat(aWeight);
  const wb = f32x4.splat(bWeight);
  for (let i: usize = 0; i < byteLength; i += 16)
    v128.store(out + i, sumOfProducts(wa, v128.load(a + i), wb, v128.load(b + i)));
}

export function divide(out: usize, byteLength: usize, divisors: usize): void {
  for (let i: usize = 0; i < byteLength; i += 16)
    v128.store(out + i, f32x4.div(v128.load(out + i), v128.load(divisors + i)));
}

function loadBytesAsFloats(bytes: usize, swizzle: v128): v128 {
  return f32x4.convert_i32x4_s(i8x16.swizzle(v128.load(bytes), swizzle));
}

export function accumulateRows(
  out: usize,
  byteLength: usize,
  step: i32,
  a: usize,
  aWeight: f32,
  b: usize,
  bWeight: f32,
): void {
  // A swizzle index beyond the end of the vector selects 0, which clears the upper three bytes of each lane.
  const swizzle = v128.or(i32x4(0, step, 2 * step, 3 * step), i32x4.splat(-256));
  const wa = f32x4.splat(aWeight);
  const wb = f32x4.splat(bWeight);
  for (const end = out + byteLength; out < end; out += 16, a += 4 * step, b += 4 * step)
    v128.store(
      out,
      add(v128.load(out), sumOfProducts(wa, loadBytesAsFloats(a, swizzle), wb, loadBytesAsFloats(b, swizzle))),
    );
}

/** Returns `[a0 + a2, b0 + b2, a1 + a3, b1 + b3]`. */
function addHalves(a: v128, b: v128): v128 {
  return add(f32x4.shuffle(a, b, 0, 4, 1, 5), f32x4.shuffle(a, b, 2, 6, 3, 7));
}

function loadProduct(a: usize, b: usize): v128 {
  return mul(v128.load(a), v128.load(b));
}

/** Filters four pixels at once, four taps at a time. `weightStride` is the size of one pixel's weights, in bytes. */
export function resample(
  out: usize,
  byteLength: usize,
  row: usize,
  starts: usize,
  weights: usize,
  weightStride: usize,
): void {
  for (const end = out + byteLength; out < end; out += 16, starts += 16, weights += 4 * weightStride) {
    let sum = v128.load(out);
    for (let tap: usize = 0; tap < weightStride; tap += 16) {
      const samples = row + tap;
      const tapWeights = weights + tap;
      const left = addHalves(
        loadProduct(samples + 4 * load<u32>(starts), tapWeights),
        loadProduct(samples + 4 * load<u32>(starts, 4), tapWeights + weightStride),
      );
      const right = addHalves(
        loadProduct(samples + 4 * load<u32>(starts, 8), tapWeights + 2 * weightStride),
        loadProduct(samples + 4 * load<u32>(starts, 12), tapWeights + 3 * weightStride),
      );
      sum = add(sum, add(f32x4.shuffle(left, right, 0, 1, 4, 5), f32x4.shuffle(left, right, 2, 3, 6, 7)));
    }
    v128.store(out, sum);
  }
}

function loadSum(a: usize, b: usize): v128 {
  return add(v128.load(a), v128.load(b));
}

/**
 * To avoid branches, this computes every pixel both as a green photosite and as a red or blue one, and then selects the
 * result that applies.
 */
export function demosaic(
  rowColor: usize,
  green: usize,
  otherColor: usize,
  byteLength: usize,
  above2: usize,
  above: usize,
  center: usize,
  below: usize,
  below2: usize,
  startsWithGreen: i32,
  bilinearGain: f32,
  correctionGain: f32,
): void {
  const isGreen = i32x4(-startsWithGreen, startsWithGreen - 1, -startsWithGreen, startsWithGreen - 1);
  const half = f32x4.splat(0.5);
  const bilinear = f32x4.splat(bilinearGain / 2);
  const correction = f32x4.splat(correctionGain);
  for (let i: usize = 0; i < byteLength; i += 16) {
    const value = v128.load(center + i);
    const nearX = mul(bilinear, loadSum(center + i - 4, center + i + 4));
    const nearY = mul(bilinear, loadSum(above + i, below + i));
    const corners = mul(half, add(loadSum(above + i - 4, above + i + 4), loadSum(below + i - 4, below + i + 4)));
    // Malvar's correction uses second differences between photosites of the same colour, in each direction.
    const twice = add(value, value);
    const curvatureX = mul(correction, sub(twice, loadSum(center + i - 8, center + i + 8)));
    const curvatureY = mul(correction, sub(twice, loadSum(above2 + i, below2 + i)));
    const curvatureDiagonal = mul(correction, sub(twice, corners));
    const curvature = add(curvatureX, curvatureY);
    const twiceDiagonal = add(curvatureDiagonal, curvatureDiagonal);
    const alongX = add(add(nearX, twiceDiagonal), sub(curvatureX, mul(half, curvatureY)));
    const alongY = add(add(nearY, twiceDiagonal), sub(curvatureY, mul(half, curvatureX)));
    const diagonal = add(sumOfProducts(bilinear, corners, half, curvature), curvature);
    v128.store(rowColor + i, v128.bitselect(alongX, value, isGreen));
    v128.store(green + i, v128.bitselect(value, add(mul(half, add(nearX, nearY)), curvature), isGreen));
    v128.store(otherColor + i, v128.bitselect(alongY, diagonal, isGreen));
  }
}

function affine(x: v128, y: v128, z: v128, coefficients: usize): v128 {
  return add(
    sumOfProducts(v128.load(coefficients), x, v128.load(coefficients, 16), y),
    add(mul(v128.load(coefficients, 32), z), v128.load(coefficients, 48)),
  );
}

/**
 * Applies a 3×4 matrix in place. Each of the 12 `coefficients` is repeated to fill a vector. `pivot` is subtracted from
 * the first channel beforehand, which preserves precision when the levels select a narrow range of large code values.
 */
export function applyMatrix(a: usize, b: usize, c: usize, byteLength: usize, coefficients: usize, pivot: f32): void {
  const pivots = f32x4.splat(pivot);
  for (let i: usize = 0; i < byteLength; i += 16) {
    const x = sub(v128.load(a + i), pivots);
    const y = v128.load(b + i);
    const z = v128.load(c + i);
    v128.store(a + i, affine(x, y, z, coefficients));
    v128.store(b + i, affine(x, y, z, coefficients + 64));
    v128.store(c + i, affine(x, y, z, coefficients + 128));
  }
}

/** Loads the table entry for the float at `address`, and the entry after it. `lut.ts` describes the table. */
function loadLutEntries(table: usize, address: usize): v128 {
  return v128.load64_zero(table + 4 * (load<u32>(address) >> 15));
}

export function applyLut(row: usize, byteLength: usize, table: usize): void {
  const fractionMask = i32x4.splat(0x7fff);
  const step = f32x4.splat(1.0 / 0x8000);
  for (const end = row + byteLength; row < end; row += 16) {
    const left = i64x2.shuffle(loadLutEntries(table, row), loadLutEntries(table, row + 4), 0, 2);
    const right = i64x2.shuffle(loadLutEntries(table, row + 8), loadLutEntries(table, row + 12), 0, 2);
    const from = f32x4.shuffle(left, right, 0, 2, 4, 6);
    const fraction = mul(f32x4.convert_i32x4_s(v128.and(v128.load(row), fractionMask)), step);
    v128.store(row, add(from, mul(fraction, sub(f32x4.shuffle(left, right, 1, 3, 5, 7), from))));
  }
}

/**
 * Scales and clamps to 0..255. A float of 2²³ or more has no fractional bits, so adding `roundingBias` (2²³) rounds the
 * value and leaves it in the lowest byte.
 */
function quantize(address: usize, maxCode: v128, roundingBias: v128): v128 {
  return add(f32x4.pmin(f32x4.pmax(f32x4.splat(0), mul(v128.load(address), maxCode)), maxCode), roundingBias);
}

export function packRgba(out: usize, byteLength: usize, r: usize, g: usize, b: usize, a: usize): void {
  const maxCode = f32x4.splat(255);
  const roundingBias = f32x4.splat(2 ** 23);
  for (let i: usize = 0; i < byteLength; i += 16) {
    const low = v128.or(
      v128.xor(quantize(r + i, maxCode, roundingBias), roundingBias),
      i32x4.shl(quantize(g + i, maxCode, roundingBias), 8),
    );
    const high = v128.or(
      i32x4.shl(quantize(b + i, maxCode, roundingBias), 16),
      i32x4.shl(quantize(a + i, maxCode, roundingBias), 24),
    );
    v128.store(out + i, v128.or(low, high));
  }
}
