// Chroma upsampling. Each filter returns the Cb and Cr code values of pixel p. Keep chroma.glsl and chroma.wgsl in
// step. The generator in src/renderer/codegen/ supplies the read functions, constants and uniforms.

// Returns the position of pixel p in the grid of chroma samples.
vec2 chromaPosition(ivec2 p, int field) {
  return vec2(p) * u_chromaMap[field].xy + u_chromaMap[field].zw;
}

vec2 clampToCrop(vec2 coord, int field) {
  return clamp(coord, u_chromaBounds[field].xy, u_chromaBounds[field].zw);
}

// The position is clamped because the last rows of an interleaved field may have no chroma row of their own.
vec2 chromaNearest(ivec2 p, int field) {
  return readFieldChroma(ivec2(clampToCrop(chromaPosition(p, field), field)), field);
}

// Interpolates bilinearly with the GPU's linear sampler.
vec2 chromaSampled(ivec2 p, int field) {
  return sampleChroma((clampToCrop(chromaPosition(p, field), field) + 0.5) * u_plane1TexelSize.xy);
}

// Interpolates chroma that is subsampled only horizontally. One of the two samples was read with the pixel, so only the
// other one is fetched.
vec2 chromaLinear(ivec2 p, int field, vec2 pixelChroma) {
  float sampleColumn = floor(float(p.x) / DIVISORS.x);
  float offset = clampToCrop(chromaPosition(p, field), field).x - sampleColumn;
  return mix(pixelChroma, readChroma(ivec2(int(sampleColumn + (offset < 0.0 ? -1.0 : 1.0)), p.y)), abs(offset));
}

vec2 chromaBilinear(ivec2 p, int field) {
  vec2 coord = clampToCrop(chromaPosition(p, field), field);
  ivec2 a = ivec2(coord);
  ivec2 b = ivec2(ceil(coord));
  vec2 t = fract(coord);
  vec2 upper = mix(readFieldChroma(a, field), readFieldChroma(ivec2(b.x, a.y), field), t.x);
  vec2 lower = mix(readFieldChroma(ivec2(a.x, b.y), field), readFieldChroma(b, field), t.x);
  return mix(upper, lower, t.y);
}

// Applies any separable kernel. There are at most four phases per axis, so the weights are precomputed as uniforms.
vec2 chromaPolyphase(ivec2 p, int field) {
  vec2 coord = chromaPosition(p, field);
  vec2 first = floor(coord) - vec2((TAPS - 1) / 2);
  ivec2 phase = ivec2(fract(coord) * DIVISORS);
  vec2 sum = vec2(0.0);
  for (int j = 0; j < TAPS.y; j++) {
    vec2 row = vec2(0.0);
    for (int i = 0; i < TAPS.x; i++) {
      row += u_weightsX[i][phase.x] * readFieldChroma(ivec2(clampToCrop(first + vec2(i, j), field)), field);
    }
    sum += u_weightsY[field * TAPS.y + j][phase.y] * row;
  }
  return sum;
}

// Returns the chroma sample that the repack pass stores at p. The area's first texel gets the crop's first sample.
vec2 chromaToRepack(ivec2 p) {
  return readChroma(ivec2(clampToCrop(vec2(p - u_areaBounds.xy) + u_chromaBounds[0].xy, 0)));
}
