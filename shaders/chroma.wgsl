// Where pixel p lies among the chroma samples.
fn chromaPosition(p: vec2i, field: i32) -> vec2f {
  return vec2f(p) * u.chromaMap[field].xy + u.chromaMap[field].zw;
}

fn clampToCrop(at: vec2f, field: i32) -> vec2f {
  return clamp(at, u.chromaBounds[field].xy, u.chromaBounds[field].zw);
}

// The last rows of a woven field may have no chroma row of their own.
fn chromaNearest(p: vec2i, field: i32) -> vec2f {
  return chromaOf(vec2i(clampToCrop(chromaPosition(p, field), field)), field);
}

// The sampler does the filtering.
fn chromaSampled(p: vec2i, field: i32) -> vec2f {
  return sampleChroma((clampToCrop(chromaPosition(p, field), field) + 0.5) * u.plane1TexelSize.xy);
}

// Bilinear, where only columns are subsampled. The pixel came with its own sample, so one more is enough.
fn chromaLinear(p: vec2i, field: i32, own: vec2f) -> vec2f {
  let ownColumn = floor(f32(p.x) / DIVISORS.x);
  let away = clampToCrop(chromaPosition(p, field), field).x - ownColumn;
  return mix(own, readChroma(vec2i(i32(ownColumn + select(1.0, -1.0, away < 0.0)), p.y)), abs(away));
}

fn chromaBilinear(p: vec2i, field: i32) -> vec2f {
  let at = clampToCrop(chromaPosition(p, field), field);
  let a = vec2i(at);
  let b = vec2i(ceil(at));
  let t = fract(at);
  let upper = mix(chromaOf(a, field), chromaOf(vec2i(b.x, a.y), field), t.x);
  let lower = mix(chromaOf(vec2i(a.x, b.y), field), chromaOf(b, field), t.x);
  return mix(upper, lower, t.y);
}

// Any separable kernel. A pixel is at one of at most four phases, so the weights come ready-made: no sin() here.
fn chromaPolyphase(p: vec2i, field: i32) -> vec2f {
  let at = chromaPosition(p, field);
  let first = floor(at) - vec2f((TAPS - 1) / 2);
  let phase = vec2i(fract(at) * DIVISORS);
  var sum = vec2f(0.0);
  for (var j = 0; j < TAPS.y; j++) {
    var row = vec2f(0.0);
    for (var i = 0; i < TAPS.x; i++) {
      row += u.weightsX[i][phase.x] * chromaOf(vec2i(clampToCrop(first + vec2f(vec2i(i, j)), field)), field);
    }
    sum += u.weightsY[field * TAPS.y + j][phase.y] * row;
  }
  return sum;
}

// Chroma from the crop's first sample on, in a texture that holds it from its first texel on.
fn chromaFromCorner(p: vec2i) -> vec2f {
  return readChroma(vec2i(clampToCrop(vec2f(p - u.area.xy) + u.chromaBounds[0].xy, 0)));
}
