// Where pixel p lies among the chroma samples.
vec2 chromaPosition(ivec2 p, int field) {
  return vec2(p) * u_chromaMap[field].xy + u_chromaMap[field].zw;
}

vec2 clampToCrop(vec2 at, int field) {
  return clamp(at, u_chromaBounds[field].xy, u_chromaBounds[field].zw);
}

// The last rows of a woven field may have no chroma row of their own.
vec2 chromaNearest(ivec2 p, int field) {
  return chromaOf(ivec2(clampToCrop(chromaPosition(p, field), field)), field);
}

// The sampler does the filtering.
vec2 chromaSampled(ivec2 p, int field) {
  return sampleChroma((clampToCrop(chromaPosition(p, field), field) + 0.5) * u_plane1TexelSize.xy);
}

// Bilinear, where only columns are subsampled. The pixel came with its own sample, so one more is enough.
vec2 chromaLinear(ivec2 p, int field, vec2 own) {
  float ownColumn = floor(float(p.x) / DIVISORS.x);
  float away = clampToCrop(chromaPosition(p, field), field).x - ownColumn;
  return mix(own, readChroma(ivec2(int(ownColumn + (away < 0.0 ? -1.0 : 1.0)), p.y)), abs(away));
}

vec2 chromaBilinear(ivec2 p, int field) {
  vec2 at = clampToCrop(chromaPosition(p, field), field);
  ivec2 a = ivec2(at);
  ivec2 b = ivec2(ceil(at));
  vec2 t = fract(at);
  vec2 upper = mix(chromaOf(a, field), chromaOf(ivec2(b.x, a.y), field), t.x);
  vec2 lower = mix(chromaOf(ivec2(a.x, b.y), field), chromaOf(b, field), t.x);
  return mix(upper, lower, t.y);
}

// Any separable kernel. A pixel is at one of at most four phases, so the weights come ready-made: no sin() here.
vec2 chromaPolyphase(ivec2 p, int field) {
  vec2 at = chromaPosition(p, field);
  vec2 first = floor(at) - vec2((TAPS - 1) / 2);
  ivec2 phase = ivec2(fract(at) * DIVISORS);
  vec2 sum = vec2(0.0);
  for (int j = 0; j < TAPS.y; j++) {
    vec2 row = vec2(0.0);
    for (int i = 0; i < TAPS.x; i++) {
      row += u_weightsX[i][phase.x] * chromaOf(ivec2(clampToCrop(first + vec2(i, j), field)), field);
    }
    sum += u_weightsY[field * TAPS.y + j][phase.y] * row;
  }
  return sum;
}

// Chroma from the crop's first sample on, in a texture that holds it from its first texel on.
vec2 chromaFromCorner(ivec2 p) {
  return readChroma(ivec2(clampToCrop(vec2(p - u_area.xy) + u_chromaBounds[0].xy, 0)));
}
