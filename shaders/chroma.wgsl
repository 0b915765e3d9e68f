// Chroma upsampling. Each filter returns the Cb and Cr code values of pixel p. Keep chroma.glsl and chroma.wgsl in
// step. The generator in src/renderer/codegen/ supplies the read functions, constants and uniforms.

// Returns the position of pixel p in the grid of chroma samples.
fn chromaPosition(p: vec2i, field: i32) -> vec2f {
  return vec2f(p) * u.chromaMap[field].xy + u.chromaMap[field].zw;
}

fn clampToCrop(coord: vec2f, field: i32) -> vec2f {
  return clamp(coord, u.chromaBounds[field].xy, u.chromaBounds[field].zw);
}

// The position is clamped because the last rows of an interleaved field may have no chroma row of their own.
fn chromaNearest(p: vec2i, field: i32) -> vec2f {
  return readFieldChroma(vec2i(clampToCrop(chromaPosition(p, field), field)), field);
}

// Interpolates bilinearly with the GPU's linear sampler.
fn chromaSampled(p: vec2i, field: i32) -> vec2f {
  return sampleChroma((clampToCrop(chromaPosition(p, field), field) + 0.5) * u.plane1TexelSize.xy);
}

// Interpolates chroma that is subsampled only horizontally. One of the two samples was read with the pixel, so only the
// other one is fetched.
fn chromaLinear(p: vec2i, field: i32, pixelChroma: vec2f) -> vec2f {
  let sampleColumn = floor(f32(p.x) / DIVISORS.x);
  let offset = clampToCrop(chromaPosition(p, field), field).x - sampleColumn;
  return mix(pixelChroma, readChroma(vec2i(i32(sampleColumn + select(1.0, -1.0, offset < 0.0)), p.y)), abs(offset));
}

fn chromaBilinear(p: vec2i, field: i32) -> vec2f {
  let coord = clampToCrop(chromaPosition(p, field), field);
  let a = vec2i(coord);
  let b = vec2i(ceil(coord));
  let t = fract(coord);
  let upper = mix(readFieldChroma(a, field), readFieldChroma(vec2i(b.x, a.y), field), t.x);
  let lower = mix(readFieldChroma(vec2i(a.x, b.y), field), readFieldChroma(b, field), t.x);
  return mix(upper, lower, t.y);
}

// Applies any separable kernel. There are at most four phases per axis, so the weights are precomputed as uniforms.
fn chromaPolyphase(p: vec2i, field: i32) -> vec2f {
  let coord = chromaPosition(p, field);
  let first = floor(coord) - vec2f((TAPS - 1) / 2);
  let phase = vec2i(fract(coord) * DIVISORS);
  var sum = vec2f(0.0);
  for (var j = 0; j < TAPS.y; j++) {
    var row = vec2f(0.0);
    for (var i = 0; i < TAPS.x; i++) {
      row += u.weightsX[i][phase.x] * readFieldChroma(vec2i(clampToCrop(first + vec2f(vec2i(i, j)), field)), field);
    }
    sum += u.weightsY[field * TAPS.y + j][phase.y] * row;
  }
  return sum;
}

// Returns the chroma sample that the repack pass stores at p. The area's first texel gets the crop's first sample.
fn chromaToRepack(p: vec2i) -> vec2f {
  return readChroma(vec2i(clampToCrop(vec2f(p - u.areaBounds.xy) + u.chromaBounds[0].xy, 0)));
}
