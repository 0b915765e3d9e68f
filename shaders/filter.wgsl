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

// For 16-bit inputs, which are filtered texel by texel. Returns the first and last texels under pixel p's triangle, and how
// far its centre lies past the first. Whole texels are taken off early, so that a position keeps its precision in a wide frame.
fn exactSpan(axis: i32, p: i32) -> vec3f {
  let triangle = u.exactTriangle[axis];
  let whole = floor(f32(p) * triangle.x);
  let rest = fract(f32(p) * triangle.x) + f32(p) * triangle.y + triangle.z;
  let first = max(whole + floor(rest - triangle.w) + 1.0, u.texels[axis].x);
  let last = min(whole + floor(rest + triangle.w), u.texels[axis].y);
  return vec3f(first, last, rest - (first - whole));
}

fn texelWeight(axis: i32, span: vec3f, texel: f32) -> f32 {
  return max(u.exactTriangle[axis].w - abs(texel - span.x - span.z), 0.0);
}

// The sum of the weights along one axis.
fn exactWeight(axis: i32, p: i32) -> f32 {
  let span = exactSpan(axis, p);
  var total = 0.0;
  for (var texel = span.x; texel <= span.y; texel += 1.0) {
    total += texelWeight(axis, span, texel);
  }
  return total;
}

// The weighted sum of the texels around pixel p, each scaled to 0..1.
fn exactSum(across: i32, down: i32, p: vec2i) -> vec4f {
  let columns = exactSpan(across, p.x);
  let rows = exactSpan(down, p.y);
  var sum = vec4f(0.0);
  for (var y = rows.x; y <= rows.y; y += 1.0) {
    var row = vec4f(0.0);
    for (var x = columns.x; x <= columns.y; x += 1.0) {
      row += texelWeight(across, columns, x) * vec4f(fetchSource(vec2i(vec2f(x, y))));
    }
    sum += texelWeight(down, rows, y) * row;
  }
  return sum / 65535.0;
}
