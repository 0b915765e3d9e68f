// The centre of pixel p's triangle, and the first texel under it.
vec2 triangleAt(int axis, int p) {
  float centre = float(p) * u_triangle[axis].x + u_triangle[axis].y;
  return vec2(centre, max(floor(centre - u_triangle[axis].z) + 1.0, u_texels[axis].x));
}

// Two neighbours under a triangle as one tap of the linear sampler: a coordinate nearer the heavier, and their weight.
vec2 pairTap(int axis, vec2 triangle, float skipped) {
  vec2 at = triangle.y + vec2(skipped, skipped + 1.0);
  vec2 weights = max(u_triangle[axis].z - abs(at - triangle.x), 0.0) * step(at, u_texels[axis].yy);
  float weight = weights.x + weights.y;
  return vec2((at.x + 0.5 + weights.y / max(weight, 1e-6)) * u_texels[axis].z, weight);
}

// A triangle whose radius is one texel is what the sampler does anyway.
float onlyTap(int axis, int p) {
  float centre = float(p) * u_triangle[axis].x + u_triangle[axis].y;
  return (clamp(centre, u_texels[axis].x, u_texels[axis].y) + 0.5) * u_texels[axis].z;
}

// For 16-bit inputs, which are filtered texel by texel. Returns the first and last texels under pixel p's triangle, and how
// far its centre lies past the first. Whole texels are taken off early, so that a position keeps its precision in a wide frame.
vec3 exactSpan(int axis, int p) {
  vec4 triangle = u_exactTriangle[axis];
  float whole = floor(float(p) * triangle.x);
  float rest = fract(float(p) * triangle.x) + float(p) * triangle.y + triangle.z;
  float first = max(whole + floor(rest - triangle.w) + 1.0, u_texels[axis].x);
  float last = min(whole + floor(rest + triangle.w), u_texels[axis].y);
  return vec3(first, last, rest - (first - whole));
}

float texelWeight(int axis, vec3 span, float texel) {
  return max(u_exactTriangle[axis].w - abs(texel - span.x - span.z), 0.0);
}

// The sum of the weights along one axis.
float exactWeight(int axis, int p) {
  vec3 span = exactSpan(axis, p);
  float total = 0.0;
  for (float texel = span.x; texel <= span.y; texel += 1.0) {
    total += texelWeight(axis, span, texel);
  }
  return total;
}

// The weighted sum of the texels around pixel p, each scaled to 0..1.
vec4 exactSum(int across, int down, ivec2 p) {
  vec3 columns = exactSpan(across, p.x);
  vec3 rows = exactSpan(down, p.y);
  vec4 sum = vec4(0.0);
  for (float y = rows.x; y <= rows.y; y += 1.0) {
    vec4 row = vec4(0.0);
    for (float x = columns.x; x <= columns.y; x += 1.0) {
      row += texelWeight(across, columns, x) * vec4(fetchSource(ivec2(x, y)));
    }
    sum += texelWeight(down, rows, y) * row;
  }
  return sum / 65535.0;
}
