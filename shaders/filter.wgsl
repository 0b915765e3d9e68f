// The centre of pixel p's triangle, and the first texel under it.
fn triangleAt(axis: i32, p: i32) -> vec2f {
  let centre = f32(p) * u.triangle[axis].x + u.triangle[axis].y;
  return vec2f(centre, max(floor(centre - u.triangle[axis].z) + 1.0, u.texels[axis].x));
}

// Two neighbours under a triangle as one tap of the linear sampler: a coordinate nearer the heavier, and their weight.
fn pairTap(axis: i32, triangle: vec2f, skipped: f32) -> vec2f {
  let at = triangle.y + vec2f(skipped, skipped + 1.0);
  let weights = max(u.triangle[axis].z - abs(at - triangle.x), vec2f(0.0)) * step(at, u.texels[axis].yy);
  let weight = weights.x + weights.y;
  return vec2f((at.x + 0.5 + weights.y / max(weight, 1e-6)) * u.texels[axis].z, weight);
}

// A triangle whose radius is one texel is what the sampler does anyway.
fn onlyTap(axis: i32, p: i32) -> f32 {
  let centre = f32(p) * u.triangle[axis].x + u.triangle[axis].y;
  return (clamp(centre, u.texels[axis].x, u.texels[axis].y) + 0.5) * u.texels[axis].z;
}
