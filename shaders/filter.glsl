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
