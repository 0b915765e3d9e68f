// Range and matrix in one step.
fn applyMatrix(codes: vec3f) -> vec3f {
  let c = vec4f(codes, 1.0);
  return vec3f(dot(u.matrix[0], c), dot(u.matrix[1], c), dot(u.matrix[2], c));
}

fn hsvToRgb(hsv: vec3f) -> vec3f {
  let hue = saturate(abs(fract(hsv.x + vec3f(3.0, 2.0, 1.0) / 3.0) * 6.0 - 3.0) - 1.0);
  return hsv.z * mix(vec3f(1.0), hue, hsv.y);
}

// BT.2020 constant luminance: green follows from the other two in linear light.
fn constantLuminanceToRgb(ycc: vec3f) -> vec3f {
  let r = ycc.x + ycc.z * select(0.9936, 1.7184, ycc.z <= 0.0);
  let b = ycc.x + ycc.y * select(1.5816, 1.9404, ycc.y <= 0.0);
  let g = dot(from709(vec3f(r, ycc.x, b)), vec3f(-0.2627, 1.0, -0.0593)) / 0.678;
  return vec3f(r, to709(vec3f(g)).g, b);
}

// Canvases take premultiplied alpha; readPixels gives it straight.
fn withAlpha(rgb: vec3f, alpha: f32) -> vec4f {
  return vec4f(select(rgb, rgb * alpha, u.place.z == 1), alpha);
}

fn unpremultiply(c: vec4f) -> vec3f {
  return select(vec3f(0.0), c.rgb / max(c.a, 1e-20), c.a > 0.0);
}

// |v| to a power. pow() is undefined below 0, and drivers disagree at 0.
fn power(v: vec3f, exponent: f32) -> vec3f {
  return pow(max(abs(v), vec3f(1e-20)), vec3f(exponent));
}

// The shape that most curves have: a line up to the knee, then a power, with odd symmetry.
fn fromGamma(v: vec3f, knee: f32, slope: f32, lift: f32, gamma: f32) -> vec3f {
  let curve = sign(v) * power((abs(v) + lift) / (1.0 + lift), gamma);
  return select(curve, v / slope, abs(v) < vec3f(knee));
}

fn toGamma(light: vec3f, knee: f32, slope: f32, lift: f32, gamma: f32) -> vec3f {
  let curve = sign(light) * ((1.0 + lift) * power(light, 1.0 / gamma) - lift);
  return select(curve, light * slope, abs(light) < vec3f(knee));
}

fn from709(v: vec3f) -> vec3f { return fromGamma(v, 0.081, 4.5, 0.099, 1.0 / 0.45); }

fn to709(light: vec3f) -> vec3f { return toGamma(light, 0.018, 4.5, 0.099, 1.0 / 0.45); }

fn fromSrgb(v: vec3f) -> vec3f { return fromGamma(v, 0.04045, 12.92, 0.055, 2.4); }

fn toSrgb(light: vec3f) -> vec3f { return toGamma(light, 0.0031308, 12.92, 0.055, 2.4); }

fn from240m(v: vec3f) -> vec3f { return fromGamma(v, 0.0913, 4.0, 0.1115, 1.0 / 0.45); }

fn fromOprgb(v: vec3f) -> vec3f { return sign(v) * power(v, 2.19921875); }

fn fromDciP3(v: vec3f) -> vec3f { return sign(v) * power(v, 2.6); }

// SMPTE ST 2084, with 100 cd/m2 at 1. As published it subtracts near-equal numbers, which costs float32 three digits,
// so this finds e = 1 - v^(1/m2) from its series instead.
fn fromPq(v: vec3f) -> vec3f {
  let t = log(clamp(v, vec3f(1e-7), vec3f(1.0))) * (32.0 / 2523.0);
  let e = -t * (1.0 + t / 2.0 * (1.0 + t / 3.0 * (1.0 + t / 4.0 * (1.0 + t / 5.0))));
  return 100.0 * power(max(0.1640625 - e, vec3f(0.0)) / (0.1640625 + 18.6875 * e), 16384.0 / 2610.0);
}

fn convertGamut(light: vec3f) -> vec3f {
  return vec3f(dot(u.gamut[0].xyz, light), dot(u.gamut[1].xyz, light), dot(u.gamut[2].xyz, light));
}

// The Moebius curve, on the largest channel so that hue stays.
fn toneMap(light: vec3f) -> vec3f {
  let peak = max(max(light.r, light.g), max(light.b, TONE_KNEE));
  let over = peak - TONE_KNEE;
  return light * (TONE_KNEE + over / (1.0 + TONE_BEND * over)) / peak;
}

// A float from its bits, or 0 unless it is finite and positive. The bits decide, since compilers assume that there is no NaN.
// The limit keeps a transfer curve's power of it finite.
fn positiveFloat(bits: i32) -> f32 {
  return min(bitcast<f32>(select(0, bits, bits > 0 && bits < 0x7f800000)), 1e9);
}
