// Range and matrix in one step.
vec3 applyMatrix(vec3 codes) {
  vec4 c = vec4(codes, 1.0);
  return vec3(dot(u_matrix[0], c), dot(u_matrix[1], c), dot(u_matrix[2], c));
}

vec3 hsvToRgb(vec3 hsv) {
  vec3 hue = clamp(abs(fract(hsv.x + vec3(3.0, 2.0, 1.0) / 3.0) * 6.0 - 3.0) - 1.0, 0.0, 1.0);
  return hsv.z * mix(vec3(1.0), hue, hsv.y);
}

// BT.2020 constant luminance: green follows from the other two in linear light.
vec3 constantLuminanceToRgb(vec3 ycc) {
  float r = ycc.x + ycc.z * (ycc.z <= 0.0 ? 1.7184 : 0.9936);
  float b = ycc.x + ycc.y * (ycc.y <= 0.0 ? 1.9404 : 1.5816);
  float g = dot(from709(vec3(r, ycc.x, b)), vec3(-0.2627, 1.0, -0.0593)) / 0.678;
  return vec3(r, to709(vec3(g)).g, b);
}

// Canvases take premultiplied alpha; readPixels gives it straight.
vec4 withAlpha(vec3 rgb, float alpha) {
  return vec4(u_place.z == 1 ? rgb * alpha : rgb, alpha);
}

vec3 unpremultiply(vec4 c) {
  return c.a > 0.0 ? c.rgb / c.a : vec3(0.0);
}

// |v| to a power. pow() is undefined below 0, and drivers disagree at 0.
vec3 power(vec3 v, float exponent) {
  return pow(max(abs(v), 1e-20), vec3(exponent));
}

// The shape that most curves have: a line up to the knee, then a power, with odd symmetry.
vec3 fromGamma(vec3 v, float knee, float slope, float lift, float gamma) {
  vec3 curve = sign(v) * power((abs(v) + lift) / (1.0 + lift), gamma);
  return mix(curve, v / slope, lessThan(abs(v), vec3(knee)));
}

vec3 toGamma(vec3 light, float knee, float slope, float lift, float gamma) {
  vec3 curve = sign(light) * ((1.0 + lift) * power(light, 1.0 / gamma) - lift);
  return mix(curve, light * slope, lessThan(abs(light), vec3(knee)));
}

vec3 from709(vec3 v) { return fromGamma(v, 0.081, 4.5, 0.099, 1.0 / 0.45); }

vec3 to709(vec3 light) { return toGamma(light, 0.018, 4.5, 0.099, 1.0 / 0.45); }

vec3 fromSrgb(vec3 v) { return fromGamma(v, 0.04045, 12.92, 0.055, 2.4); }

vec3 toSrgb(vec3 light) { return toGamma(light, 0.0031308, 12.92, 0.055, 2.4); }

vec3 from240m(vec3 v) { return fromGamma(v, 0.0913, 4.0, 0.1115, 1.0 / 0.45); }

vec3 fromOprgb(vec3 v) { return sign(v) * power(v, 2.19921875); }

vec3 fromDciP3(vec3 v) { return sign(v) * power(v, 2.6); }

// SMPTE ST 2084, with 100 cd/m2 at 1. As published it subtracts near-equal numbers, which costs float32 three digits,
// so this finds e = 1 - v^(1/m2) from its series instead.
vec3 fromPq(vec3 v) {
  vec3 t = log(clamp(v, 1e-7, 1.0)) * (32.0 / 2523.0);
  vec3 e = -t * (1.0 + t / 2.0 * (1.0 + t / 3.0 * (1.0 + t / 4.0 * (1.0 + t / 5.0))));
  return 100.0 * power(max(0.1640625 - e, 0.0) / (0.1640625 + 18.6875 * e), 16384.0 / 2610.0);
}

vec3 convertGamut(vec3 light) {
  return vec3(dot(u_gamut[0].xyz, light), dot(u_gamut[1].xyz, light), dot(u_gamut[2].xyz, light));
}

// The Moebius curve, on the largest channel so that hue stays.
vec3 toneMap(vec3 light) {
  float peak = max(max(light.r, light.g), max(light.b, TONE_KNEE));
  float over = peak - TONE_KNEE;
  return light * (TONE_KNEE + over / (1.0 + TONE_BEND * over)) / peak;
}

// A float from its bits, or 0 unless it is finite and positive. The bits decide, since compilers assume that there is no NaN.
// The limit keeps a transfer curve's power of it finite.
float positiveFloat(int bits) {
  return bits > 0 && bits < 0x7f800000 ? min(intBitsToFloat(bits), 1e9) : 0.0;
}
